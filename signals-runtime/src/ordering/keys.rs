//! Stable keys for listeners whose positions in the list change.

use std::collections::BTreeMap;

/// Names one listener of one list, for ever.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key {
    pub(crate) slot: u32,
    generation: u32,
}

impl Key {
    /// The key of no listener.
    pub(crate) const NONE: Self = Self { slot: NO_SLOT, generation: 0 };

    /// The key of the first slot in this generation.
    #[inline]
    pub(super) fn first(generation: u32) -> Self {
        Self { slot: 0, generation }
    }
}

/// The slot of no listener, which also ends the free list.
const NO_SLOT: u32 = u32::MAX;

/// A table of this many slots never shrinks, so a load that swings within it never reallocates.
const KEPT_SLOTS: usize = 1024;

/// A slot of this generation or later is never cut off, since new slots would start from its
/// generation and soon retire.
const LATE_GENERATION: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Slot {
    /// Grows with each release, so that a key does not match the slot's next listener.
    generation: u32,
    /// The listener's position while the slot is taken, and the next free slot while it is free.
    value: u32,
}

impl Slot {
    /// Puts this slot, which has this index, at the head of the free list.
    #[inline]
    fn release(&mut self, index: u32, free: &mut u32) {
        self.generation += 1;
        // A slot that has used up its generations retires, so no old key can match again.
        if self.generation != u32::MAX {
            self.value = std::mem::replace(free, index);
        }
    }
}

/// Maps keys to positions. Its memory follows the number of keys that are taken.
pub(crate) struct Keys {
    slots: Vec<Slot>,
    free: u32,
    /// The generation of a new slot. It is later than that of any released key beyond `slots`.
    first_generation: u32,
    len: usize,
    /// The table shrinks when fewer keys than this are taken.
    shrink_below: usize,
    /// The taken slots beyond `slots`, so that a few survivors of a burst do not keep it long.
    overflow: BTreeMap<u32, Slot>,
}

impl Keys {
    pub(crate) const fn new(first_generation: u32) -> Self {
        Self {
            slots: Vec::new(),
            free: NO_SLOT,
            first_generation,
            len: 0,
            shrink_below: 0,
            overflow: BTreeMap::new(),
        }
    }

    /// How many keys are taken.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn take(&mut self) -> Key {
        loop {
            let index = self.free;
            if let Some(slot) = self.slots.get(index as usize) {
                self.free = slot.value;
                self.len += 1;
                return Key { slot: index, generation: slot.generation };
            }
            self.add_slot();
        }
    }

    /// Adds a free slot, or moves a taken one back from the overflow.
    #[cold]
    fn add_slot(&mut self) {
        // Positions count vacancies too, and must fit the same 32 bits.
        assert!(self.slots.len() < 1 << 30, "a signal holds at most 2^30 listeners");
        let index = self.slots.len() as u32;
        let slot = self.overflow.remove(&index).unwrap_or_else(|| {
            self.free = index;
            Slot { generation: self.first_generation, value: NO_SLOT }
        });
        reserve_gently(&mut self.slots);
        self.slots.push(slot);
        self.shrink_below = self.sparse_len();
    }

    fn sparse_len(&self) -> usize {
        if self.slots.len() > KEPT_SLOTS { self.slots.len() / 8 } else { 0 }
    }

    /// Frees a taken slot. Returns whether the table shrank, for a caller that has more to shrink.
    #[inline]
    pub(crate) fn release(&mut self, index: u32) -> bool {
        if let Some(slot) = self.slots.get_mut(index as usize) {
            slot.release(index, &mut self.free);
        } else {
            self.release_from_overflow(index);
        }
        self.len -= 1;
        let is_sparse = self.len < self.shrink_below;
        if is_sparse {
            self.shrink();
        }
        is_sparse
    }

    /// Frees the key's slot if its position is the number of the other keys, and no shrink is due.
    #[inline]
    pub(crate) fn try_release_last(&mut self, key: Key) -> bool {
        if let Some(slot) = self.slots.get_mut(key.slot as usize)
            && slot.generation == key.generation
            && slot.value as usize + 1 == self.len
            && self.len > self.shrink_below
        {
            slot.release(key.slot, &mut self.free);
            self.len -= 1;
            return true;
        }
        false
    }

    #[cold]
    fn release_from_overflow(&mut self, index: u32) {
        let slot = self.overflow.remove(&index).expect("the slot is taken");
        self.first_generation = self.first_generation.max(slot.generation + 1);
    }

    /// Cuts the table to twice the number of keys. The releases since it was full pay for this.
    #[cold]
    fn shrink(&mut self) {
        let last_late = self.slots.iter().rposition(|slot| slot.generation >= LATE_GENERATION);
        let kept = KEPT_SLOTS.max(2 * self.len).max(last_late.map_or(0, |index| index + 1));

        let mut is_free = vec![false; self.slots.len()];
        while let Some(slot) = self.slots.get(self.free as usize) {
            is_free[self.free as usize] = true;
            self.free = slot.value;
        }
        for (index, slot) in self.slots.iter_mut().enumerate().rev() {
            match (index < kept, is_free[index]) {
                (true, true) => slot.value = std::mem::replace(&mut self.free, index as u32),
                (true, false) => {}
                (false, true) => self.first_generation = self.first_generation.max(slot.generation),
                (false, false) => _ = self.overflow.insert(index as u32, *slot),
            }
        }
        self.slots.truncate(kept);
        self.slots.shrink_to_fit();
        self.shrink_below = self.sparse_len().min(self.len / 2);
    }

    #[inline]
    fn slot(&self, index: u32) -> Option<&Slot> {
        self.slots.get(index as usize).or_else(|| self.slot_in_overflow(index))
    }

    #[cold]
    #[inline(never)]
    fn slot_in_overflow(&self, index: u32) -> Option<&Slot> {
        self.overflow.get(&index)
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        let slot = self.slot(key.slot)?;
        (slot.generation == key.generation).then_some(slot.value as usize)
    }

    pub(crate) fn position_of_taken(&self, index: u32) -> usize {
        self.slot(index).expect("the slot is taken").value as usize
    }

    #[inline]
    pub(crate) fn place(&mut self, index: u32, position: usize) {
        match self.slots.get_mut(index as usize) {
            Some(slot) => slot.value = position as u32,
            None => self.place_in_overflow(index, position),
        }
    }

    #[cold]
    fn place_in_overflow(&mut self, index: u32, position: usize) {
        self.overflow.get_mut(&index).expect("the slot is taken").value = position as u32;
    }
}

