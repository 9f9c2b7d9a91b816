//! Connecting to a signal whose shape is not `'static`.
//!
//! A `Connection` has no lifetime, so it cannot point to such a list. It points to a
//! tether instead, which owns the handler and knows nothing of the shape.

use super::annex::Annex;
use super::connection::{Connection, Link};
use super::entry::Entry;
use super::primitives::{Lock, MaybeSendSync, Pinnable, Ptr, fence, fence_after_unpin};
use super::route::Route;
use super::signal::Signal;
use super::slot::{Handler, Listener, Status};
use crate::order::{OrderError, Rules};
use crate::seats::Key;
use crate::shape::{Args, Shape};
use crate::unwind::drop_each;

/// The route that works for every shape.
pub struct Scoped;

impl<S: Shape> Route<S> for Scoped {
    fn attach<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        let list = signal.list();
        let annex = Ptr::clone(list.annex());
        let admission = list.admit(rules)?;
        let key = admission.key;
        let (status, handler) = (Status::new(key.seat), Pinnable::new(None));
        let tether = Ptr::new(Tether { status, key, annex, handler, custody: Lock::new(()) });
        let connection = Connection::whole(tether.clone());
        *tether.handler.try_change().expect("nobody else has the tether yet") =
            Some(make(&connection));
        admission.fill(Entry::new(Tethered(tether)), &connection);
        Ok(connection)
    }
}

struct Tether<H> {
    status: Status,
    key: Key,
    annex: Ptr<Annex>,
    /// Each running call pins it. Once it is disconnected, the last of them drops it.
    handler: Pinnable<Option<H>>,
    /// Keeps `release` apart from `inspect`, whose pin could not do the dropping.
    custody: Lock<()>,
}

impl<H> Tether<H> {
    /// Takes the handler of a disconnected tether, unless a call has it pinned.
    fn release(&self) -> Option<H> {
        let _custody = self.custody.lock();
        self.handler.try_change()?.take()
    }

    /// Looks at the handler from under the list's lock.
    fn inspect<R>(&self, look: impl FnOnce(&H) -> R) -> Option<R> {
        let _custody = self.custody.lock();
        self.handler.try_pin()?.as_ref().map(look)
    }
}

impl<H: MaybeSendSync> Link for Tether<H> {
    fn disconnect(&self, _key: Key) {
        // Held so that the loser of two disconnects also returns to a count without the listener.
        let custody = self.custody.lock();
        if self.status.disconnect() {
            self.annex.add(-1);
            self.annex.note_severed(self.key);
            drop(custody);
            // Pairs with the fence in `Exit`: either this sees no pin, or that sees the disconnect.
            fence();
            let _handler = self.release();
            self.annex.announce();
        }
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.status.is_connected()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.status.add_mutes(count);
    }
}

/// Ends a call, once its pin is released.
struct Exit<'a, H>(&'a Tether<H>);

impl<H> Drop for Exit<'_, H> {
    #[inline]
    fn drop(&mut self) {
        fence_after_unpin();
        if !self.0.status.is_connected() {
            drop_each(self.0.release());
        }
    }
}

/// The list's end of a tether.
struct Tethered<H>(Ptr<Tether<H>>);

impl<S: Shape, H: Handler<S>> Listener<S> for Tethered<H> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        let tether = &*self.0;
        if !tether.status.is_callable() {
            return None;
        }
        let _exit = Exit(tether);
        let handler = tether.handler.try_pin()?;
        handler.as_ref()?.call(args)
    }

    fn status(&self) -> &Status {
        &self.0.status
    }

    fn is_expired(&self) -> bool {
        !self.0.status.is_connected() || self.0.inspect(H::is_expired).unwrap_or(true)
    }

    fn revoke(&self) {
        self.0.inspect(H::revoke);
    }
}

impl<H> Drop for Tethered<H> {
    fn drop(&mut self) {
        // Connections keep the tether, and must not keep the closure. No call can be running.
        self.0.status.disconnect();
        let _handler = self.0.release();
    }
}
