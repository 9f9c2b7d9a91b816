//! What each `connect*` method puts in the list.

use super::connection::Connection;
use super::list::Handler;
use super::primitives::{Counter, Lock, MaybeSend, MaybeSendSync, Weak};
use crate::shape::{Accepts, AcceptsAfter, AcceptsOnce, Args, Shape};

pub(super) struct Plain<F>(pub(super) F);

impl<S: Accepts<F>, F: MaybeSendSync + 'static> Handler<S> for Plain<F> {
    #[inline]
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        Some(S::call(&self.0, args))
    }
}

/// Lets one call through to a handler, and disconnects first.
pub(crate) struct Once<H> {
    is_spent: Counter,
    connection: Connection,
    handler: H,
}

impl<H> Once<H> {
    pub(crate) fn new(connection: &Connection, handler: H) -> Self {
        Self { is_spent: Counter::new(0), connection: connection.clone(), handler }
    }
}

impl<S: Shape, H: Handler<S>> Handler<S> for Once<H> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        // Every racing caller disconnects, so that each leaves a list without the listener.
        let is_first = self.is_spent.raise(1);
        self.connection.disconnect();
        if is_first { self.handler.call(args) } else { None }
    }

    fn is_expired(&self) -> bool {
        self.handler.is_expired()
    }

    fn revoke(&self) {
        self.handler.revoke();
    }
}

pub(super) struct Consumed<F>(pub(super) Lock<Option<F>>);

impl<S: AcceptsOnce<F>, F: MaybeSend + 'static> Handler<S> for Consumed<F> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        let listener = self.0.lock().take()?;
        Some(S::call_once(listener, args))
    }
}

pub(super) struct Weakly<T: ?Sized, F> {
    pub(super) target: Weak<T>,
    pub(super) connection: Connection,
    pub(super) listener: F,
}

impl<S, T, F> Handler<S> for Weakly<T, F>
where
    S: AcceptsAfter<T, F>,
    T: ?Sized + MaybeSendSync + 'static,
    F: MaybeSendSync + 'static,
{
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        let Some(target) = self.target.upgrade() else {
            self.connection.disconnect();
            return None;
        };
        Some(S::call_after(&self.listener, &target, args))
    }

    fn is_expired(&self) -> bool {
        self.target.strong_count() == 0
    }
}

pub(super) struct WithHandle<F> {
    pub(super) connection: Connection,
    pub(super) listener: F,
}

impl<S: AcceptsAfter<Connection, F>, F: MaybeSendSync + 'static> Handler<S> for WithHandle<F> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        Some(S::call_after(&self.listener, &self.connection, args))
    }
}
