//! Connecting to a list whose shape need not be `'static`.
//!
//! A `Connection` has no lifetime, so it cannot point to such a list. It points to a cell that it
//! shares with the list's entry. That cell owns the handler, and knows nothing of the shape.

use super::connection::{Connection, Control};
use super::entry::Holder;
use super::extras::Extras;
use super::lane::Entry;
use super::listener::{Handler, Listener, Status};
use super::locking::List;
use super::primitives::{Lock, MaybeSendSync, Pinnable, Ptr, fence, fence_after_unpin};
use crate::ordering::{Key, OrderError, Rules};
use crate::platform::unwind::drop_each;
use crate::shape::{Args, Shape};

impl<S: Shape> List<S> {
    /// Does [`Self::connect`] for any shape.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn connect_scoped<H: Handler<S>>(
        &self,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        let Ok(connection) = self.connect_scoped_with_rules(None, make) else {
            unreachable!("it has no rule to break")
        };
        connection
    }

    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn connect_scoped_with_rules<H: Handler<S>>(
        &self,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        let extras = Ptr::clone(self.extras());
        let mut reservation = self.reserve(rules)?;
        let key = reservation.key;
        let (status, handler) = (Status::new(key.slot), Pinnable::new(None));
        let (is_expired, lock) = (H::is_expired, Lock::new(()));
        let cell = Ptr::new(HandlerCell { status, key, extras, handler, is_expired, lock });
        let connection = Connection::whole(cell.clone());
        let handler = make(&connection);
        reservation.describe(&handler);
        *cell.handler.try_change().expect("nobody else has the cell yet") = Some(handler);
        reservation.insert(Entry::new(Holder::new(ScopedListener(cell))), &connection);
        Ok(connection)
    }
}

struct HandlerCell<H> {
    status: Status,
    key: Key,
    extras: Ptr<Extras>,
    /// Each running call pins it. Once it is disconnected, the last of them drops it.
    handler: Pinnable<Option<H>>,
    /// The handler's `is_expired`, which cannot be named without the shape.
    is_expired: fn(&H) -> bool,
    /// `release` and `inspect` both hold it, so that an inspection's pin never makes a release fail.
    lock: Lock<()>,
}

impl<H> HandlerCell<H> {
    /// Takes the handler of a disconnected cell, unless a call has it pinned.
    fn release(&self) -> Option<H> {
        let _guard = self.lock.lock();
        self.handler.try_change()?.take()
    }

    /// Looks at the handler, unless it has been released.
    fn inspect<R>(&self, look: impl FnOnce(&H) -> R) -> Option<R> {
        let _guard = self.lock.lock();
        self.handler.try_pin()?.as_ref().map(look)
    }
}

impl<H: MaybeSendSync> Control for HandlerCell<H> {
    fn disconnect(&self, _key: Key) {
        // With this lock held, the count has fallen by the time either of two disconnects returns.
        let guard = self.lock.lock();
        if self.status.disconnect() {
            self.extras.add(-1);
            self.extras.note_disconnected(self.key);
            drop(guard);
            // `Exit` has the other fence: either this sees no pin, or that sees the disconnect.
            fence();
            let _handler = self.release();
            self.extras.announce();
        }
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.status.is_connected() && self.inspect(self.is_expired) == Some(false)
    }

    /// An expired listener still has a closure for `disconnect` to drop.
    fn is_spent(&self, _key: Key) -> bool {
        !self.status.is_connected()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.status.add_mutes(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.status.is_muted()
    }
}

/// Ends a call, once its pin is released.
struct Exit<'a, H>(&'a HandlerCell<H>);

impl<H> Drop for Exit<'_, H> {
    #[inline]
    fn drop(&mut self) {
        fence_after_unpin();
        if !self.0.status.is_connected() {
            drop_each(self.0.release());
        }
    }
}

/// The list's end of a cell.
struct ScopedListener<H>(Ptr<HandlerCell<H>>);

impl<S: Shape, H: Handler<S>> Listener<S> for ScopedListener<H> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        let cell = &*self.0;
        if !cell.status.is_callable() {
            return None;
        }
        let _exit = Exit(cell);
        let handler = cell.handler.try_pin()?;
        handler.as_ref()?.call(args)
    }

    fn status(&self) -> &Status {
        &self.0.status
    }

    fn is_expired(&self) -> bool {
        !self.0.is_connected(self.0.key)
    }

    fn is_muted(&self) -> bool {
        self.0.status.is_muted() || self.0.inspect(H::is_muted) == Some(true)
    }

    fn revoke(&self) {
        self.0.inspect(H::revoke);
    }
}

impl<H> Drop for ScopedListener<H> {
    fn drop(&mut self) {
        // Connections keep the cell, and must not keep the closure. No call can be running.
        self.0.status.disconnect();
        let _handler = self.0.release();
    }
}
