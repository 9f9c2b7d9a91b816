//! The bookkeeping of a listener list: who sits where.
//!
//! It knows neither the shape nor the flavour, so it is compiled once and not for every signal.

use crate::order::{Order, OrderError, Rank, Rules};
use crate::seats::{Key, Seats};

/// A list's entries, as far as the roster needs them. It never drops a listener.
pub(crate) trait Row {
    fn len(&self) -> usize;
    /// `None` for a vacancy.
    fn seat_at(&self, position: usize) -> Option<u32>;
    fn swap(&mut self, a: usize, b: usize);
    /// Adds or removes vacancies at the end.
    fn resize(&mut self, len: usize);
}

/// A row holds listeners in running order: the plain ones, `gap` vacancies for more of them,
/// and a `tail` of entries that asked to be last. A removal leaves a vacancy.
pub(crate) struct Roster {
    seats: Seats,
    order: Option<Box<Order>>,
    seated: usize,
    /// The length at which expired listeners are next looked for.
    sweep_at: usize,
    gap: usize,
    tail: usize,
}

const FIRST_SWEEP: usize = 8;

impl Roster {
    pub(crate) fn new() -> Self {
        Self { seats: Seats::new(), order: None, seated: 0, sweep_at: FIRST_SWEEP, gap: 0, tail: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.seated
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        self.seats.position(key)
    }

    pub(crate) fn has_id(&self, rules: &Rules) -> bool {
        self.order.as_ref().is_some_and(|order| order.has_id(rules))
    }

    #[inline]
    pub(crate) fn is_due_for_sweep(&self) -> bool {
        self.seated >= self.sweep_at
    }

    pub(crate) fn note_sweep(&mut self) {
        self.sweep_at = FIRST_SWEEP.max(2 * self.seated);
    }

    /// Whether a plain listener simply goes at the end.
    #[inline]
    pub(crate) fn is_unruled(&self) -> bool {
        self.order.is_none()
    }

    #[inline]
    pub(crate) fn take_seat(&mut self, position: usize) -> Key {
        self.seated += 1;
        let key = self.seats.take();
        self.seats.place(key.seat, position);
        key
    }

    /// Seats a listener by its rules. Its position is then a vacancy, or the end of the row.
    pub(crate) fn reserve(
        &mut self,
        row: &mut dyn Row,
        rules: Option<Rules>,
    ) -> Result<Key, OrderError> {
        let key = self.take_seat(row.len());
        self.make_room(row, key.seat, rules).inspect_err(|_| self.release(key.seat))?;
        Ok(key)
    }

    fn make_room(
        &mut self,
        row: &mut dyn Row,
        seat: u32,
        rules: Option<Rules>,
    ) -> Result<(), OrderError> {
        let is_last = rules.as_ref().is_some_and(|rules| rules.rank == Rank::Last);
        if let Some(rules) = rules {
            self.order.get_or_insert_default().add(seat, rules)?;
        }
        if self.is_out_of_order() {
            self.sort(row, Some(seat))?;
        } else if is_last {
            self.tail += 1;
        } else if self.tail != 0 {
            self.take_from_gap(row, seat);
        }
        Ok(())
    }

    /// Whether a rule came or went that the row does not reflect yet.
    pub(crate) fn is_out_of_order(&self) -> bool {
        self.order.as_ref().is_some_and(|order| order.is_stale())
    }

    /// Puts the row in the order of the rules. A `newcomer` is a vacancy at the end for now.
    pub(crate) fn sort(
        &mut self,
        row: &mut dyn Row,
        newcomer: Option<u32>,
    ) -> Result<(), OrderError> {
        let others = (0..row.len()).filter_map(|position| row.seat_at(position));
        let seats: Vec<u32> = others.chain(newcomer).collect();
        let arrangement = self.order.get_or_insert_default().arrange(&seats)?;
        row.resize(row.len() + 1);
        for (target, &index) in arrangement.indices.iter().enumerate() {
            let seat = seats[index];
            let from = self.seats.position_of_taken(seat);
            row.swap(from, target);
            self.note_position(row, from);
            self.seats.place(seat, target);
        }
        row.resize(seats.len());
        (self.gap, self.tail) = (0, arrangement.tail);
        Ok(())
    }

    /// Seats a listener just ahead of the tail. A gap as long as the tail pays for moving it.
    fn take_from_gap(&mut self, row: &mut dyn Row, seat: u32) {
        let (tail_start, end) = (row.len() - self.tail, row.len());
        self.seats.place(seat, tail_start - self.gap);
        if self.gap == 0 {
            self.gap = self.tail;
            row.resize(end + self.gap);
            for position in tail_start..end {
                row.swap(position, position + self.gap);
                self.note_position(row, position + self.gap);
            }
        }
        self.gap -= 1;
    }

    fn note_position(&mut self, row: &dyn Row, position: usize) {
        if let Some(seat) = row.seat_at(position) {
            self.seats.place(seat, position);
        }
    }

    #[inline]
    pub(crate) fn release(&mut self, seat: u32) {
        self.seated -= 1;
        self.seats.release(seat);
        if let Some(order) = &mut self.order {
            order.remove(seat);
        }
    }

    /// Whether the last entry can leave without a vacancy in its place.
    #[inline]
    pub(crate) fn has_no_tail(&self) -> bool {
        self.tail == 0
    }

    /// Whether a row of this length has enough vacancies to pay for closing them.
    #[inline]
    pub(crate) fn is_sparse(&self, len: usize) -> bool {
        len - self.seated - self.gap > self.seated / 2
    }

    pub(crate) fn compact(&mut self, row: &mut dyn Row) {
        let tail_start = row.len() - self.tail;
        let (mut kept, mut tail) = (0, 0);
        for position in 0..row.len() {
            if let Some(seat) = row.seat_at(position) {
                row.swap(kept, position);
                self.seats.place(seat, kept);
                kept += 1;
                tail += usize::from(position >= tail_start);
            }
        }
        row.resize(kept);
        (self.gap, self.tail) = (0, tail);
    }

    /// Unseats everybody. The seats stay, since old keys must not match later listeners.
    pub(crate) fn clear(&mut self, row: &dyn Row) {
        let mut seats = std::mem::replace(&mut self.seats, Seats::new());
        (0..row.len()).filter_map(|at| row.seat_at(at)).for_each(|seat| seats.release(seat));
        *self = Self { seats, ..Self::new() };
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::collections::VecDeque;

    use super::*;

    /// Seats in a row, and a count of how often one was looked at.
    #[derive(Default)]
    struct Counted {
        seats: Vec<Option<u32>>,
        looks: Cell<usize>,
    }

    impl Row for Counted {
        fn len(&self) -> usize {
            self.seats.len()
        }

        fn seat_at(&self, position: usize) -> Option<u32> {
            self.looks.set(self.looks.get() + 1);
            self.seats[position]
        }

        fn swap(&mut self, a: usize, b: usize) {
            self.seats.swap(a, b);
        }

        fn resize(&mut self, len: usize) {
            self.seats.resize(len, None);
        }
    }

    fn add(roster: &mut Roster, row: &mut Counted, rank: Rank) -> Key {
        let key = roster.reserve(row, Some(Rules { rank, ..Rules::default() })).unwrap();
        let position = roster.position(key).unwrap();
        row.resize(row.len().max(position + 1));
        assert_eq!(row.seats[position].replace(key.seat), None);
        key
    }

    #[test]
    fn churn_takes_constant_work_and_bounded_room_with_any_tail() {
        const ROUNDS: usize = 10_000;
        for (plain, last) in [(1_000, 0), (1_000, 1), (1_000, 1_000), (0, 1_000)] {
            let (mut roster, mut row) = (Roster::new(), Counted::default());
            let mut keys: VecDeque<Key> =
                (0..plain).map(|_| add(&mut roster, &mut row, Rank::Plain)).collect();
            for _ in 0..last {
                add(&mut roster, &mut row, Rank::Last);
            }
            for _ in 0..ROUNDS {
                keys.push_back(add(&mut roster, &mut row, Rank::Plain));
                let oldest = keys.pop_front().unwrap();
                row.seats[roster.position(oldest).unwrap()] = None;
                roster.release(oldest.seat);
                if roster.is_sparse(row.len()) {
                    roster.compact(&mut row);
                }
                assert!(row.len() <= 3 * roster.len());
            }
            assert!(row.looks.get() < 10 * ROUNDS, "{plain} and {last}: {:?}", row.looks);
        }
    }
}
