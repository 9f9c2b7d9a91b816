//! What a list's lock guards: the entries, and the roster that describes them.
//!
//! Nothing here drops a listener; each is handed back, to be dropped once the lock is released.
//! This file is compiled for every shape, so it prefers plain loops to iterator adapters.

use std::mem;

use super::entry::Entry;
use super::lane::{Entries, Lane};
use crate::order::{OrderError, Rules};
use crate::roster::{Roster, Row};
use crate::seats::{Key, reserve_gently};
use crate::shape::Shape;
use crate::unwind::run_each;

/// Whatever changes the entries comes after [`Self::reclaim`].
pub(crate) struct Store<S: Shape> {
    pub(crate) roster: Roster,
    entries: Entries<S>,
    /// The lane that has the entries, while they are not here.
    lent_to: Option<u32>,
}

impl<S: Shape> Store<S> {
    pub(crate) fn new() -> Self {
        Self { roster: Roster::new(), entries: Vec::new(), lent_to: None }
    }

    /// The lane that has the entries, which are moved there now if they are here.
    pub(crate) fn lend<'a>(&mut self, lanes: &'a Lane<S>) -> &'a Lane<S> {
        let lane = match self.lent_to {
            Some(index) => lanes.nth(index),
            None => {
                if self.roster.is_out_of_order() {
                    let sorted =
                        self.roster.sort(&mut View { entries: &mut self.entries, lanes }, None);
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

    /// Works wherever the entries are, so that muting never copies them.
    pub(crate) fn add_mutes(&self, lanes: &Lane<S>, key: Key, count: i32) {
        let Some(position) = self.roster.position(key) else { return };
        let lent;
        let entries = match self.lent_to {
            None => &self.entries,
            Some(index) => {
                lent = lanes.nth(index).peek();
                &*lent
            }
        };
        if let Some(listener) = entries[position].listener(lanes) {
            listener.status().add_mutes(count);
        }
    }

    /// Seats a listener at the end. [`Self::fill`] must follow.
    #[inline]
    pub(crate) fn reserve_last(&mut self) -> (Key, usize) {
        (self.roster.take_seat(self.entries.len()), self.entries.len())
    }

    /// Seats a listener by its rules. [`Self::fill`] must follow.
    pub(crate) fn reserve(
        &mut self,
        lanes: &Lane<S>,
        rules: Option<Rules>,
    ) -> Result<Key, OrderError> {
        self.roster.reserve(&mut View { entries: &mut self.entries, lanes }, rules)
    }

    #[inline]
    pub(crate) fn fill(&mut self, position: usize, entry: Entry<S>) {
        if position == self.entries.len() {
            reserve_gently(&mut self.entries);
            self.entries.push(entry);
        } else {
            self.entries[position] = entry;
        }
    }

    /// Unseats a listener. Other positions hold until [`Self::tidy`].
    #[inline]
    pub(crate) fn remove(&mut self, seat: u32, position: usize) -> Entry<S> {
        self.roster.release(seat);
        if self.roster.has_no_tail()
            && position + 1 == self.entries.len()
            && let Some(last) = self.entries.pop()
        {
            return last;
        }
        mem::replace(&mut self.entries[position], Entry::VACANT)
    }

    #[inline]
    pub(crate) fn tidy(&mut self, lanes: &Lane<S>) {
        if self.roster.is_sparse(self.entries.len()) {
            self.roster.compact(&mut View { entries: &mut self.entries, lanes });
        }
    }

    /// Unseats those that can never be called again, and returns how many were still connected.
    pub(crate) fn remove_expired(&mut self, lanes: &Lane<S>, removed: &mut Removed<S>) -> i32 {
        let mut disconnected = 0;
        for position in 0..self.entries.len() {
            let seat = match self.entries[position].listener(lanes) {
                Some(listener) if listener.is_expired() => {
                    disconnected += i32::from(listener.status().disconnect());
                    listener.status().seat
                }
                _ => continue,
            };
            removed.0.push(self.remove(seat, position));
        }
        self.tidy(lanes);
        self.roster.note_sweep();
        disconnected
    }

    /// Unseats everybody, and returns how many were still connected.
    pub(crate) fn remove_all(
        &mut self,
        lanes: &Lane<S>,
        removed: &mut Removed<S>,
        why: Why,
    ) -> i32 {
        let mut disconnected = 0;
        for position in 0..self.entries.len() {
            if let Some(listener) = self.entries[position].listener(lanes) {
                if why == Why::Revoked {
                    listener.revoke();
                }
                disconnected += i32::from(listener.status().disconnect());
            }
        }
        self.roster.clear(&View { entries: &mut self.entries, lanes });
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

impl<S: Shape> Row for View<'_, S> {
    fn len(&self) -> usize {
        self.entries.len()
    }

    fn seat_at(&self, position: usize) -> Option<u32> {
        Some(self.entries[position].listener(self.lanes)?.status().seat)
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
