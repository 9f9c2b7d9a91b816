//! The bookkeeping of a listener list: who sits where.
//!
//! It runs under the list's lock, so it never drops a listener; it hands each one back.

use std::mem;

use super::entries::{Entries, Entry};
use super::primitives::Ptr;
use super::slot::Listener;
use crate::order::{Arrangement, Order, OrderError, Rank, Rules};
use crate::seats::{Key, Seats, reserve_gently};
use crate::shape::Shape;

/// Listeners in running order: the plain ones, `gap` vacancies for more of them,
/// and a `tail` of entries that asked to be last. A removal leaves a vacancy.
pub(crate) struct Roster<S: Shape> {
    entries: Ptr<Entries<S>>,
    seats: Seats,
    order: Option<Box<Order>>,
    seated: usize,
    gap: usize,
    tail: usize,
}

/// Where a new listener goes.
pub(crate) enum Place {
    Plain,
    Last,
    /// Indices count the seated listeners, with the new one last.
    Among(Arrangement),
}

impl<S: Shape> Roster<S> {
    pub(crate) fn new() -> Self {
        let entries = Ptr::new(Entries::new());
        Self { entries, seats: Seats::new(), order: None, seated: 0, gap: 0, tail: 0 }
    }

    #[inline]
    pub(crate) fn entries(&self) -> &Ptr<Entries<S>> {
        &self.entries
    }

    #[allow(dead_code, reason = "only the default flavour settles loans")]
    pub(crate) fn entries_mut(&mut self) -> &mut Ptr<Entries<S>> {
        &mut self.entries
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.seated
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        self.seats.position(key)
    }

    #[inline]
    pub(crate) fn listener(&self, position: usize) -> Option<&dyn Listener<S>> {
        self.entries.resolve(self.entries.items.get(position)?)
    }

    /// The listeners that hold a seat, with their positions.
    pub(crate) fn seated(&self) -> impl Iterator<Item = (usize, &dyn Listener<S>)> {
        (0..self.entries.items.len())
            .filter_map(|position| Some((position, self.listener(position)?)))
            .filter(|(position, listener)| self.seats.is_at(listener.status().seat, *position))
    }

    pub(crate) fn has_id(&self, rules: &Rules) -> bool {
        self.order.as_ref().is_some_and(|order| order.has_id(rules))
    }

    /// Reserves a seat and a place, which [`Self::insert`] must fill.
    #[inline]
    pub(crate) fn reserve(&mut self, rules: Option<Rules>) -> Result<(Key, Place), OrderError> {
        let key = self.seats.take();
        if rules.is_none() && self.order.is_none() {
            return Ok((key, Place::Plain));
        }
        match self.find_place(key.seat, rules) {
            Ok(place) => Ok((key, place)),
            Err(error) => {
                self.release(key.seat);
                Err(error)
            }
        }
    }

    fn find_place(&mut self, seat: u32, rules: Option<Rules>) -> Result<Place, OrderError> {
        let is_last = rules.as_ref().is_some_and(|rules| rules.rank == Rank::Last);
        let order = self.order.get_or_insert_default();
        if let Some(rules) = rules {
            order.add(seat, rules)?;
        }
        if !order.is_stale() {
            return Ok(if is_last { Place::Last } else { Place::Plain });
        }
        let mut seats: Vec<u32> = self.seated().map(|(_, other)| other.status().seat).collect();
        seats.push(seat);
        self.order.get_or_insert_default().arrange(&seats).map(Place::Among)
    }

    #[inline]
    pub(crate) fn insert(&mut self, key: Key, place: Place, entry: Entry<S>) {
        match place {
            Place::Plain if self.tail == 0 => self.push(key, entry),
            Place::Plain => self.fill_gap(key, entry),
            Place::Last => {
                self.push(key, entry);
                self.tail += 1;
            }
            Place::Among(arrangement) => {
                self.push(key, entry);
                let positions: Vec<usize> = self.seated().map(|(position, _)| position).collect();
                let positions = arrangement.indices.iter().map(|&index| positions[index]);
                // What is left over is vacancies and loans: `push` has just unpinned the entries.
                drop(self.keep_only(positions.collect(), arrangement.tail));
            }
        }
        self.seated += 1;
    }

