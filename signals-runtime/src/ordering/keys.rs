//! Stable keys for listeners whose positions in the list change.

/// Names one listener of one list, for ever.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key {
    pub(crate) slot: u32,
    generation: u32,
}

impl Key {
    /// The key of no listener.
    pub(crate) const NONE: Self = Self { slot: NO_SLOT, generation: 0 };
}

/// The slot of no listener, which also ends the free list.
const NO_SLOT: u32 = u32::MAX;

struct Slot {
    /// Counts its releases, so that a key matches one tenancy only.
    generation: u32,
    /// The listener's position while taken; else the next free slot.
    link: u32,
}

/// Maps keys to positions in constant time.
pub(crate) struct Keys {
    slots: Vec<Slot>,
    free: u32,
}

impl Keys {
    pub(crate) const fn new() -> Self {
        Self { slots: Vec::new(), free: NO_SLOT }
    }

    #[inline]
    pub(crate) fn take(&mut self) -> Key {
        if self.free == NO_SLOT {
            self.add_slot();
        }
        let index = self.free;
        let slot = &self.slots[index as usize];
        self.free = slot.link;
        Key { slot: index, generation: slot.generation }
    }

    #[cold]
    fn add_slot(&mut self) {
        // Positions count gaps too, and must fit the same 32 bits.
        assert!(self.slots.len() < 1 << 30, "a signal holds at most 2^30 listeners");
        self.free = self.slots.len() as u32;
        reserve_gently(&mut self.slots);
        self.slots.push(Slot { generation: 0, link: NO_SLOT });
    }

    #[inline]
    pub(crate) fn release(&mut self, index: u32) {
        let slot = &mut self.slots[index as usize];
        slot.generation += 1;
        // A slot that has used up its generations retires, so no old key can match again.
        if slot.generation != u32::MAX {
            slot.link = self.free;
            self.free = index;
        }
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        let slot = self.slots.get(key.slot as usize)?;
        (slot.generation == key.generation).then_some(slot.link as usize)
    }

    pub(crate) fn position_of_taken(&self, index: u32) -> usize {
        self.slots[index as usize].link as usize
    }

    #[inline]
    pub(crate) fn place(&mut self, index: u32, position: usize) {
        self.slots[index as usize].link = position as u32;
    }
}

/// Makes room for one more item. Growing by a quarter, not by doubling, keeps the
/// bytes per listener low and is still amortised O(1).
#[inline]
pub(crate) fn reserve_gently<T>(items: &mut Vec<T>) {
    if items.len() == items.capacity() {
        items.reserve_exact(items.len() / 4 + 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slot_retires_before_its_generation_repeats() {
        let mut slots = Keys::new();
        let first = slots.take();
        slots.slots[0].generation = u32::MAX - 1;
        slots.release(first.slot);

        let second = slots.take();
        assert_ne!(second.slot, first.slot);
        assert_eq!(slots.position(first), None);
    }
}
