//! A thread's spare buffer, so that a walk over a graph need not allocate.

use std::cell::Cell;

/// A larger buffer is freed, since its walk has paid for allocating it.
const MAX_KEPT: usize = 256;

/// Holds an empty `Vec` between two uses.
pub(crate) struct Spare<T>(Cell<Vec<T>>);

impl<T> Spare<T> {
    pub(crate) const fn new() -> Self {
        Self(Cell::new(Vec::new()))
    }

    #[inline]
    pub(crate) fn take(&self) -> Vec<T> {
        self.0.take()
    }

    /// Keeps a buffer, which must be empty.
    #[inline]
    pub(crate) fn keep(&self, buffer: Vec<T>) {
        if buffer.capacity() <= MAX_KEPT {
            self.0.set(buffer);
        }
    }
}