    #[inline]
    fn push(&mut self, key: Key, entry: Entry<S>) {
        let items = &mut Entries::edit(&mut self.entries).items;
        self.seats.place(key.seat, items.len());
        reserve_gently(items);
        items.push(entry);
    }

    /// Puts a listener just ahead of the tail. A gap as long as the tail pays for moving it.
    fn fill_gap(&mut self, key: Key, entry: Entry<S>) {
        let entries = Entries::edit(&mut self.entries);
        if self.gap == 0 {
            let start = entries.items.len() - self.tail;
            let vacancies: Vec<_> = (0..self.tail).map(|_| entries.vacancy()).collect();
            entries.items.splice(start..start, vacancies);
            self.gap = self.tail;
            for position in start + self.gap..entries.items.len() {
                if let Some(moved) = entries.resolve(&entries.items[position])
                    && self.seats.is_at(moved.status().seat, position - self.gap)
                {
                    self.seats.place(moved.status().seat, position);
                }
            }
        }
        let position = entries.items.len() - self.tail - self.gap;
        entries.items[position] = entry;
        self.seats.place(key.seat, position);
        self.gap -= 1;
    }

    #[inline]
    fn release(&mut self, seat: u32) {
        self.seats.release(seat);
        if let Some(order) = &mut self.order {
            order.remove(seat);
        }
    }

    /// Unseats a listener, and returns it unless a running emit will remove it.
    /// Other positions hold until [`Self::tidy`].
    #[inline]
    pub(crate) fn remove(&mut self, seat: u32, position: usize) -> Option<Entry<S>> {
        self.release(seat);
        self.seated -= 1;
        if Entries::defer_removal(&self.entries) {
            return None;
        }
        let entries = Entries::edit(&mut self.entries);
        if self.tail == 0 && position + 1 == entries.items.len() {
            return entries.items.pop();
        }
        let vacancy = entries.vacancy();
        Some(mem::replace(&mut entries.items[position], vacancy))
    }

    /// Closes the vacancies once there are enough of them to pay for it.
    #[inline]
    pub(crate) fn tidy(&mut self) {
        let vacancies = self.entries.items.len() - self.seated - self.gap;
        if vacancies > self.seated / 2 && !Entries::defer_removal(&self.entries) {
            // Only vacancies are left over: `remove` handed back every listener.
            drop(self.compact());
        }
    }

    /// Returns all that holds no seat.
    #[inline(never)]
    pub(crate) fn compact(&mut self) -> Entries<S> {
        let tail_start = self.entries.items.len() - self.tail;
        let positions: Vec<usize> = self.seated().map(|(position, _)| position).collect();
        let tail = positions.iter().filter(|&&position| position >= tail_start).count();
        self.keep_only(positions, tail)
    }

    /// Rebuilds the entries from those at `positions`, and returns the rest.
    fn keep_only(&mut self, positions: Vec<usize>, tail: usize) -> Entries<S> {
        let entries = Entries::edit(&mut self.entries);
        let mut rest = Entries::new();
        let mut old: Vec<_> = mem::take(&mut entries.items).into_iter().map(Some).collect();
        entries.items.reserve_exact(positions.len());
        for entry in positions.into_iter().filter_map(|position| old[position].take()) {
            if let Some(listener) = entries.resolve(&entry) {
                self.seats.place(listener.status().seat, entries.items.len());
            }
            entries.items.push(entry);
        }
        rest.items = old.into_iter().flatten().collect();
        (self.gap, self.tail) = (0, tail);
        rest
    }

    /// Unseats and returns everybody.
    pub(crate) fn clear(&mut self) -> Ptr<Entries<S>> {
        let seats: Vec<u32> = self.seated().map(|(_, listener)| listener.status().seat).collect();
        for seat in seats {
            self.seats.release(seat);
        }
        (self.order, self.seated, self.gap, self.tail) = (None, 0, 0, 0);
        mem::replace(&mut self.entries, Ptr::new(Entries::new()))
    }
}
