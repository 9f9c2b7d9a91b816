//! The index of a list that has had several listeners, or rules: where each listener is among the
//! entries, and where a new one goes.

use super::keys::{Key, Keys};
use super::order::Order;
use super::rules::{OrderError, Rank, Rules};

/// A list's entries, as far as the index needs them. No method drops a listener.
pub(crate) trait Positions {
    fn len(&self) -> usize;
    /// The slot of the listener at this position, or `None` for a vacancy.
    fn slot_at(&self, position: usize) -> Option<u32>;
    fn swap(&mut self, a: usize, b: usize);
    /// Adds or removes vacancies at the end.
    fn resize(&mut self, len: usize);
    /// The length that [`Self::set_run`] wrote at this position, or else 0.
    fn run_at(&self, position: usize) -> usize;
    /// Writes, in a vacancy, the length of the run of vacancies that it starts or ends.
    fn set_run(&mut self, position: usize, run: usize);
}

/// Describes a row of entries in running order: the plain listeners, `gap` vacancies for more of
/// them, and a `tail` of entries that asked to be last. A removal leaves a vacancy.
///
/// Both ends of a run of vacancies hold its length, so that an emit skips it in one step. No run
/// crosses either end of the gap.
pub(crate) struct Table {
    keys: Keys,
    order: Option<Box<Order>>,
    /// The number of listeners at which expired ones are next looked for.
    sweep_at: usize,
    /// The same as `sweep_at`, or 0 once there are rules, so that a plain connect makes one test.
    append_below: usize,
    gap: usize,
    tail: usize,
    has_long_run: bool,
    /// The positions of the released listeners whose entries are still in the row.
    pub(super) postponed: Vec<usize>,
    /// The listeners that only observe. Some of them may have left.
    observers: Vec<Key>,
}

const FIRST_SWEEP: usize = 8;

/// Walking up to this many vacancies is cheaper than keeping track of them.
const SHORT_RUN: usize = 64;

impl Table {
    /// An empty table, whose keys are of this generation or later.
    pub(crate) fn new(generation: u32) -> Self {
        Self {
            keys: Keys::new(generation),
            order: None,
            sweep_at: FIRST_SWEEP,
            append_below: FIRST_SWEEP,
            gap: 0,
            tail: 0,
            has_long_run: false,
            postponed: Vec::new(),
            observers: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        self.keys.position(key)
    }

    pub(crate) fn id(&self, slot: u32) -> Option<&str> {
        self.order.as_ref()?.id(slot)
    }

    pub(crate) fn has_id(&self, rules: &Rules) -> bool {
        self.order.as_ref().is_some_and(|order| order.has_id(rules))
    }

    #[inline]
    pub(crate) fn is_due_for_sweep(&self) -> bool {
        self.keys.len() >= self.sweep_at
    }

    pub(crate) fn note_sweep(&mut self) {
        self.set_sweep_at(2 * self.len());
    }

    fn set_sweep_at(&mut self, len: usize) {
        self.sweep_at = FIRST_SWEEP.max(len);
        self.append_below = if self.order.is_none() { self.sweep_at } else { 0 };
    }

    /// Whether a plain listener simply goes at the end: there are no rules, and no sweep is due.
    #[inline]
    pub(crate) fn can_append(&self) -> bool {
        self.len() < self.append_below
    }

    #[inline]
    pub(crate) fn take_key(&mut self, position: usize) -> Key {
        let key = self.keys.take();
        self.keys.place(key.slot, position);
        key
    }

    /// Places a listener by its rules. Its position is then a vacancy, or the end of the row.
    pub(crate) fn reserve(
        &mut self,
        row: &mut dyn Positions,
        rules: Option<Rules>,
    ) -> Result<Key, OrderError> {
        let key = self.take_key(row.len());
        self.make_room(row, key.slot, rules).inspect_err(|_| _ = self.release(key.slot))?;
        Ok(key)
    }

    fn make_room(
        &mut self,
        row: &mut dyn Positions,
        slot: u32,
        rules: Option<Rules>,
    ) -> Result<(), OrderError> {
        let is_last = rules.as_ref().is_some_and(|rules| rules.rank == Rank::Last);
        let mut is_acyclic = true;
        if let Some(rules) = rules {
            self.append_below = 0;
            is_acyclic = self.order.get_or_insert_default().add(slot, rules)?;
        }
        if let Some(order) = self.order.as_mut().filter(|order| order.is_stale()) {
            if !is_acyclic || order.take_turn_to_sort(self.keys.len()) {
                self.sort(row, Some(slot))?;
            } else if self.tail != 0 {
                // It waits at the end for the next sort, and the tail still starts where it did.
                self.tail += 1;
            }
        } else if is_last {
            self.tail += 1;
        } else if self.tail != 0 {
            self.take_from_gap(row, slot);
        }
        Ok(())
    }

    /// Makes the row ready for the first emit after a change.
    pub(crate) fn prepare_emit(&mut self, row: &mut dyn Positions) {
        let Some(order) = &mut self.order else { return };
        order.note_emit();
        if order.is_stale() {
            let sorted = self.sort(row, None);
            debug_assert!(sorted.is_ok(), "a cycle is refused at its connect");
        } else if self.gap != 0 {
            row.set_run(row.len() - self.tail - self.gap, self.gap);
        }
    }

    /// Puts the row in the order of the rules. A `newcomer` is a vacancy at the end for now.
    fn sort(&mut self, row: &mut dyn Positions, newcomer: Option<u32>) -> Result<(), OrderError> {
        let others = (0..row.len()).filter_map(|position| row.slot_at(position));
        let slots: Vec<u32> = others.chain(newcomer).collect();
        let arrangement = self.order.get_or_insert_default().arrange(&slots)?;
        row.resize(row.len() + 1);
        for (target, &index) in arrangement.indices.iter().enumerate() {
            let slot = slots[index];
            let from = self.keys.position_of_taken(slot);
            row.swap(from, target);
            self.note_position(row, from);
            self.keys.place(slot, target);
        }
        row.resize(slots.len());
        (self.gap, self.tail, self.has_long_run) = (0, arrangement.tail, false);
        Ok(())
    }

    /// Places a listener just ahead of the tail. Opening a gap as long as the tail keeps these
    /// inserts amortised O(1).
    fn take_from_gap(&mut self, row: &mut dyn Positions, slot: u32) {
        let (tail_start, end) = (row.len() - self.tail, row.len());
        self.keys.place(slot, tail_start - self.gap);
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
            self.keys.place(slot, position);
        }
    }

