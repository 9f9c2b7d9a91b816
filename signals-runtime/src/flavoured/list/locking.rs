//! The list itself, and everything that takes its lock: inserting, removing and closing.

use super::connection::{Connection, Control};
use super::entry::Holder;
use super::extras::Extras;
use super::lane::{Entries, Entry, Lane};
use super::listener::{DirectListener, Handler, Status};
use super::primitives::{Counter, Guard, Lazy, Lock, Ptr, SpreadPin};
use super::store::{Removed, Store, Why};
use crate::ordering::{Key, OrderError, Rules};
use crate::shape::Shape;

pub(crate) struct List<S: Shape> {
    /// One of the values in [`path`]. Written under the lock, and read without it.
    path: Counter,
    /// The bits [`CLOSED`] and [`OF_STATE`].
    flags: Counter,
    pub(super) lanes: Lane<S>,
    extras: Lazy<Ptr<Extras>>,
    store: Lock<Store<S>>,
}

/// What an emit will find, so that one test sends it the shortest way.
pub(super) mod path {
    pub(crate) const EMPTY: u32 = 0;
    /// One entry in the first lane, and no extras.
    pub(crate) const ONE: u32 = 1;
    /// Several entries in the first lane, and no extras.
    pub(crate) const MANY: u32 = 2;
    pub(crate) const GENERAL: u32 = 3;
}

const CLOSED: u32 = 1;
/// Its arguments are a state's `new` and `old`.
const OF_STATE: u32 = 2;

type Locked<'a, S> = Guard<'a, Store<S>>;

impl<S: Shape> List<S> {
    pub(crate) fn new() -> Self {
        Self {
            path: Counter::new(path::EMPTY),
            flags: Counter::new(0),
            lanes: Lane::new(0),
            extras: Lazy::new(),
            store: Lock::new(Store::new()),
        }
    }

    /// A list whose arguments are a state's `new` and `old`.
    pub(crate) fn of_state() -> Self {
        let list = Self::new();
        list.flags.set(OF_STATE);
        list
    }

    pub(crate) fn is_of_state(&self) -> bool {
        self.flags.get() & OF_STATE != 0
    }

