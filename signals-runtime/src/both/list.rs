//! The listener list: the one core under signals, states and buses.
//!
//! No user code runs under its lock. An emit does not hold it, and whatever a change removes is
//! dropped after it is released.

use super::annex::Annex;
use super::connection::Link;
use super::lane::{Entries, Lane};
use super::primitives::{Guard, Lazy, Lock, Ptr, SpreadPin, Word};
use super::store::{Removed, Store, Why};
use crate::seats::Key;
use crate::shape::Shape;

pub(crate) struct List<S: Shape> {
    /// One of the values in [`gate`]. Written under the lock, and read without it.
    gate: Word,
    closed: Word,
    pub(super) lanes: Lane<S>,
    annex: Lazy<Ptr<Annex>>,
    store: Lock<Store<S>>,
}

/// What an emit will find, so that one test sends it the shortest way.
pub(super) mod gate {
    pub(crate) const EMPTY: u32 = 0;
    /// One entry in the first lane, and no annex.
    pub(crate) const ONE: u32 = 1;
    /// Several entries in the first lane, and no annex.
    pub(crate) const MANY: u32 = 2;
    pub(crate) const GENERAL: u32 = 3;
}

pub(super) type Locked<'a, S> = Guard<'a, Store<S>>;

impl<S: Shape> List<S> {
    pub(crate) fn new() -> Self {
        Self {
            gate: Word::new(gate::EMPTY),
            closed: Word::new(0),
            lanes: Lane::new(0),
            annex: Lazy::new(),
            store: Lock::new(Store::new()),
        }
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
        self.gate() != gate::EMPTY
    }

    #[inline]
    pub(super) fn gate(&self) -> u32 {
        self.gate.get()
    }

    /// Sends emits the general way, until one of them finds a shorter.
    #[inline]
    pub(super) fn reset_gate(&self, store: &Store<S>) {
        self.gate.set(if store.roster.len() == 0 { gate::EMPTY } else { gate::GENERAL });
    }

    /// Puts the entries in a lane if they are in none, and pins it.
    pub(super) fn lend(&self) -> (&Lane<S>, SpreadPin<'_, Entries<S>>) {
        let mut store = self.store.lock();
        let lane = store.lend(&self.lanes);
        let entries = lane.peek();
        if lane.index == 0 && store.roster.len() != 0 && self.annex.get().is_none() {
            self.gate.set(if entries.len() == 1 { gate::ONE } else { gate::MANY });
        }
        (lane, entries)
    }

    #[inline]
    pub(crate) fn is_closed(&self) -> bool {
        self.closed.get() != 0
    }

    #[inline]
    pub(crate) fn has_listeners(&self) -> bool {
        self.is_occupied() && self.annex.get().is_none_or(|annex| annex.count() != 0)
    }

    pub(crate) fn len(&self) -> usize {
        let store = self.store.lock();
        self.annex.get().map_or(store.roster.len(), |annex| annex.count())
    }

    pub(crate) fn annex(&self) -> &Ptr<Annex> {
        // Under the lock, so that the annex starts from the true count.
        let store = self.store.lock();
        self.reset_gate(&store);
        self.annex.get_or_init(|| Ptr::new(Annex::new(store.roster.len())))
    }

    /// Whether an emit that starts now calls anybody.
    #[inline]
    pub(super) fn is_audible(&self) -> bool {
        let Some(annex) = self.annex.get() else { return true };
        if annex.has_severed() {
            self.remove_severed();
        }
        !annex.is_muted()
    }

    pub(super) fn has_severed(&self) -> bool {
        matches!(self.annex.get(), Some(annex) if annex.has_severed())
    }

    /// Removes what is left of the scoped listeners that have disconnected.
    #[cold]
    pub(super) fn remove_severed(&self) {
        let Some(annex) = self.annex.get() else { return };
        let mut removed = Removed(Vec::new());
        let mut store = self.edit();
        for key in annex.take_severed() {
            if let Some(position) = store.roster.position(key) {
                removed.0.push(store.remove(key.seat, position));
            }
        }
        store.tidy(&self.lanes);
        self.reset_gate(&store);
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
        self.closed.set(1);
        self.gate.set(gate::EMPTY);
        let disconnected = store.remove_all(&self.lanes, &mut removed, Why::OwnerGone);
        if let Some(annex) = self.annex.get() {
            annex.add(-disconnected);
            drop(store);
            annex.close();
        }
    }

    /// Ends a change and releases the lock. An annex that it returns has a count to announce.
    #[inline]
    pub(super) fn commit(&self, store: Locked<'_, S>, change: i32) -> Option<&Annex> {
        self.reset_gate(&store);
        let annex = self.annex.get()?;
        annex.add(change);
        Some(annex)
    }

    #[inline]
    fn publish(&self, store: Locked<'_, S>, change: i32) {
        if let Some(annex) = self.commit(store, change) {
            annex.announce();
        }
    }
}

impl<S: Shape> Link for List<S> {
    fn disconnect(&self, key: Key) {
        let mut store = self.store.lock();
        let Some(position) = store.roster.position(key) else { return };
        store.reclaim(&self.lanes);
        let removed = store.remove(key.seat, position);
        if removed.is_shared()
            && let Some(listener) = removed.listener(&self.lanes)
        {
            listener.status().disconnect();
        }
        store.tidy(&self.lanes);
        self.publish(store, -1);
    }

    fn is_connected(&self, key: Key) -> bool {
        self.store.lock().roster.position(key).is_some()
    }

    fn add_mutes(&self, key: Key, count: i32) {
        self.store.lock().add_mutes(&self.lanes, key, count);
    }
}
