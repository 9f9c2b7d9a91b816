//! The bookkeeping of a listener list: who sits where.
//!
//! It runs under the list's lock, so it never drops a listener; it hands each one back.

use std::{iter, mem};

use super::entry::Entry;
use super::lane::{Entries, Lane};
use super::slot::Listener;
use crate::order::{Arrangement, Order, OrderError, Rank, Rules};
use crate::seats::{Key, Seats, reserve_gently};
use crate::shape::Shape;

/// Listeners in running order: the plain ones, `gap` vacancies for more of them,
/// and a `tail` of entries that asked to be last. A removal leaves a vacancy.
///
/// Whatever changes the entries comes after [`Self::reclaim`].
pub(crate) struct Roster<S: Shape> {
    entries: Entries<S>,
    /// The lane that has the entries, while they are not here.
    lent_to: Option<u32>,
    seats: Seats,
    order: Option<Box<Order>>,
    seated: usize,
    /// The length at which expired listeners are next looked for.
    sweep_at: usize,
    gap: usize,
    tail: usize,
}

const FIRST_SWEEP: usize = 8;

/// Where a new listener goes.
pub(crate) enum Place {
    Plain,
    Last,
    /// Indices count the seated listeners, with the new one last.
    Among(Arrangement),
}

fn seat_of<S: Shape>(entry: &Entry<S>, lanes: &Lane<S>) -> Option<u32> {
    entry.visit(lanes, |listener| listener.status().seat)
}

/// Lending the entries to emits.
impl<S: Shape> Roster<S> {
    /// The lane that has the entries, which are moved there now if they are here.
    pub(crate) fn lend<'a>(&mut self, lanes: &'a Lane<S>) -> &'a Lane<S> {
        lanes.nth(*self.lent_to.get_or_insert_with(|| lanes.open(mem::take(&mut self.entries))))
    }

    #[inline]
    pub(crate) fn reclaim(&mut self, lanes: &Lane<S>) {
        if let Some(lane) = self.lent_to {
            self.take_back(lanes.nth(lane));
        }
    }

    #[cold]
    fn take_back(&mut self, lane: &Lane<S>) {
        self.lent_to = None;
        self.entries = lane.take_back();
    }

    /// Takes over what it still needs of `old`, the entries of a lane that has been freed.
    pub(crate) fn inherit(&mut self, lanes: &Lane<S>, freed: u32, old: &mut [Entry<S>]) {
        // This also moves emits towards the first lane, which is the one that needs no lock.
        if self.lent_to > Some(freed) {
            self.reclaim(lanes);
        }
        self.entries.iter_mut().for_each(|entry| entry.inherit(freed, old));
    }

    /// Lends out one listener, wherever the entries are.
    pub(crate) fn visit(&self, lanes: &Lane<S>, key: Key, visit: impl FnOnce(&dyn Listener<S>)) {
        if let Some(position) = self.position(key) {
            let lent = self.lent_to.map(|lane| lanes.nth(lane).peek());
            lent.as_deref().unwrap_or(&self.entries)[position].visit(lanes, visit);
        }
    }
}

