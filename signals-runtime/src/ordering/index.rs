//! The bookkeeping of a listener list: who sits where.
//!
//! It knows neither the shape nor the flavour, so it is compiled once and not for every signal.

use super::keys::{Key, Keys};
use super::rules::{Order, OrderError, Rank, Rules};

/// A list's entries, as far as the index needs them. It never drops a listener.
pub(crate) trait Positions {
    fn len(&self) -> usize;
    /// `None` for a vacancy.
    fn slot_at(&self, position: usize) -> Option<u32>;
    fn swap(&mut self, a: usize, b: usize);
    /// Adds or removes vacancies at the end.
    fn resize(&mut self, len: usize);
}

/// A row holds listeners in running order: the plain ones, `gap` vacancies for more of them,
/// and a `tail` of entries that asked to be last. A removal leaves a vacancy.
pub(crate) struct Index {
    slots: Keys,
    order: Option<Box<Order>>,
    /// The length at which expired listeners are next looked for.
    sweep_at: usize,
    gap: usize,
    tail: usize,
}

const FIRST_SWEEP: usize = 8;

impl Index {
    pub(crate) fn new() -> Self {
        Self { slots: Keys::new(), order: None, sweep_at: FIRST_SWEEP, gap: 0, tail: 0 }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        self.slots.position(key)
    }

    pub(crate) fn has_id(&self, rules: &Rules) -> bool {
        self.order.as_ref().is_some_and(|order| order.has_id(rules))
    }

    #[inline]
    pub(crate) fn is_due_for_sweep(&self) -> bool {
        self.slots.len() >= self.sweep_at
    }

    pub(crate) fn note_sweep(&mut self) {
        self.sweep_at = FIRST_SWEEP.max(2 * self.slots.len());
    }

    /// Whether a plain listener simply goes at the end.
    #[inline]
    pub(crate) fn has_no_rules(&self) -> bool {
        self.order.is_none()
    }

    #[inline]
    pub(crate) fn take_key(&mut self, position: usize) -> Key {
        let key = self.slots.take();
        self.slots.place(key.slot, position);
        key
    }

    /// Places a listener by its rules. Its position is then a vacancy, or the end of the row.
    pub(crate) fn reserve(
        &mut self,
        row: &mut dyn Positions,
        rules: Option<Rules>,
    ) -> Result<Key, OrderError> {
        let key = self.take_key(row.len());
        self.make_room(row, key.slot, rules).inspect_err(|_| self.release(key.slot))?;
        Ok(key)
    }

    fn make_room(
        &mut self,
        row: &mut dyn Positions,
        slot: u32,
        rules: Option<Rules>,
    ) -> Result<(), OrderError> {
        let is_last = rules.as_ref().is_some_and(|rules| rules.rank == Rank::Last);
        if let Some(rules) = rules {
            self.order.get_or_insert_default().add(slot, rules)?;
        }
        if self.is_out_of_order() {
            self.sort(row, Some(slot))?;
        } else if is_last {
            self.tail += 1;
        } else if self.tail != 0 {
            self.take_from_gap(row, slot);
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
        row: &mut dyn Positions,
        newcomer: Option<u32>,
    ) -> Result<(), OrderError> {
        let others = (0..row.len()).filter_map(|position| row.slot_at(position));
        let slots: Vec<u32> = others.chain(newcomer).collect();
        let arrangement = self.order.get_or_insert_default().arrange(&slots)?;
        row.resize(row.len() + 1);
        for (target, &index) in arrangement.indices.iter().enumerate() {
            let slot = slots[index];
            let from = self.slots.position_of_taken(slot);
            row.swap(from, target);
            self.note_position(row, from);
            self.slots.place(slot, target);
        }
        row.resize(slots.len());
        (self.gap, self.tail) = (0, arrangement.tail);
        Ok(())
    }

    /// Places a listener just ahead of the tail. A gap as long as the tail pays for moving it.
    fn take_from_gap(&mut self, row: &mut dyn Positions, slot: u32) {
        let (tail_start, end) = (row.len() - self.tail, row.len());
        self.slots.place(slot, tail_start - self.gap);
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

    fn note_position(&mut self, row: &dyn Positions, position: usize) {
        if let Some(slot) = row.slot_at(position) {
            self.slots.place(slot, position);
        }
    }

    #[inline]
    pub(crate) fn release(&mut self, slot: u32) {
        self.slots.release(slot);
        if let Some(order) = &mut self.order {
            order.remove(slot);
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
        len - self.slots.len() - self.gap > self.slots.len() / 2
    }

    pub(crate) fn compact(&mut self, row: &mut dyn Positions) {
        let tail_start = row.len() - self.tail;
        let (mut kept, mut tail) = (0, 0);
        for position in 0..row.len() {
            if let Some(slot) = row.slot_at(position) {
                row.swap(kept, position);
                self.slots.place(slot, kept);
                kept += 1;
                tail += usize::from(position >= tail_start);
            }
        }
        row.resize(kept);
        (self.gap, self.tail) = (0, tail);
    }

    /// Removes everybody. The slots stay, since old keys must not match later listeners.
    pub(crate) fn clear(&mut self, row: &dyn Positions) {
        let mut slots = std::mem::replace(&mut self.slots, Keys::new());
        (0..row.len()).filter_map(|at| row.slot_at(at)).for_each(|slot| _ = slots.release(slot));
        *self = Self { slots, ..Self::new() };
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::collections::VecDeque;

    use super::*;

    /// Keys in a row, and a count of how often one was looked at.
    #[derive(Default)]
    struct Counted {
        slots: Vec<Option<u32>>,
        looks: Cell<usize>,
    }

    impl Positions for Counted {
        fn len(&self) -> usize {
            self.slots.len()
        }

        fn slot_at(&self, position: usize) -> Option<u32> {
            self.looks.set(self.looks.get() + 1);
            self.slots[position]
        }

        fn swap(&mut self, a: usize, b: usize) {
            self.slots.swap(a, b);
        }

        fn resize(&mut self, len: usize) {
            self.slots.resize(len, None);
        }
    }

    fn add(index: &mut Index, row: &mut Counted, rank: Rank) -> Key {
        let key = index.reserve(row, Some(Rules { rank, ..Rules::default() })).unwrap();
        let position = index.position(key).unwrap();
        row.resize(row.len().max(position + 1));
        assert_eq!(row.slots[position].replace(key.slot), None);
        key
    }

    #[test]
    fn churn_takes_constant_work_and_bounded_room_with_any_tail() {
        const ROUNDS: usize = 10_000;
        for (plain, last) in [(1_000, 0), (1_000, 1), (1_000, 1_000), (0, 1_000)] {
            let (mut index, mut row) = (Index::new(), Counted::default());
            let mut keys: VecDeque<Key> =
                (0..plain).map(|_| add(&mut index, &mut row, Rank::Plain)).collect();
            for _ in 0..last {
                add(&mut index, &mut row, Rank::Last);
            }
            for _ in 0..ROUNDS {
                keys.push_back(add(&mut index, &mut row, Rank::Plain));
                let oldest = keys.pop_front().unwrap();
                row.slots[index.position(oldest).unwrap()] = None;
                index.release(oldest.slot);
                if index.is_sparse(row.len()) {
                    index.compact(&mut row);
                }
                assert!(row.len() <= 3 * index.len());
            }
            assert!(row.looks.get() < 10 * ROUNDS, "{plain} and {last}: {:?}", row.looks);
        }
    }
}
