//! Stable keys for listeners whose positions in the list change.

/// Names one listener of one list, for ever.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Key {
    pub(crate) seat: u32,
    generation: u32,
}

impl Key {
    /// The key of no listener.
    pub(crate) const NONE: Self = Self { seat: NO_SEAT, generation: 0 };
}

/// The seat of no listener, which also ends the free list.
const NO_SEAT: u32 = u32::MAX;

struct Seat {
    /// Counts its releases, so that a key matches one tenancy only.
    generation: u32,
    /// The listener's position while taken; else the next free seat.
    link: u32,
}

/// Maps keys to positions in constant time.
pub(crate) struct Seats {
    seats: Vec<Seat>,
    free: u32,
}

impl Seats {
    pub(crate) const fn new() -> Self {
        Self { seats: Vec::new(), free: NO_SEAT }
    }

    #[inline]
    pub(crate) fn take(&mut self) -> Key {
        if self.free == NO_SEAT {
            self.add_seat();
        }
        let index = self.free;
        let seat = &self.seats[index as usize];
        self.free = seat.link;
        Key { seat: index, generation: seat.generation }
    }

    #[cold]
    fn add_seat(&mut self) {
        // Positions count gaps too, and must fit the same 32 bits.
        assert!(self.seats.len() < 1 << 30, "a signal holds at most 2^30 listeners");
        self.free = self.seats.len() as u32;
        reserve_gently(&mut self.seats);
        self.seats.push(Seat { generation: 0, link: NO_SEAT });
    }

    #[inline]
    pub(crate) fn release(&mut self, index: u32) {
        let seat = &mut self.seats[index as usize];
        seat.generation += 1;
        // A seat that has used up its generations retires, so no old key can match again.
        if seat.generation != u32::MAX {
            seat.link = self.free;
            self.free = index;
        }
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        let seat = self.seats.get(key.seat as usize)?;
        (seat.generation == key.generation).then_some(seat.link as usize)
    }

    pub(crate) fn position_of_taken(&self, index: u32) -> usize {
        self.seats[index as usize].link as usize
    }

    #[inline]
    pub(crate) fn place(&mut self, index: u32, position: usize) {
        self.seats[index as usize].link = position as u32;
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
    fn a_seat_retires_before_its_generation_repeats() {
        let mut seats = Seats::new();
        let first = seats.take();
        seats.seats[0].generation = u32::MAX - 1;
        seats.release(first.seat);

        let second = seats.take();
        assert_ne!(second.seat, first.seat);
        assert_eq!(seats.position(first), None);
    }
}