    /// Locks the store, and gives it its entries back.
    #[inline]
    fn edit(&self) -> Locked<'_, S> {
        let mut store = self.store.lock();
        store.reclaim(&self.lanes);
        store
    }

    #[inline]
    pub(crate) fn is_occupied(&self) -> bool {
        self.path() != path::EMPTY
    }

    #[inline]
    pub(super) fn path(&self) -> u32 {
        self.path.get()
    }

    /// Sends emits the general way, until one of them finds a shorter.
    #[inline]
    fn reset_path(&self, store: &Store<S>) {
        self.path.set(if store.index.len() == 0 { path::EMPTY } else { path::GENERAL });
    }

    /// Puts the entries in a lane if they are in none, and pins it.
    pub(super) fn lend(&self) -> (&Lane<S>, SpreadPin<'_, Entries<S>>) {
        let mut store = self.store.lock();
        let lane = store.lend(&self.lanes);
        let entries = lane.peek();
        if lane.index == 0 && store.index.len() != 0 && self.extras.get().is_none() {
            self.path.set(if entries.len() == 1 { path::ONE } else { path::MANY });
        }
        (lane, entries)
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        self.flags.get() & CLOSED != 0
    }

    #[inline]
    pub(crate) fn has_listeners(&self) -> bool {
        self.is_occupied() && self.extras.get().is_none_or(|extras| extras.count() != 0)
    }

    pub(crate) fn len(&self) -> usize {
        let store = self.store.lock();
        self.extras.get().map_or(store.index.len(), |extras| extras.count())
    }

    pub(crate) fn extras(&self) -> &Ptr<Extras> {
        // Under the lock, so that the extras starts from the true count.
        let store = self.store.lock();
        self.reset_path(&store);
        self.extras.get_or_init(|| Ptr::new(Extras::new(store.index.len())))
    }

    /// Whether an emit that starts now calls anybody.
    #[inline]
    pub(super) fn is_audible(&self) -> bool {
        let Some(extras) = self.extras.get() else { return true };
        if extras.has_disconnected() {
            self.remove_disconnected();
        }
        !extras.is_muted()
    }

    fn has_disconnected(&self) -> bool {
        matches!(self.extras.get(), Some(extras) if extras.has_disconnected())
    }

    /// Removes what is left of the scoped listeners that have disconnected.
    #[cold]
    fn remove_disconnected(&self) {
        let Some(extras) = self.extras.get() else { return };
        let mut removed = Removed(Vec::new());
        let mut store = self.edit();
        for key in extras.take_disconnected() {
            if let Some(position) = store.index.position(key) {
                removed.0.push(store.remove(key.slot, position));
            }
        }
        store.tidy(&self.lanes);
        self.reset_path(&store);
    }

    /// Frees a lane that an emit has just left, and drops the listeners that only it held.
    #[cold]
    #[inline(never)]
    pub(super) fn vacate(&self, lane: &Lane<S>) {
        let mut store = self.store.lock();
        let Some(mut old) = lane.try_free() else { return };
        store.inherit(&self.lanes, lane.index, &mut old);
        drop(store);
        drop(Removed(old));
    }

    /// Removes the listeners that can never be called again.
    #[cold]
    fn sweep(&self) {
        let mut removed = Removed(Vec::new());
        let mut store = self.edit();
        let disconnected = store.remove_expired(&self.lanes, &mut removed);
        self.publish(store, -disconnected);
    }

    pub(crate) fn disconnect_all(&self) {
        let mut removed = Removed(Vec::new());
        let mut store = self.edit();
        let disconnected = store.remove_all(&self.lanes, &mut removed, Why::Revoked);
        self.publish(store, -disconnected);
    }

    /// Ends the list with its owner. An emit in flight keeps the memory, but calls nobody else.
    pub(crate) fn close(&self) {
        let mut removed = Removed(Vec::new());
        let mut store = self.edit();
        self.flags.raise(CLOSED);
        self.path.set(path::EMPTY);
        let disconnected = store.remove_all(&self.lanes, &mut removed, Why::OwnerGone);
        if let Some(extras) = self.extras.get() {
            extras.add(-disconnected);
            drop(store);
            extras.close();
        }
    }

    /// Ends a change and releases the lock. Extras that it returns have a count to announce.
    #[inline]
    fn commit(&self, store: Locked<'_, S>, change: i32) -> Option<&Extras> {
        self.reset_path(&store);
        let extras = self.extras.get()?;
        extras.add(change);
        Some(extras)
    }

    #[inline]
    fn publish(&self, store: Locked<'_, S>, change: i32) {
        if let Some(extras) = self.commit(store, change) {
            extras.announce();
        }
    }
}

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
    /// Reserves for a listener without rules, which cannot be refused.
    #[inline]
    pub(super) fn reserve_plain(&self) -> Reservation<'_, S> {
        let mut store = self.edit();
        let is_usual = store.index.has_no_rules() && !store.index.is_due_for_sweep();
        if is_usual && !self.is_closed() {
            let (key, position) = store.reserve_last();
            return Reservation { list: self, store, key, position: Some(position) };
        }
        drop(store);
        let Ok(reservation) = self.reserve(None) else { unreachable!("it has no rule to break") };
        reservation
    }

    #[cold]
    pub(super) fn reserve(&self, rules: Option<Rules>) -> Result<Reservation<'_, S>, OrderError> {
        // A listener that has left must not pile up in a silent list, or hold on to its rules.
        if self.has_disconnected() {
            self.remove_disconnected();
        }
        let mut store = self.edit();
        if store.index.is_due_for_sweep()
            || matches!(&rules, Some(rules) if store.index.has_id(rules))
        {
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
    pub(crate) fn connect<H: Handler<S>>(
        self: &Ptr<Self>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        self.connect_at(self.reserve_plain(), make)
    }

    #[inline]
    pub(crate) fn connect_with_rules<H: Handler<S>>(
        self: &Ptr<Self>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        Ok(self.connect_at(self.reserve(rules)?, make))
    }

    #[inline]
    fn connect_at<H: Handler<S>>(
        self: &Ptr<Self>,
        reservation: Reservation<'_, S>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        let connection = Connection::new(self.clone(), reservation.key);
        let listener = DirectListener::new(Status::new(reservation.key.slot), make(&connection));
        reservation.insert(Entry::new(Holder::new(listener)), &connection);
        connection
    }
}

impl<S: Shape> Control for List<S> {
    fn disconnect(&self, key: Key) {
        let mut store = self.store.lock();
        let Some(position) = store.index.position(key) else { return };
        store.reclaim(&self.lanes);
        let removed = store.remove(key.slot, position);
        if removed.is_shared()
            && let Some(listener) = self.lanes.find(&removed)
        {
            listener.status().disconnect();
        }
        store.tidy(&self.lanes);
        self.publish(store, -1);
    }

    fn is_connected(&self, key: Key) -> bool {
        self.store.lock().index.position(key).is_some()
    }

    fn add_mutes(&self, key: Key, count: i32) {
        self.store.lock().inspect(&self.lanes, key, &|listener| {
            listener.status().add_mutes(count);
            true
        });
    }

    fn is_muted(&self, key: Key) -> bool {
        self.store.lock().inspect(&self.lanes, key, &|listener| listener.status().is_muted())
    }
}
