//! The kinds of reply, which decide how a signal is emitted.

use std::ops::ControlFlow;

/// A reply that an emit can fold into one value: none at all, or `ControlFlow`.
#[diagnostic::on_unimplemented(
    message = "a signal whose listeners reply with `{Self}` cannot be forwarded",
    note = "only signals without replies, or with `ControlFlow`, have one answer to pass back"
)]
pub trait Relay {
    /// The result when no listener stops the emit.
    const PASS: Self;

    /// Whether this reply stops the remaining listeners.
    fn stops(&self) -> bool;
}

impl Relay for () {
    const PASS: Self = ();

    #[inline]
    fn stops(&self) -> bool {
        false
    }
}

impl<B> Relay for ControlFlow<B> {
    const PASS: Self = Self::Continue(());

    #[inline]
    fn stops(&self) -> bool {
        self.is_break()
    }
}

/// The reply of listeners that return nothing.
#[diagnostic::on_unimplemented(
    message = "this signal's listeners reply with `{Self}`, which `emit` would lose",
    note = "call `collect` for all replies, or `emit_until` to stop at a `ControlFlow::Break`"
)]
pub trait NoReply: Relay {}

impl NoReply for () {}

/// The reply of listeners that can stop an emit.
#[diagnostic::on_unimplemented(
    message = "`emit_until` needs listeners that reply with `ControlFlow<B>`, not `{Self}`",
    note = "call `emit` if there is no reply, or `collect` for all replies"
)]
pub trait Flow: Relay {}

impl<B> Flow for ControlFlow<B> {}
