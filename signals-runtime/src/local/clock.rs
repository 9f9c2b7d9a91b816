//! The clock of the computed values of one thread. It counts the sets that had dependants.

use std::cell::Cell;

thread_local!(static NOW: Cell<u64> = const { Cell::new(1) });

/// A reading of the clock, which a node stores.
pub(crate) type Timestamp = Cell<u64>;

#[inline]
pub(crate) fn now() -> u64 {
    NOW.get()
}

/// Runs `mark` with the next time, which then becomes the present.
#[inline]
pub(crate) fn tick<R>(mark: impl FnOnce(u64) -> R) -> R {
    NOW.set(NOW.get() + 1);
    mark(NOW.get())
}