impl<S: Shape> Roster<S> {
    pub(crate) fn new() -> Self {
        Self {
            entries: Vec::new(),
            lent_to: None,
            seats: Seats::new(),
            order: None,
            seated: 0,
            sweep_at: FIRST_SWEEP,
            gap: 0,
            tail: 0,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.seated
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        self.seats.position(key)
    }

    pub(crate) fn for_each(&self, lanes: &Lane<S>, mut visit: impl FnMut(&dyn Listener<S>)) {
        for entry in &self.entries {
            entry.visit(lanes, &mut visit);
        }
    }

    pub(crate) fn has_id(&self, rules: &Rules) -> bool {
        self.order.as_ref().is_some_and(|order| order.has_id(rules))
    }

    #[inline]
    pub(crate) fn is_due_for_sweep(&self) -> bool {
        self.seated >= self.sweep_at
    }

    /// Whether [`Self::take_seat`] and [`Self::push`] are all that a plain listener needs.
    #[inline]
    pub(crate) fn takes_plain_push(&self) -> bool {
        self.order.is_none() && !self.is_due_for_sweep()
    }

    #[inline]
    pub(crate) fn take_seat(&mut self) -> Key {
        self.seated += 1;
        let key = self.seats.take();
        self.seats.place(key.seat, self.entries.len());
        key
    }

    #[inline]
    pub(crate) fn push(&mut self, entry: Entry<S>) {
        reserve_gently(&mut self.entries);
        self.entries.push(entry);
    }

    /// Reserves a seat and a place, which [`Self::insert`] must fill.
    pub(crate) fn reserve(
        &mut self,
        lanes: &Lane<S>,
        rules: Option<Rules>,
    ) -> Result<(Key, Place), OrderError> {
        let key = self.take_seat();
        let place = self.find_place(lanes, key.seat, rules).inspect_err(|_| self.release(key.seat));
        Ok((key, place?))
    }

    fn find_place(
        &mut self,
        lanes: &Lane<S>,
        seat: u32,
        rules: Option<Rules>,
    ) -> Result<Place, OrderError> {
        let is_last = rules.as_ref().is_some_and(|rules| rules.rank == Rank::Last);
        if let Some(rules) = rules {
            self.order.get_or_insert_default().add(seat, rules)?;
        }
        let Some(order) = self.order.as_mut().filter(|order| order.is_stale()) else {
            return Ok(if is_last { Place::Last } else { Place::Plain });
        };
        let others = self.entries.iter().filter_map(|entry| seat_of(entry, lanes));
        order.arrange(&others.chain([seat]).collect::<Vec<u32>>()).map(Place::Among)
    }

    pub(crate) fn insert(&mut self, lanes: &Lane<S>, key: Key, place: Place, entry: Entry<S>) {
        match place {
            Place::Plain if self.tail == 0 => self.push(entry),
            Place::Plain => self.fill_gap(lanes, key, entry),
            Place::Last => {
                self.push(entry);
                self.tail += 1;
            }
            Place::Among(Arrangement { indices, tail }) => {
                self.push(entry);
                self.compact(lanes);
                let take = |index: usize| mem::replace(&mut self.entries[index], Entry::VACANT);
                self.entries = indices.into_iter().map(take).collect();
                self.tail = tail;
                self.note_positions(lanes, 0);
            }
        }
    }

    /// Puts a listener just ahead of the tail. A gap as long as the tail pays for moving it.
    fn fill_gap(&mut self, lanes: &Lane<S>, key: Key, entry: Entry<S>) {
        let tail_start = self.entries.len() - self.tail;
        let position = tail_start - self.gap;
        if self.gap == 0 {
            self.gap = self.tail;
            let vacancies = iter::repeat_with(|| Entry::VACANT).take(self.gap);
            self.entries.splice(tail_start..tail_start, vacancies);
            self.note_positions(lanes, tail_start);
        }
        self.entries[position] = entry;
        self.seats.place(key.seat, position);
        self.gap -= 1;
    }

    fn note_positions(&mut self, lanes: &Lane<S>, from: usize) {
        for (position, entry) in self.entries.iter().enumerate().skip(from) {
            if let Some(seat) = seat_of(entry, lanes) {
                self.seats.place(seat, position);
            }
        }
    }

    #[inline]
    fn release(&mut self, seat: u32) {
        self.seated -= 1;
        self.seats.release(seat);
        if let Some(order) = &mut self.order {
            order.remove(seat);
        }
    }

    /// Unseats a listener. Other positions hold until [`Self::tidy`].
    #[inline]
    pub(crate) fn remove(&mut self, seat: u32, position: usize) -> Entry<S> {
        self.release(seat);
        if self.tail == 0
            && position + 1 == self.entries.len()
            && let Some(last) = self.entries.pop()
        {
            return last;
        }
        mem::replace(&mut self.entries[position], Entry::VACANT)
    }

    /// Unseats those that can never be called again, and returns how many were still connected.
    pub(crate) fn remove_expired(&mut self, lanes: &Lane<S>, removed: &mut Entries<S>) -> i32 {
        let mut disconnected = 0;
        for position in 0..self.entries.len() {
            let seat = self.entries[position].visit(lanes, |listener| {
                let status = listener.is_expired().then(|| listener.status())?;
                disconnected += i32::from(status.disconnect());
                Some(status.seat)
            });
            if let Some(seat) = seat.flatten() {
                removed.push(self.remove(seat, position));
            }
        }
        self.tidy(lanes);
        self.sweep_at = FIRST_SWEEP.max(2 * self.seated);
        disconnected
    }

    /// Closes the vacancies once there are enough of them to pay for it.
    #[inline]
    pub(crate) fn tidy(&mut self, lanes: &Lane<S>) {
        let vacancies = self.entries.len() - self.seated - self.gap;
        if vacancies > self.seated / 2 {
            self.compact(lanes);
        }
    }

    #[inline(never)]
    fn compact(&mut self, lanes: &Lane<S>) {
        let tail_start = self.entries.len() - self.tail;
        let (mut kept, mut tail) = (0, 0);
        for position in 0..self.entries.len() {
            if let Some(seat) = seat_of(&self.entries[position], lanes) {
                self.entries.swap(kept, position);
                self.seats.place(seat, kept);
                kept += 1;
                tail += usize::from(position >= tail_start);
            }
        }
        self.entries.truncate(kept);
        self.entries.shrink_to(2 * kept + 2);
        (self.gap, self.tail) = (0, tail);
    }

    /// Unseats and returns everybody.
    pub(crate) fn clear(&mut self, lanes: &Lane<S>) -> Entries<S> {
        let entries = mem::take(&mut self.entries);
        let mut seats = mem::replace(&mut self.seats, Seats::new());
        entries.iter().filter_map(|entry| seat_of(entry, lanes)).for_each(|at| seats.release(at));
        *self = Self { seats, ..Self::new() };
        entries
    }
}
