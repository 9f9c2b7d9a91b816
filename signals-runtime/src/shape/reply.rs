//! The kinds of reply, which decide how a signal is emitted.

use std::ops::ControlFlow;

use super::traits::Seal;

/// A reply that an emit can fold into one value: none at all, or `ControlFlow`.
///
/// It is the bound of [`forward_from`](crate::Emitter::forward_from), and is sealed.
///
/// ```
/// use signals_runtime::{Emitter, Relay, Shape, Signal};
///
/// fn echo<S: Shape<Reply: Relay> + 'static>(source: &Signal<S>) -> Emitter<S> {
///     let echo = Emitter::new();
///     echo.forward_from(source);
///     echo
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "a signal whose listeners reply with `{Self}` cannot be forwarded",
    note = "only signals without replies, or with `ControlFlow`, have one answer to pass back"
)]
pub trait Relay {
    #[doc(hidden)]
    const SEAL: Seal;

    /// The result when no listener stops the emit.
    #[doc(hidden)]
    const PASS: Self;

    /// Whether this reply stops the remaining listeners.
    #[doc(hidden)]
    fn stops(&self) -> bool;
}

impl Relay for () {
    const SEAL: Seal = Seal;
    const PASS: Self = ();

    #[inline]
    fn stops(&self) -> bool {
        false
    }
}

impl<B> Relay for ControlFlow<B> {
    const SEAL: Seal = Seal;
    const PASS: Self = Self::Continue(());

    #[inline]
    fn stops(&self) -> bool {
        self.is_break()
    }
}

/// The reply of listeners that return nothing.
///
/// It is the bound of [`emit`](crate::Emitter::emit), and is sealed.
///
/// ```
/// use signals_runtime::{Emitter, NoReply};
///
/// fn tell<R: NoReply>(emitter: &Emitter<fn(&str) -> R>) {
///     emitter.emit("done");
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "this signal's listeners reply with `{Self}`, which `emit` would lose",
    note = "call `collect` for all replies, or `emit_until` to stop at a `ControlFlow::Break`"
)]
pub trait NoReply: Relay {}

impl NoReply for () {}

/// The reply of listeners that can stop an emit.
///
/// It is the bound of [`emit_until`](crate::Emitter::emit_until), and is sealed.
///
/// ```
/// use signals_runtime::{Emitter, Flow};
///
/// fn ask<R: Flow>(emitter: &Emitter<fn(&str) -> R>) -> R {
///     emitter.emit_until("close?")
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`emit_until` needs listeners that reply with `ControlFlow<B>`, not `{Self}`",
    note = "call `emit` if there is no reply, or `collect` for all replies"
)]
pub trait Flow: Relay {}

impl<B> Flow for ControlFlow<B> {}
