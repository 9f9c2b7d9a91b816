//! What a list's lock guards: the entries, and the index that describes them.
//!
//! Nothing here drops a listener; each is handed back, to be dropped once the lock is released.
//! This file is compiled for every shape, so it prefers plain loops to iterator adapters.

use std::mem;

use super::lane::{Entries, Entry, Lane};
use super::listener::Listener;
use crate::ordering::{Index, Positions};
use crate::ordering::{Key, reserve_gently};
use crate::ordering::{OrderError, Rules};
use crate::platform::unwind::run_each;
use crate::shape::Shape;

/// Call [`Self::reclaim`] before any method that changes the entries.
pub(crate) struct Store<S: Shape> {
    pub(crate) index: Index,
    entries: Entries<S>,
    /// The lane that has the entries, while they are not here.
    lent_to: Option<u32>,
}

impl<S: Shape> Store<S> {
    pub(crate) fn new() -> Self {
        Self { index: Index::new(), entries: Vec::new(), lent_to: None }
    }

    /// The lane that has the entries, which are moved there now if they are here.
    pub(crate) fn lend<'a>(&mut self, lanes: &'a Lane<S>) -> &'a Lane<S> {
        let lane = match self.lent_to {
            Some(index) => lanes.nth(index),
            None => {
                if self.index.is_out_of_order() {
                    let sorted =
                        self.index.sort(&mut View { entries: &mut self.entries, lanes }, None);
                    debug_assert!(sorted.is_ok(), "a removal makes no cycle");
                }
                lanes.open(&mut self.entries)
            }
        };
        self.lent_to = Some(lane.index);
        lane
    }

    #[inline]
    pub(crate) fn reclaim(&mut self, lanes: &Lane<S>) {
        if let Some(index) = self.lent_to {
            self.take_back(lanes, index);
        }
    }

    #[cold]
    fn take_back(&mut self, lanes: &Lane<S>, index: u32) {
        self.lent_to = None;
        self.entries = lanes.nth(index).take_back();
    }

    /// Takes over what it still needs of `old`, the entries of a lane that has been freed.
    pub(crate) fn inherit(&mut self, lanes: &Lane<S>, freed: u32, old: &mut [Entry<S>]) {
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

    /// Makes a key for a listener at the end. [`Self::put`] must follow.
    #[inline]
    pub(crate) fn reserve_last(&mut self) -> (Key, usize) {
        (self.index.take_key(self.entries.len()), self.entries.len())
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

    /// Removes a listener. Other positions hold until [`Self::tidy`].
    #[inline]
    pub(crate) fn remove(&mut self, slot: u32, position: usize) -> Entry<S> {
        self.index.release(slot);
        if self.index.has_no_tail()
            && position + 1 == self.entries.len()
            && let Some(last) = self.entries.pop()
        {
            return last;
        }
        mem::replace(&mut self.entries[position], Entry::VACANT)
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
            removed.0.push(self.remove(slot, position));
        }
        self.tidy(lanes);
        self.index.note_sweep();
        disconnected
    }

    /// Removes everybody, and returns how many were still connected.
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

struct View<'a, S: Shape> {
    entries: &'a mut Entries<S>,
    lanes: &'a Lane<S>,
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

    fn resize(&mut self, len: usize) {
        self.entries.truncate(len);
        self.entries.shrink_to(2 * len + 2);
        while self.entries.len() < len {
            reserve_gently(self.entries);
            self.entries.push(Entry::VACANT);
        }
    }
}
