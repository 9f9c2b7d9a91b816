//! What a list's lock guards: the entries, and the index that describes them.
//!
//! Nothing here drops a listener; each is handed back, to be dropped once the lock is released.
//! This file is compiled for every shape, so it prefers plain loops to iterator adapters.

use std::mem;

use super::lane::{Entries, Entry, Lane};
use super::listener::Listener;
use crate::diagnostics::ListenerInfo;
use crate::ordering::{Index, Key, OrderError, Positions, Rules, reserve_gently};
use crate::platform::unwind::run_each;
use crate::shape::Shape;

/// Call [`Self::reclaim`] before any method that changes the entries.
pub(crate) struct Store<S: Shape> {
    pub(crate) index: Index,
    entries: Entries<S>,
    /// The lane that has the entries, while they are not here. It is stale if the index has
    /// postponed removals.
    lent_to: Option<u32>,
}

/// Room for this many entries is not worth giving back.
const KEPT_ENTRIES: usize = 256;

impl<S: Shape> Store<S> {
    pub(crate) fn new() -> Self {
        Self { index: Index::new(), entries: Vec::new(), lent_to: None }
    }

    /// The lane that has the entries, which are moved there now if they are here.
    pub(crate) fn lend<'a>(&mut self, lanes: &'a Lane<S>) -> &'a Lane<S> {
        if let Some(index) = self.lent_to
            && !self.index.has_postponed()
        {
            return lanes.nth(index);
        }
        self.reclaim(lanes);
        let observers = self.index.prepare_emit(&mut View { entries: &mut self.entries, lanes });
        let lane = lanes.open(&mut self.entries, observers);
        self.lent_to = Some(lane.index);
        lane
    }

    /// Brings the entries back from their lane, or a copy of them if it is pinned.
    #[inline]
    pub(crate) fn reclaim(&mut self, lanes: &Lane<S>) {
        if let Some(index) = self.lent_to {
            self.take_back(lanes, index);
        }
    }

    #[cold]
    fn take_back(&mut self, lanes: &Lane<S>, index: u32) {
        let lane = lanes.nth(index);
        // Postponed removals stay in the lane, for its last emit to drop outside the lock.
        let moved = if self.index.has_postponed() { None } else { lane.close() };
        self.entries = if let Some(entries) = moved { entries } else { lane.copy() };
        self.lent_to = None;
        self.remove_postponed(lanes, &mut drop);
    }

    /// Whether the entries are in a lane.
    #[inline]
    pub(crate) fn is_lent(&self) -> bool {
        self.lent_to.is_some()
    }

    /// Brings the entries back for a removal. If their lane is pinned, it disconnects the listener
    /// where it is instead, which saves a copy, and returns true.
    #[cold]
    pub(crate) fn reclaim_or_postpone(
        &mut self,
        lanes: &Lane<S>,
        key: Key,
        position: usize,
    ) -> bool {
        let Some(index) = self.lent_to else { return false };
        if !self.index.has_postponed()
            && let Some(entries) = lanes.nth(index).close()
        {
            (self.entries, self.lent_to) = (entries, None);
            return false;
        }
        self.inspect(lanes, key, &|listener| listener.status().disconnect());
        self.index.postpone(key.slot, position);
        true
    }

    fn remove_postponed(&mut self, lanes: &Lane<S>, removed: &mut dyn FnMut(Entry<S>)) {
        if !self.index.has_postponed() {
            return;
        }
        let mut row = View { entries: &mut self.entries, lanes };
        self.index.take_postponed(&mut |index, position| removed(row.take(index, position)));
        self.tidy(lanes);
        self.shrink();
    }

    /// Takes over what it still needs of `old`, the entries of a lane that has been freed, and
    /// leaves the rest there to be dropped.
    pub(crate) fn inherit(&mut self, lanes: &Lane<S>, freed: u32, old: &mut Entries<S>) {
        if self.lent_to == Some(freed) {
            (self.entries, self.lent_to) = (mem::take(old), None);
            return self.remove_postponed(lanes, &mut |entry| old.push(entry));
        }
        // This also moves emits towards the first lane, which is the one that needs no lock.
        if self.lent_to > Some(freed) {
            self.reclaim(lanes);
        }
        Entry::inherit(&mut self.entries, freed, old);
    }

    /// What `look` says of a listener, or false if it is gone. It never copies the entries.
    pub(crate) fn inspect(
        &self,
        lanes: &Lane<S>,
        key: Key,
        look: &dyn Fn(&dyn Listener<S>) -> bool,
    ) -> bool {
        let Some(position) = self.index.position(key) else { return false };
        let lent;
        let entries = match self.lent_to {
            None => &self.entries,
            Some(index) => {
                lent = lanes.nth(index).peek();
                &*lent
            }
        };
        lanes.find(&entries[position]).is_some_and(|listener| look(&*listener))
    }

    /// Describes the connected listeners, once it has put them in running order.
    pub(crate) fn listeners(&mut self, lanes: &Lane<S>) -> Vec<ListenerInfo> {
        self.index.prepare_emit(&mut View { entries: &mut self.entries, lanes });
        let mut listeners = Vec::new();
        for entry in &self.entries {
            if let Some(listener) = lanes.find(entry)
                && !listener.is_expired()
            {
                let status = listener.status();
                let id = self.index.id(status.slot).map(str::to_owned);
                let (muted, location) = (listener.is_muted(), status.origin.location());
                listeners.push(ListenerInfo { id, muted, location });
            }
        }
        listeners
    }

    /// Makes a key for a plain listener, if it simply goes at the end. [`Self::put`] must follow.
    #[inline]
    pub(crate) fn try_append(&mut self) -> Option<(Key, usize)> {
        let end = self.entries.len();
        Some((self.index.try_append(end)?, end))
    }

    /// Makes a key for a listener, placed by its rules. [`Self::put`] must follow.
    pub(crate) fn reserve(
        &mut self,
        lanes: &Lane<S>,
        rules: Option<Rules>,
    ) -> Result<Key, OrderError> {
        self.index.reserve(&mut View { entries: &mut self.entries, lanes }, rules)
    }

    #[inline]
    pub(crate) fn put(&mut self, position: usize, entry: Entry<S>) {
        if position == self.entries.len() {
            reserve_gently(&mut self.entries);
            self.entries.push(entry);
        } else {
            self.entries[position] = entry;
        }
    }

    /// Removes a listener if that is only a pop, as it is for the newest of a plain list.
    #[inline]
    pub(crate) fn try_pop(&mut self, key: Key) -> Option<Entry<S>> {
        let is_released = !self.is_lent() && self.index.try_release_last(key, self.entries.len());
        if is_released { self.entries.pop() } else { None }
    }

    /// Removes a listener. Other positions hold until [`Self::tidy`].
    #[inline]
    pub(crate) fn remove(&mut self, lanes: &Lane<S>, slot: u32, position: usize) -> Entry<S> {
        if self.index.release(slot) {
            self.shrink();
        }
        View { entries: &mut self.entries, lanes }.take(&mut self.index, position)
    }

    /// Gives back the room of a burst that has passed.
    #[cold]
    fn shrink(&mut self) {
        if self.entries.capacity() > 4 * self.entries.len() {
            self.entries.shrink_to(KEPT_ENTRIES.max(2 * self.entries.len()));
        }
    }

    #[inline]
    pub(crate) fn tidy(&mut self, lanes: &Lane<S>) {
        if self.index.is_sparse(self.entries.len()) {
            self.index.compact(&mut View { entries: &mut self.entries, lanes });
        }
    }

    /// Removes those that can never be called again, and returns how many were still connected.
    pub(crate) fn remove_expired(&mut self, lanes: &Lane<S>, removed: &mut Removed<S>) -> i32 {
        let mut disconnected = 0;
        for position in 0..self.entries.len() {
            let slot = match lanes.find(&self.entries[position]) {
                Some(listener) if listener.is_expired() => {
                    disconnected += i32::from(listener.status().disconnect());
                    listener.status().slot
                }
                _ => continue,
            };
            removed.0.push(self.remove(lanes, slot, position));
        }
        self.tidy(lanes);
        self.index.note_sweep();
        disconnected
    }

    /// Removes every listener, and returns how many were still connected.
    pub(crate) fn remove_all(
        &mut self,
        lanes: &Lane<S>,
        removed: &mut Removed<S>,
        why: Why,
    ) -> i32 {
        let mut disconnected = 0;
        for position in 0..self.entries.len() {
            if let Some(listener) = lanes.find(&self.entries[position]) {
                if why == Why::Revoked {
                    listener.revoke();
                }
                disconnected += i32::from(listener.status().disconnect());
            }
        }
        self.index.clear(&View { entries: &mut self.entries, lanes });
        mem::swap(&mut self.entries, &mut removed.0);
        disconnected
    }
}

