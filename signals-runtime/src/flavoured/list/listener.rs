//! One listener as the list sees it.

use super::primitives::{Counter, MaybeSendSync};
use crate::diagnostics::Origin;
use crate::shape::{Args, Shape};

/// What a listener does when it is called.
pub(crate) trait Handler<S: Shape>: MaybeSendSync + 'static {
    /// `None` is no reply: the call was skipped, or the handler only watches.
    fn call(&self, args: Args<S>) -> Option<S::Reply>;

    /// Whether it never replies, and is still called after an earlier listener's `Break`. It is
    /// asked once, at the connect, under the list's lock.
    fn only_observes(&self) -> bool {
        false
    }

    /// Whether it can never act again, which also makes its connection report that it has ended.
    /// It runs under a lock, so it must not call a connection or a list.
    fn is_expired(&self) -> bool {
        false
    }

    /// Whether it holds a mute that its status does not show, because it must see every call. This
    /// runs under the list's lock.
    fn is_muted(&self) -> bool {
        false
    }

    /// Tells it that the owner disconnected it. This runs under the list's lock.
    fn revoke(&self) {}
}

/// Whether a listener may be called, in one word so that an emit tests it once.
pub(crate) struct Status {
    bits: Counter,
    pub(crate) slot: u32,
    pub(crate) origin: Origin,
}

const DISCONNECTED: u32 = 1;
const ONE_MUTE: i32 = 2;

impl Status {
    #[inline]
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn new(slot: u32) -> Self {
        Self { bits: Counter::new(0), slot, origin: Origin::caller() }
    }

    #[inline]
    pub(crate) fn is_callable(&self) -> bool {
        self.bits.get() == 0
    }

    #[inline]
    pub(crate) fn is_connected(&self) -> bool {
        self.bits.get() & DISCONNECTED == 0
    }

    pub(crate) fn is_muted(&self) -> bool {
        self.bits.get() & !DISCONNECTED != 0
    }

    /// Marks the listener as disconnected, and returns true to the first caller only.
    #[inline]
    pub(crate) fn disconnect(&self) -> bool {
        self.bits.raise(DISCONNECTED)
    }

    pub(crate) fn add_mutes(&self, count: i32) {
        self.bits.add(count * ONE_MUTE);
    }
}

/// A handler with its status.
pub(crate) trait Listener<S: Shape>: MaybeSendSync {
    /// Calls the handler, unless it is muted or disconnected.
    fn call(&self, args: Args<S>) -> Option<S::Reply>;
    fn status(&self) -> &Status;
    fn is_expired(&self) -> bool;
    fn is_muted(&self) -> bool;
    fn revoke(&self);
}

/// The usual listener, which holds its handler inline.
pub(crate) struct DirectListener<H> {
    status: Status,
    handler: H,
}

impl<H> DirectListener<H> {
    #[inline]
    pub(crate) fn new(status: Status, handler: H) -> Self {
        Self { status, handler }
    }
}

impl<S: Shape, H: Handler<S>> Listener<S> for DirectListener<H> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        if self.status.is_callable() { self.handler.call(args) } else { skipped() }
    }

    fn status(&self) -> &Status {
        &self.status
    }

    fn is_expired(&self) -> bool {
        self.handler.is_expired()
    }

    fn is_muted(&self) -> bool {
        self.status.is_muted() || self.handler.is_muted()
    }

    fn revoke(&self) {
        self.handler.revoke();
    }
}

/// The reply of a skipped call. It is opaque to the optimiser, so that the usual call can jump
/// straight to its handler without preparing a result.
#[cold]
#[inline(never)]
fn skipped<R>() -> Option<R> {
    std::hint::black_box(None)
}
