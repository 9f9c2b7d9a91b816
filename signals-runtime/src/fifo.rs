//! A queue that gives the memory of a burst back, and keeps what a steady load needs.

use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};

/// A buffer of up to this many bytes is always kept.
const SMALL_BYTES: usize = 4 << 10;

/// A load is remembered up to this many bytes, which bounds what an idle queue holds. Growing
/// past it takes a few allocations for a great many items.
const MAX_USUAL_BYTES: usize = 1 << 20;

/// A `VecDeque` that reviews its capacity each time the items of the last review have left.
///
/// It shrinks if it is mostly empty, and was also too large for the loads before this one. So a
/// single burst is given back at once, and a load that repeats keeps its buffer.
pub(crate) struct Fifo<T> {
    items: VecDeque<T>,
    /// The greatest length since the last review.
    peak: usize,
    /// The greatest of the earlier peaks, which fades with each review.
    usual: usize,
    pops_until_review: usize,
}

impl<T> Fifo<T> {
    const SMALL: usize = Self::items_in(SMALL_BYTES);
    const MAX_USUAL: usize = Self::items_in(MAX_USUAL_BYTES);

    const fn items_in(bytes: usize) -> usize {
        match bytes.checked_div(size_of::<T>()) {
            None => usize::MAX,
            Some(0..4) => 4,
            Some(count) => count,
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) {
        self.items.push_back(item);
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        let item = self.items.pop_front()?;
        if self.is_under_review() {
            self.count_pop();
        }
        Some(item)
    }

    #[inline]
    pub(crate) fn pop_if(&mut self, is_wanted: impl FnOnce(&T) -> bool) -> Option<T> {
        if is_wanted(self.items.front()?) { self.pop() } else { None }
    }

    #[cold]
    pub(crate) fn push_front(&mut self, item: T) {
        self.items.push_front(item);
    }

    /// Pops from this queue as if `newer` were its tail, taking all of `newer` when it runs out.
    #[inline]
    pub(crate) fn pop_or_refill<Newer: DerefMut<Target = Self>>(
        &mut self,
        newer: impl FnOnce() -> Newer,
    ) -> Option<T> {
        if self.items.is_empty() {
            let mut newer = newer();
            // A large buffer has to stay in use, or it would never be reviewed.
            if newer.len() == 1 && !self.is_under_review() {
                return newer.pop();
            }
            self.append(&mut newer);
        }
        self.pop()
    }

    /// Removes the newest items for as long as `is_unwanted` holds.
    pub(crate) fn pop_back_while(&mut self, is_unwanted: impl Fn(&T) -> bool) {
        if self.items.back().is_some_and(&is_unwanted) {
            self.remove_with(|items| {
                while items.back().is_some_and(&is_unwanted) {
                    items.pop_back();
                }
            });
        }
    }

    pub(crate) fn retain(&mut self, is_wanted: impl Fn(&T) -> bool) {
        self.remove_with(|items| items.retain(is_wanted));
    }

    /// Moves all of `newer` to the end of this queue.
    #[inline]
    pub(crate) fn append(&mut self, newer: &mut Self) {
        if self.items.is_empty() {
            std::mem::swap(self, newer);
        } else {
            newer.remove_with(|items| self.items.append(items));
        }
    }

    pub(crate) fn as_mut_slice(&mut self) -> &mut [T] {
        self.items.make_contiguous()
    }

    pub(crate) fn get_mut(&mut self, index: usize) -> Option<&mut T> {
        self.items.get_mut(index)
    }

    #[inline]
    fn is_under_review(&self) -> bool {
        self.items.capacity() > Self::SMALL || self.usual > 0
    }

    #[cold]
    fn remove_with(&mut self, remove: impl FnOnce(&mut VecDeque<T>)) {
        self.peak = self.peak.max(self.items.len());
        remove(&mut self.items);
        self.review();
    }

    #[inline]
    fn count_pop(&mut self) {
        self.peak = self.peak.max(self.items.len() + 1);
        if self.pops_until_review > 1 {
            self.pops_until_review -= 1;
        } else {
            self.review();
        }
    }

    #[cold]
    fn review(&mut self) {
        let (len, quarter) = (self.items.len(), self.items.capacity() / 4);
        self.pops_until_review = len;
        if len > quarter {
            return;
        }
        if self.usual < quarter {
            self.items.shrink_to(Self::SMALL.max(2 * len.max(self.usual)));
        }
        let peak = std::mem::take(&mut self.peak);
        let load = if peak > Self::SMALL / 2 { peak.min(Self::MAX_USUAL) } else { 0 };
        self.usual = load.max(self.usual - self.usual.div_ceil(16));
    }
}

impl<T> Default for Fifo<T> {
    fn default() -> Self {
        Self { items: VecDeque::new(), peak: 0, usual: 0, pops_until_review: 0 }
    }
}

impl<T> Deref for Fifo<T> {
    type Target = VecDeque<T>;

    #[inline]
    fn deref(&self) -> &VecDeque<T> {
        &self.items
    }
}

impl<T> From<Fifo<T>> for Vec<T> {
    fn from(queue: Fifo<T>) -> Self {
        queue.items.into()
    }
}
