//! Connecting to a signal whose shape is not `'static`.
//!
//! A `Connection` has no lifetime, so it cannot point to such a list. It points to a
//! tether instead, which owns the handler and knows nothing of the shape.

use std::fmt;
use std::ops::Deref;

use super::annex::Annex;
use super::connection::{Connection, Link};
use super::entry::Entry;
use super::listen::Listen;
use super::primitives::{Lock, MaybeSendSync, Ptr};
use super::route::Route;
use super::signal::Signal;
use super::slot::{Handler, Listener, Status};
use crate::order::{OrderError, Rules};
use crate::seats::Key;
use crate::shape::{Accepts, Args, Shape};

/// A [`Signal`] whose arguments may borrow, or name a type parameter that is not `'static`.
///
/// Accessors of generic structs return it. It has all of `Signal`'s methods without their
/// `S: 'static` bound, and derefs to `Signal`. Its listeners cost a little more to call; declare
/// the parameter as `T: 'static` to get a plain `Signal`.
pub struct ScopedSignal<S: Shape>(pub(crate) Signal<S>);

impl<S: Shape> ScopedSignal<S> {
    /// Starts a listener that has an id, a place in the order, or runs once.
    pub fn listen(&self) -> Listen<'_, S, Scoped> {
        Listen::new(self, Scoped)
    }

    pub(crate) fn attach<H: Handler<S>>(&self, make: impl FnOnce(&Connection) -> H) -> Connection {
        Scoped.attach_plain(self, make)
    }
}

impl<S: Shape> Deref for ScopedSignal<S> {
    type Target = Signal<S>;

    #[inline]
    fn deref(&self) -> &Signal<S> {
        &self.0
    }
}

impl<S: Shape> fmt::Debug for ScopedSignal<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<S: Shape> Signal<S> {
    /// Connects a listener that gives no reply, whatever the shape. For generated code.
    #[doc(hidden)]
    pub fn __watch<F>(&self, listener: F) -> Connection
    where
        S::Silent: Accepts<F>,
        F: MaybeSendSync + 'static,
    {
        Scoped.attach_plain(self, |_| Watcher(listener))
    }
}

struct Watcher<F>(F);

impl<S: Shape<Silent: Accepts<F>>, F: MaybeSendSync + 'static> Handler<S> for Watcher<F> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        S::Silent::call(&self.0, args);
        None
    }
}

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
        list.insert(rules, |key| {
            let status = Status::new(key.seat);
            let tether = Ptr::new(Tether { status, annex, handler: Lock::new(None) });
            let connection = Connection::whole(tether.clone());
            *tether.handler.lock() = Some(Ptr::new(make(&connection)));
            (Entry::new(Tethered(tether)), connection)
        })
    }
}

struct Tether<H> {
    status: Status,
    annex: Ptr<Annex>,
    /// Shared with running calls, so that no lock is held while it runs.
    handler: Lock<Option<Ptr<H>>>,
}

impl<H: MaybeSendSync> Link for Tether<H> {
    fn disconnect(&self, _key: Key) {
        if self.status.disconnect() {
            let _handler = self.handler.lock().take();
            self.annex.add(-1);
            self.annex.note_severed();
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

/// The list's end of a tether.
struct Tethered<H>(Ptr<Tether<H>>);

impl<S: Shape, H: Handler<S>> Listener<S> for Tethered<H> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        if !self.0.status.is_callable() {
            return None;
        }
        let handler = self.0.handler.lock().clone()?;
        handler.call(args)
    }

    fn status(&self) -> &Status {
        &self.0.status
    }

    fn is_expired(&self) -> bool {
        self.0.handler.lock().as_ref().is_none_or(|handler| handler.is_expired())
    }

    fn revoke(&self) {
        if let Some(handler) = &*self.0.handler.lock() {
            handler.revoke();
        }
    }
}

impl<H> Drop for Tethered<H> {
    fn drop(&mut self) {
        // Connections keep the tether, and must not keep the closure.
        self.0.status.disconnect();
        let _handler = self.0.handler.lock().take();
    }
}
