//! The list itself, and the changes that take its lock: removing, sweeping and closing.

use super::connection::{Connection, Control, MuteGuard};
use super::extras::Extras;
use super::lane::{Entries, Lane};
use super::primitives::{Counter, Guard, Lazy, Lock, Ptr, SpreadPin};
use super::store::{Removed, Store, Why};
use crate::diagnostics::ListenerInfo;
use crate::ordering::Key;
use crate::shape::Shape;

// With the first lane's entries at the list's own address, an emit keeps one pointer for both.
named_in_thread_errors! {
    #[repr(C)]
    pub(crate) struct List<S: Shape> {
        pub(super) lanes: Lane<S>,
        /// One of the values in [`path`]. Written under the lock, and read without it.
        path: Counter,
        /// The bits [`CLOSED`] and [`OF_STATE`].
        flags: Counter,
        extras: Lazy<Ptr<Extras>>,
        store: Lock<Store<S>>,
    }
}

/// What an emit will find, so that one test sends it the shortest way.
pub(super) mod path {
    use super::{Extras, Ptr};

    pub(crate) const EMPTY: u32 = 0;
    /// Like [`MANY`], with one entry, for which threads do not contend.
    pub(crate) const ONE: u32 = 1;
    /// The first lane has the entries, with no long run of vacancies. The list has no mute, no
    /// observer and no scoped listener.
    pub(crate) const MANY: u32 = 2;
    /// Like [`MANY`], but the extras may say that a scoped listener has disconnected.
    pub(crate) const SCOPED: u32 = 3;
    pub(crate) const GENERAL: u32 = 4;
    /// The list has changed or is muted. The next emit that calls anybody chooses a path.
    pub(crate) const UNKNOWN: u32 = 5;

    /// The path of a list whose entries have just been lent.
    pub(super) fn choose(is_plain: bool, is_single: bool, extras: Option<&Ptr<Extras>>) -> u32 {
        match extras {
            Some(extras) if extras.is_muted() => UNKNOWN,
            _ if !is_plain => GENERAL,
            Some(extras) if extras.has_scoped() => SCOPED,
            _ if is_single => ONE,
            _ => MANY,
        }
    }
}

const CLOSED: u32 = 1;
/// Its arguments are a state's `new` and `old`.
const OF_STATE: u32 = 2;

pub(super) type Locked<'a, S> = Guard<'a, Store<S>>;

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
    pub(super) fn edit(&self) -> Locked<'_, S> {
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

    /// Has the next emit choose a path again.
    #[inline]
    pub(super) fn reset_path(&self, store: &Store<S>) {
        self.path.set(if store.index.len() == 0 { path::EMPTY } else { path::UNKNOWN });
    }

    /// Puts the entries in a lane if they are in none, and pins it.
    #[inline(never)]
    pub(super) fn lend(&self) -> (&Lane<S>, SpreadPin<'_, Entries<S>>) {
        let mut store = self.store.lock();
        let lane = store.lend(&self.lanes);
        let is_spread = lane.spread_if_contended();
        let entries = lane.peek();
        if store.index.len() != 0 {
            let is_plain = lane.index == 0 && store.index.is_plain();
            let is_single = entries.len() == 1 && !is_spread;
            self.path.set(path::choose(is_plain, is_single, self.extras.get()));
        }
        (lane, entries)
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        self.flags.get() & CLOSED != 0
    }

    #[inline]
    pub(crate) fn has_listeners(&self) -> bool {
        match self.path() {
            path::EMPTY => false,
            path::ONE | path::MANY => true,
            _ => self.extras.get().is_none_or(|extras| extras.count() != 0),
        }
    }

    pub(crate) fn len(&self) -> usize {
        let store = self.store.lock();
        self.extras.get().map_or(store.index.len(), |extras| extras.count())
    }

    pub(crate) fn listeners(&self) -> Vec<ListenerInfo> {
        let mut store = self.edit();
        self.reset_path(&store);
        store.listeners(&self.lanes)
    }

    /// Whether a mute of the whole signal is held.
    pub(crate) fn is_muted(&self) -> bool {
        self.extras.get().is_some_and(|extras| extras.is_muted())
    }

    /// Mutes the whole signal.
    pub(crate) fn mute(&self) -> MuteGuard {
        let guard = Connection::whole(self.extras().clone()).mute();
        // An emit that chooses a path after this sees the mute.
        self.reset_path(&self.store.lock());
        guard
    }

    /// The extras, which are made now if there are none. By themselves they cost emits nothing.
    pub(crate) fn extras(&self) -> &Ptr<Extras> {
        // This takes the lock so that the extras start from the true count.
        let store = self.store.lock();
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

    #[inline]
    pub(super) fn has_disconnected(&self) -> bool {
        matches!(self.extras.get(), Some(extras) if extras.has_disconnected())
    }

    /// Removes what is left of the scoped listeners that have disconnected.
    #[cold]
    pub(super) fn remove_disconnected(&self) {
        let Some(extras) = self.extras.get() else { return };
        let mut removed = Removed(Vec::new());
        let mut store = self.edit();
        for key in extras.take_disconnected() {
            if let Some(position) = store.index.position(key) {
                removed.0.push(store.remove(&self.lanes, key.slot, position));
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
    pub(super) fn sweep(&self) {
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

    /// Ends a change and releases the lock. If it returns the extras, the caller announces their count.
    #[inline]
    pub(super) fn commit(&self, store: Locked<'_, S>, change: i32) -> Option<&Extras> {
        if change > 0 {
            self.path.set(path::UNKNOWN);
        } else {
            self.reset_path(&store);
        }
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

impl<S: Shape> Control for List<S> {
    fn disconnect(&self, key: Key) {
        let mut store = self.store.lock();
        let removed = if let Some(newest) = store.try_pop(key) {
            newest
        } else {
            let Some(position) = store.index.position(key) else { return };
            if store.is_lent() && store.reclaim_or_postpone(&self.lanes, key, position) {
                return self.publish(store, -1);
            }
            let removed = store.remove(&self.lanes, key.slot, position);
            store.tidy(&self.lanes);
            removed
        };
        if removed.is_shared()
            && let Some(listener) = self.lanes.find(&removed)
        {
            listener.status().disconnect();
        }
        self.publish(store, -1);
    }

    fn is_connected(&self, key: Key) -> bool {
        self.store.lock().inspect(&self.lanes, key, &|listener| !listener.is_expired())
    }

    /// An expired listener still has a closure for `disconnect` to drop.
    fn is_spent(&self, key: Key) -> bool {
        self.store.lock().index.position(key).is_none()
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
