//! Where a list's entries are while emits read them.
//!
//! The first emit after a change moves the entries from the store into a lane. Later emits only
//! pin that lane. A change moves them back, or copies them if the lane is pinned; the lane is then
//! *stale* until its last emit ends, and new emits use the next lane of the chain.
//!
//! A lane is changed only under the list's lock. An emit pins a lane and checks that it is open
//! without taking the lock.

use std::ops::Deref;

use super::entry;
use super::listener::Listener;
use super::primitives::{Counter, Lazy, Spread, SpreadPin, fence, fence_after_unpin};
use crate::shape::Shape;

pub(crate) type Entry<S> = entry::Entry<dyn Listener<S>>;
pub(crate) type Entries<S> = Vec<Entry<S>>;

pub(crate) struct Lane<S: Shape> {
    pub(crate) index: u32,
    state: Counter,
    entries: Spread<Entries<S>>,
    next: Lazy<Box<Self>>,
}

const FREE: u32 = 0;
const OPEN: u32 = 1;
const STALE: u32 = 2;

impl<S: Shape> Lane<S> {
    pub(crate) fn new(index: u32) -> Self {
        let entries = Spread::new(Vec::new());
        Self { index, state: Counter::new(FREE), entries, next: Lazy::new() }
    }

    fn next(&self) -> &Self {
        self.next.get_or_init(|| Box::new(Self::new(self.index + 1)))
    }

    pub(crate) fn nth(&self, index: u32) -> &Self {
        let mut lane = self;
        while lane.index != index {
            lane = lane.next();
        }
        lane
    }

    /// The listener of an entry, unless it is a vacancy. `self` is the first lane.
    #[inline]
    pub(crate) fn find<'a>(&'a self, entry: &'a Entry<S>) -> Option<Found<'a, S>> {
        if let Some(listener) = entry.held() {
            return Some(Found::Held(listener));
        }
        let (lane, position) = entry.lender()?;
        Some(Found::Lent(self.nth(lane).peek(), position))
    }

    /// Whether it holds the list's present entries.
    #[inline]
    pub(crate) fn is_open(&self) -> bool {
        self.state.get() == OPEN
    }

    /// Pins whatever the lane holds. Ask [`Self::is_open`] once it is pinned, and
    /// [`Self::is_open_after_unpin`] at the end.
    #[inline]
    pub(crate) fn try_pin(&self) -> Option<SpreadPin<'_, Entries<S>>> {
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
    pub(crate) fn peek(&self) -> SpreadPin<'_, Entries<S>> {
        self.try_pin().expect("lanes are changed only under the list's lock")
    }

    /// Moves the entries into the first free lane from here on, and returns that.
    pub(crate) fn open(&self, entries: &mut Entries<S>) -> &Self {
        let mut lane = self;
        loop {
            if lane.state.get() == FREE && lane.entries.try_swap(entries) {
                lane.state.set(OPEN);
                return lane;
            }
            lane = lane.next();
        }
    }

    /// Closes an open lane, and returns its entries or a copy of them.
    pub(crate) fn take_back(&self) -> Entries<S> {
        self.state.set(STALE);
        fence();
        if let Some(entries) = self.try_free() {
            return entries;
        }
        let pinned = self.peek();
        let mut copy = Vec::with_capacity(pinned.len());
        for position in 0..pinned.len() {
            copy.push(pinned[position].share(self.index, position as u32));
        }
        copy
    }

    /// Frees a closed lane unless it is pinned, and returns what it held.
    pub(crate) fn try_free(&self) -> Option<Entries<S>> {
        let mut entries = Vec::new();
        if self.is_open() || !self.entries.try_swap(&mut entries) {
            return None;
        }
        self.state.set(FREE);
        Some(entries)
    }
}

/// A listener, in its entry or in the lane that lent it.
pub(crate) enum Found<'a, S: Shape> {
    Held(&'a (dyn Listener<S> + 'static)),
    Lent(SpreadPin<'a, Entries<S>>, u32),
}

impl<S: Shape> Deref for Found<'_, S> {
    type Target = dyn Listener<S>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        match self {
            Self::Held(listener) => *listener,
            Self::Lent(lender, position) => {
                lender[*position as usize].held().expect("a loan points to the owning entry")
            }
        }
    }
}
