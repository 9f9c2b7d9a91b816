//! Where a list's entries are while emits read them.
//!
//! The first emit after a change moves the entries from the roster into a lane. Later emits only
//! pin that lane. A change moves them back, or copies them if the lane is pinned; the lane is then
//! *stale* until its last emit ends, and new emits use the next lane of the chain.
//!
//! Only [`Lane::try_pin`] and [`Lane::is_open_after_unpin`] are called without the list's lock.

use std::mem;

use super::entry::Entry;
use super::primitives::{Lazy, Pinnable, Pinned, Word, fence, fence_after_unpin};
use crate::shape::Shape;

pub(crate) type Entries<S> = Vec<Entry<S>>;

pub(crate) struct Lane<S: Shape> {
    pub(crate) index: u32,
    state: Word,
    entries: Pinnable<Entries<S>>,
    next: Lazy<Box<Self>>,
}

const FREE: u32 = 0;
const OPEN: u32 = 1;
const STALE: u32 = 2;

impl<S: Shape> Lane<S> {
    pub(crate) fn new(index: u32) -> Self {
        let entries = Pinnable::new(Vec::new());
        Self { index, state: Word::new(FREE), entries, next: Lazy::new() }
    }

    fn next(&self) -> &Self {
        self.next.get_or_init(|| Box::new(Self::new(self.index + 1)))
    }

    pub(crate) fn nth(&self, index: u32) -> &Self {
        (0..index).fold(self, |lane, _| lane.next())
    }

    /// Whether it holds the list's present entries.
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.state.get() == OPEN
    }

    /// Pins whatever the lane holds. Ask [`Self::is_open`] once it is pinned, and
    /// [`Self::is_open_after_unpin`] at the end.
    #[inline]
    pub(crate) fn try_pin(&self) -> Option<Pinned<'_, Entries<S>>> {
        self.entries.try_pin()
    }

    /// If this is false, the caller's pin may have been the last, and it must vacate the lane.
    #[inline]
    pub(crate) fn is_open_after_unpin(&self) -> bool {
        // Pairs with the fence in `take_back`: either that saw no pin, or this sees it stale.
        fence_after_unpin();
        self.is_open()
    }

    /// Pins the lane at a time when nobody can be changing it.
    pub(crate) fn peek(&self) -> Pinned<'_, Entries<S>> {
        self.try_pin().expect("lanes are changed only under the list's lock")
    }

    /// Moves the entries into the first free lane from here on, and returns its index.
    pub(crate) fn open(&self, entries: Entries<S>) -> u32 {
        let mut lane = self;
        loop {
            if lane.state.get() == FREE
                && let Some(mut place) = lane.entries.try_change()
            {
                *place = entries;
                lane.state.set(OPEN);
                return lane.index;
            }
            lane = lane.next();
        }
    }

    /// Closes an open lane, and returns its entries or a copy of them.
    pub(crate) fn take_back(&self) -> Entries<S> {
        self.state.set(STALE);
        fence();
        self.try_free().unwrap_or_else(|| {
            let pinned = self.peek();
            pinned.iter().zip(0..).map(|(entry, at)| entry.share(self.index, at)).collect()
        })
    }

    /// Frees a closed lane unless it is pinned, and returns what it held.
    pub(crate) fn try_free(&self) -> Option<Entries<S>> {
        if self.is_open() {
            return None;
        }
        let entries = mem::take(&mut *self.entries.try_change()?);
        self.state.set(FREE);
        Some(entries)
    }
}
