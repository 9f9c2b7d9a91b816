//! Adding a listener to a list.

use super::connection::Connection;
use super::entry::Holder;
use super::lane::Entry;
use super::listener::{DirectListener, Handler, Status};
use super::locking::{List, Locked};
use super::primitives::Ptr;
use crate::ordering::{Key, OrderError, Rules, without_rules};
use crate::shape::Shape;

/// A place for a new listener. It holds the list's lock, so until it is used, only move values.
///
/// Connecting takes these two steps so that little code is compiled for each closure.
pub(super) struct Reservation<'a, S: Shape> {
    list: &'a List<S>,
    store: Locked<'a, S>,
    pub(super) key: Key,
    /// `None` if the list is closed.
    position: Option<usize>,
}

impl<S: Shape> List<S> {
    /// Reserves a place for a listener without rules, which cannot be refused.
    #[inline]
    pub(super) fn reserve_plain(&self) -> Reservation<'_, S> {
        let mut store = self.edit();
        if !self.is_closed()
            && !self.has_disconnected()
            && let Some((key, position)) = store.try_append()
        {
            return Reservation { list: self, store, key, position: Some(position) };
        }
        drop(store);
        without_rules(self.reserve(None))
    }

    #[cold]
    pub(super) fn reserve(&self, rules: Option<Rules>) -> Result<Reservation<'_, S>, OrderError> {
        // A listener that has left must not pile up in a silent list, or hold on to its rules.
        if self.has_disconnected() {
            self.remove_disconnected();
        }
        let mut store = self.edit();
        if store.index.needs_sweep(rules.as_ref()) {
            drop(store);
            self.sweep();
            store = self.edit();
        }
        // Even a refusal has taken the entries out of their lane.
        self.reset_path(&store);
        let key = if self.is_closed() { Key::NONE } else { store.reserve(&self.lanes, rules)? };
        Ok(Reservation { list: self, position: store.index.position(key), store, key })
    }
}

impl<S: Shape> Reservation<'_, S> {
    /// Notes what [`Handler::only_observes`] says of the listener that is about to be inserted.
    #[inline]
    pub(super) fn describe(&mut self, only_observes: bool) {
        if only_observes {
            self.store.index.add_observer(self.key);
        }
    }

    /// Puts the listener in its place. A closed list drops it at once.
    #[inline]
    pub(super) fn insert(self, entry: Entry<S>, connection: &Connection) {
        let Self { list, mut store, position, .. } = self;
        if let Some(position) = position {
            store.put(position, entry);
            if let Some(extras) = list.commit(store, 1) {
                extras.announce_arrival(connection);
            }
        }
    }
}

/// The usual way to connect: the list owns the handler, and the connection points to the list.
///
/// `make` builds the handler around its own connection. It runs under the lock, so it may only
/// move values.
impl<S: Shape + 'static> List<S> {
    #[inline]
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn connect<H: Handler<S>>(
        self: &Ptr<Self>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        self.connect_at(self.reserve_plain(), make)
    }

    #[inline]
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn connect_with_rules<H: Handler<S>>(
        self: &Ptr<Self>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        Ok(self.connect_at(self.reserve(rules)?, make))
    }

    #[inline]
    #[cfg_attr(feature = "tracing", track_caller)]
    fn connect_at<H: Handler<S>>(
        self: &Ptr<Self>,
        mut reservation: Reservation<'_, S>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        let connection = Connection::new(self.clone(), reservation.key);
        let handler = make(&connection);
        reservation.describe(handler.only_observes());
        let listener = DirectListener::new(Status::new(reservation.key.slot), handler);
        reservation.insert(Entry::new(Holder::new(listener)), &connection);
        connection
    }
}
