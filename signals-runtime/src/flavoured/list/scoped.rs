//! Connecting to a list whose shape need not be `'static`.
//!
//! A `Connection` has no lifetime, so it cannot point to such a list. It points to a cell that it
//! shares with the list's entry. That cell knows nothing of the shape. It owns the handler, so that
//! a disconnect can drop it, unless the handler may linger in the entry.

use super::connection::{Connection, Control};
use super::entry::Holder;
use super::lane::Entry;
use super::listener::{Handler, Listener, Status};
use super::locking::List;
use super::membership::Membership;
use super::primitives::{MaybeSendSync, Pinnable, Ptr, fence, fence_after_unpin};
use crate::ordering::{Key, OrderError, Rules, without_rules};
use crate::platform::unwind::run_each;
use crate::shape::{Args, Shape};

/// Makes a listener's entry and its connection, and says whether it only observes.
type Make<'a, S> = &'a mut dyn FnMut(Membership) -> (Entry<S>, Connection, bool);

impl<S: Shape> List<S> {
    /// Does [`Self::connect`] for any shape.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn connect_scoped<H: Handler<S>>(
        &self,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        without_rules(self.connect_scoped_with_rules(None, make))
    }

    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn connect_scoped_with_rules<H: Handler<S>>(
        &self,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        let mut make = Some(make);
        self.insert_scoped(rules, &mut |membership| {
            let Some(make) = make.take() else { unreachable!("it is called once") };
            let (handler, is_expired) = (Pinnable::new(None), H::is_expired);
            let cell = Ptr::new(HandlerCell { membership, handler, is_expired });
            let connection = Connection::whole(cell.clone());
            let handler = make(&connection);
            let only_observes = handler.only_observes();
            let Some(mut place) = cell.handler.try_change() else { unreachable!("it is new") };
            *place = Some(handler);
            drop(place);
            (Entry::new(Holder::new(ScopedListener(cell))), connection, only_observes)
        })
    }

    /// Connects a handler that may outlive its disconnect, until the next emit or connect.
    /// Calls then need not pin it. It must hold none of the user's values by that time.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn connect_lingering<H: Handler<S>>(&self, handler: H) -> Connection {
        let mut handler = Some(handler);
        without_rules(self.insert_scoped(None, &mut |membership| {
            let Some(handler) = handler.take() else { unreachable!("it is called once") };
            let membership = Ptr::new(membership);
            let connection = Connection::whole(membership.clone());
            (Entry::new(Holder::new(LingeringListener { membership, handler })), connection, false)
        }))
    }

    /// The part of a connect that is compiled once for all closures.
    #[cfg_attr(feature = "tracing", track_caller)]
    fn insert_scoped(
        &self,
        rules: Option<Rules>,
        make: Make<'_, S>,
    ) -> Result<Connection, OrderError> {
        let extras = Ptr::clone(self.extras());
        let mut reservation = self.reserve(rules)?;
        let (entry, connection, only_observes) = make(Membership::new(reservation.key, extras));
        reservation.describe(only_observes);
        reservation.insert(entry, &connection);
        Ok(connection)
    }
}

/// The entry of [`List::connect_lingering`], which owns its handler.
struct LingeringListener<H> {
    membership: Ptr<Membership>,
    handler: H,
}

impl<S: Shape, H: Handler<S>> Listener<S> for LingeringListener<H> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        if self.membership.status.is_callable() { self.handler.call(args) } else { None }
    }

    fn status(&self) -> &Status {
        &self.membership.status
    }

    fn is_expired(&self) -> bool {
        !self.membership.status.is_connected()
    }

    fn is_muted(&self) -> bool {
        self.membership.status.is_muted()
    }

    fn revoke(&self) {
        self.handler.revoke();
    }
}

impl<H> Drop for LingeringListener<H> {
    fn drop(&mut self) {
        self.membership.end();
    }
}

struct HandlerCell<H> {
    membership: Membership,
    /// Each running call pins it. Once it is disconnected, the last of them drops it.
    handler: Pinnable<Option<H>>,
    /// The handler's `is_expired`, which cannot be named without the shape.
    is_expired: fn(&H) -> bool,
}

impl<H> HandlerCell<H> {
    /// Takes the handler of a disconnected cell, unless a call has it pinned.
    fn release(&self) -> Option<H> {
        let _guard = self.membership.lock.lock();
        self.handler.try_change()?.take()
    }

    /// What `look` says of the handler, unless that has been released.
    fn inspect(&self, look: fn(&H) -> bool) -> Option<bool> {
        let _guard = self.membership.lock.lock();
        if let Some(pin) = self.handler.try_pin()
            && let Some(handler) = &*pin
        {
            return Some(look(handler));
        }
        None
    }
}

impl<H: MaybeSendSync> Control for HandlerCell<H> {
    fn disconnect(&self, _key: Key) {
        if self.membership.leave() {
            // `Exit` has the other fence: either this sees no pin, or that sees the disconnect.
            fence();
            let _handler = self.release();
            self.membership.extras.announce();
        }
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.membership.status.is_connected() && self.inspect(self.is_expired) == Some(false)
    }

    /// An expired listener still has a closure for `disconnect` to drop.
    fn is_spent(&self, key: Key) -> bool {
        self.membership.is_spent(key)
    }

    fn add_mutes(&self, key: Key, count: i32) {
        self.membership.add_mutes(key, count);
    }

    fn is_muted(&self, key: Key) -> bool {
        self.membership.is_muted(key)
    }
}

/// Ends a call, once its pin is released.
struct Exit<'a, H>(&'a HandlerCell<H>);

impl<H> Drop for Exit<'_, H> {
    #[inline]
    fn drop(&mut self) {
        fence_after_unpin();
        if !self.0.membership.status.is_connected() {
            // The call may be unwinding, and then a destructor's panic must not abort the process.
            run_each(1, &mut |_| drop(self.0.release()));
        }
    }
}

/// The list's end of a cell.
struct ScopedListener<H>(Ptr<HandlerCell<H>>);

impl<S: Shape, H: Handler<S>> Listener<S> for ScopedListener<H> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        let cell = &*self.0;
        if !cell.membership.status.is_callable() {
            return None;
        }
        let _exit = Exit(cell);
        if let Some(pin) = cell.handler.try_pin()
            && let Some(handler) = &*pin
        {
            return handler.call(args);
        }
        None
    }

    fn status(&self) -> &Status {
        &self.0.membership.status
    }

    fn is_expired(&self) -> bool {
        !self.0.is_connected(Key::NONE)
    }

    fn is_muted(&self) -> bool {
        self.0.membership.status.is_muted() || self.0.inspect(H::is_muted) == Some(true)
    }

    fn revoke(&self) {
        self.0.inspect(|handler| {
            handler.revoke();
            true
        });
    }
}

impl<H> Drop for ScopedListener<H> {
    fn drop(&mut self) {
        // Connections keep the cell, and must not keep the closure. No call can be running.
        self.0.membership.end();
        let _handler = self.0.release();
    }
}