    /// Forgets a listener. Returns whether so few are left that the row should shrink.
    #[inline]
    pub(crate) fn release(&mut self, slot: u32) -> bool {
        if let Some(order) = &mut self.order {
            order.remove(slot);
        }
        let has_shrunk = self.keys.release(slot);
        if has_shrunk {
            // The threshold was set for a far longer list, and would let expired listeners pile up.
            self.set_sweep_at(0);
            self.forget_departed_observers();
        }
        has_shrunk
    }

    /// Releases a listener if it ends a row of this length, and no more is to do than to pop its entry.
    #[inline]
    pub(crate) fn try_release_last(&mut self, key: Key, len: usize) -> bool {
        self.order.is_none() && self.keys.len() == len && self.keys.try_release_last(key)
    }

    /// Joins the vacancy that a removal has just left with the runs beside it.
    pub(crate) fn note_vacancy(&mut self, row: &mut impl Positions, position: usize) {
        if row.len() <= SHORT_RUN {
            return;
        }
        let tail_start = row.len() - self.tail;
        let (mut start, mut end) = (position, position + 1);
        if start != 0 && start != tail_start {
            start -= row.run_at(start - 1);
        }
        if end != row.len() && end != tail_start - self.gap {
            end += row.run_at(end);
        }
        row.set_run(start, end - start);
        row.set_run(end - 1, end - start);
        self.has_long_run |= end - start > SHORT_RUN;
    }

    /// Whether an emit can simply walk the row: it has no long run to skip, and no observers.
    pub(crate) fn is_plain(&self) -> bool {
        !self.has_long_run && self.observers.is_empty()
    }

    pub(crate) fn add_observer(&mut self, key: Key) {
        if self.observers.len() == self.observers.capacity() {
            self.forget_departed_observers();
            // Room for as many again keeps these passes amortised O(1).
            self.observers.reserve(self.observers.len());
        }
        self.observers.push(key);
    }

    #[cold]
    fn forget_departed_observers(&mut self) {
        self.observers.retain(|key| self.keys.position(*key).is_some());
        self.observers.shrink_to(4 * self.observers.len());
    }

    /// The positions of the observers that are left, in running order.
    pub(crate) fn observer_positions(&mut self) -> Vec<u32> {
        self.forget_departed_observers();
        let positions = self.observers.iter().map(|key| self.keys.position_of_taken(key.slot));
        let mut positions: Vec<u32> = positions.map(|position| position as u32).collect();
        positions.sort_unstable();
        positions
    }

    /// Whether the last entry can leave without a vacancy in its place.
    #[inline]
    pub(crate) fn has_no_tail(&self) -> bool {
        self.tail == 0
    }

    /// Whether a row of this length has so many vacancies that closing them is amortised O(1).
    #[inline]
    pub(crate) fn is_sparse(&self, len: usize) -> bool {
        // Most rows have no vacancy, which the first test finds sooner.
        len != self.len() && len - self.len() - self.gap > self.len() / 2
    }

    pub(crate) fn compact(&mut self, row: &mut dyn Positions) {
        let tail_start = row.len() - self.tail;
        let (mut kept, mut tail) = (0, 0);
        for position in 0..row.len() {
            if let Some(slot) = row.slot_at(position) {
                row.swap(kept, position);
                self.keys.place(slot, kept);
                kept += 1;
                tail += usize::from(position >= tail_start);
            }
        }
        row.resize(kept);
        (self.gap, self.tail, self.has_long_run) = (0, tail, false);
        self.set_sweep_at(self.sweep_at.min(2 * kept));
    }

    /// Forgets every listener. The table of keys stays, since old keys must not match later listeners.
    pub(crate) fn clear(&mut self, row: &dyn Positions) {
        let mut keys = std::mem::replace(&mut self.keys, Keys::new(0));
        (0..row.len()).filter_map(|at| row.slot_at(at)).for_each(|slot| _ = keys.release(slot));
        *self = Self { keys, ..Self::new(0) };
    }
}

#[cfg(test)]
mod tests;