/// Makes room for one more item. Growing by a quarter, not by doubling, keeps the
/// bytes per listener low and is still amortised O(1).
#[inline]
pub(crate) fn reserve_gently<T>(items: &mut Vec<T>) {
    if items.len() == items.capacity() {
        // Most lists never get a second item.
        items.reserve_exact(if items.is_empty() { 1 } else { items.len() / 4 + 2 });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_retires_before_its_generation_repeats() {
        let mut keys = Keys::new(0);
        let first = keys.take();
        keys.slots[0].generation = u32::MAX - 1;
        keys.release(first.slot);

        let second = keys.take();
        assert_ne!(second.slot, first.slot);
        assert_eq!(keys.position(first), None);
    }

    #[test]
    fn bursts_leave_a_short_table_in_which_only_the_survivors_match() {
        let (mut keys, mut released, mut survivors) = (Keys::new(0), Vec::new(), Vec::new());
        for size in [20_000, 30_000, 10_000, 30_000] {
            let burst: Vec<Key> = (0..size).map(|_| keys.take()).collect();
            assert!(released.iter().all(|key| keys.position(*key).is_none()));
            // Half of the earlier survivors leave too, some of them from the overflow.
            let leavers = survivors.split_off(survivors.len() / 2);
            for (n, key) in burst.into_iter().chain(leavers).enumerate() {
                if n % 1_000 == 999 {
                    survivors.push(key);
                } else {
                    keys.release(key.slot);
                    released.push(key);
                }
            }
            assert_eq!((keys.slots.capacity(), keys.len()), (KEPT_SLOTS, survivors.len()));
            survivors.iter().enumerate().for_each(|(n, key)| keys.place(key.slot, n));
            assert!(survivors.iter().enumerate().all(|(n, key)| keys.position(*key) == Some(n)));
        }
    }

    #[test]
    fn a_late_generation_does_not_pass_to_new_slots() {
        let mut keys = Keys::new(0);
        let burst: Vec<Key> = (0..20_000).map(|_| keys.take()).collect();
        keys.slots[5_000].generation = u32::MAX - 2;
        let shrinks = burst.iter().filter(|key| keys.release(key.slot)).count();
        assert_eq!((keys.slots.len(), keys.first_generation), (5_001, 1));
        assert!(shrinks < 20, "{shrinks}");
    }
}
