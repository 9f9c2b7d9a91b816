//! The `connect*` methods, and the handler behind each.

use super::api::{Connection, Listen, ScopedSignal, Signal};
use super::primitives::{Lock, MaybeSend, MaybeSendSync, Ptr, Weak, Word};
use super::route::{Route, for_each_connector};
use super::slot::Handler;
use crate::OrderError;
use crate::shape::{Accepts, AcceptsAfter, AcceptsOnce, Args, Shape};

macro_rules! connect_methods {
    ([$($header:tt)*] $this:ty => $outcome:ty) => {
        $($header)* {
            /// Connects an `Fn` listener, which borrows the arguments of each emit.
            ///
            /// It stays connected when the [`Connection`] is dropped.
            #[inline]
            pub fn connect<F>(self: $this, listener: F) -> $outcome
            where
                S: Accepts<F>,
                F: MaybeSendSync + 'static,
            {
                self.attach(|_| Plain(listener))
            }

            /// Connects an `FnOnce` listener. It is removed before it is called, and runs at most
            /// once, however emits nest or race.
            pub fn connect_once<F>(self: $this, listener: F) -> $outcome
            where
                S: AcceptsOnce<F>,
                F: MaybeSend + 'static,
            {
                self.attach(|connection| Once::new(connection, Consumed(Lock::new(Some(listener)))))
            }

            /// Connects a listener that gets `&T` first, and holds `target` weakly.
            ///
            /// Once the target is gone the listener is never called. It is removed by the next
            /// emit that finds it unmuted, or when the list grows.
            pub fn connect_weak<T, F>(self: $this, target: &Ptr<T>, listener: F) -> $outcome
            where
                S: AcceptsAfter<T, F>,
                T: ?Sized + MaybeSendSync + 'static,
                F: MaybeSendSync + 'static,
            {
                let target = Ptr::downgrade(target);
                self.attach(|connection| Weakly { target, connection: connection.clone(), listener })
            }

            /// Connects a listener that gets its own [`Connection`] first.
            pub fn connect_with_handle<F>(self: $this, listener: F) -> $outcome
            where
                S: AcceptsAfter<Connection, F>,
                F: MaybeSendSync + 'static,
            {
                self.attach(|connection| WithHandle { connection: connection.clone(), listener })
            }
        }
    };
}

for_each_connector!(connect_methods);

struct Plain<F>(F);

impl<S: Accepts<F>, F: MaybeSendSync + 'static> Handler<S> for Plain<F> {
    #[inline]
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        Some(S::call(&self.0, args))
    }
}

/// Lets one call through to a handler, and disconnects first.
pub(crate) struct Once<H> {
    is_spent: Word,
    connection: Connection,
    handler: H,
}

impl<H> Once<H> {
    pub(crate) fn new(connection: &Connection, handler: H) -> Self {
        Self { is_spent: Word::new(0), connection: connection.clone(), handler }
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

struct Consumed<F>(Lock<Option<F>>);

impl<S: AcceptsOnce<F>, F: MaybeSend + 'static> Handler<S> for Consumed<F> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        let listener = self.0.lock().take()?;
        Some(S::call_once(listener, args))
    }
}

struct Weakly<T: ?Sized, F> {
    target: Weak<T>,
    connection: Connection,
    listener: F,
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

struct WithHandle<F> {
    connection: Connection,
    listener: F,
}

impl<S: AcceptsAfter<Connection, F>, F: MaybeSendSync + 'static> Handler<S> for WithHandle<F> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        Some(S::call_after(&self.listener, &self.connection, args))
    }
}