/// Why all listeners are removed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Why {
    Revoked,
    OwnerGone,
}

/// Entries that are all dropped with it, however many of their destructors panic.
pub(crate) struct Removed<S: Shape>(pub(crate) Entries<S>);

impl<S: Shape> Drop for Removed<S> {
    fn drop(&mut self) {
        run_each(self.0.len(), &mut |position| self.0[position] = Entry::VACANT);
    }
}

/// The entries as the index sees them.
struct View<'a, S: Shape> {
    entries: &'a mut Entries<S>,
    lanes: &'a Lane<S>,
}

impl<S: Shape> View<'_, S> {
    /// Takes the entry of a listener that the index has released.
    #[inline]
    fn take(&mut self, index: &mut Index, position: usize) -> Entry<S> {
        if index.has_no_tail()
            && position + 1 == self.entries.len()
            && let Some(last) = self.entries.pop()
        {
            return last;
        }
        Self::leave_vacancy(self.entries, self.lanes, index, position)
    }

    #[inline(never)]
    fn leave_vacancy(
        entries: &mut Entries<S>,
        lanes: &Lane<S>,
        index: &mut Index,
        position: usize,
    ) -> Entry<S> {
        let entry = mem::replace(&mut entries[position], Entry::VACANT);
        index.note_vacancy(&mut View { entries, lanes }, position);
        entry
    }
}

impl<S: Shape> Positions for View<'_, S> {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn slot_at(&self, position: usize) -> Option<u32> {
        Some(self.lanes.find(&self.entries[position])?.status().slot)
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.entries.swap(a, b);
    }

    fn run_at(&self, position: usize) -> usize {
        self.entries[position].run() as usize
    }

    fn set_run(&mut self, position: usize, run: usize) {
        debug_assert!(self.slot_at(position).is_none(), "only a vacancy holds a run");
        self.entries[position] = Entry::vacancy(run as u32);
    }

    fn resize(&mut self, len: usize) {
        self.entries.truncate(len);
        self.entries.shrink_to(2 * len + 2);
        while self.entries.len() < len {
            reserve_gently(self.entries);
            self.entries.push(Entry::VACANT);
        }
    }
}
