//! Where a list's entries are while emits read them.
//!
//! The first emit after a change moves the entries from the store into a lane. Later emits only
//! pin that lane. A change closes the lane and moves them back. A lane that is pinned when it is
//! closed is *stale* until its last emit ends. A change that cannot wait for that works on a copy,
//! and new emits use another lane.
//!
//! A lane is changed only under the list's lock. An emit pins a lane and checks that it is open
//! without taking the lock.

use std::ops::Deref;

use super::entry;
use super::listener::Listener;
use super::primitives::{
    Counter, Lazy, Pinnable, Pinned, Spread, SpreadPin, fence, fence_after_unpin,
};
use crate::shape::Shape;

pub(crate) type Entry<S> = entry::Entry<dyn Listener<S>>;
pub(crate) type Entries<S> = Vec<Entry<S>>;

// The entries come first for the reason given at `List`.
#[repr(C)]
pub(crate) struct Lane<S: Shape> {
    entries: Spread<Entries<S>>,
    pub(crate) index: u32,
    state: Counter,
    /// The positions, in order, of the listeners that only observe. Most lists never have any.
    observers: Lazy<Box<Pinnable<Vec<u32>>>>,
    /// The other lanes, which only the first lane holds.
    others: Lazy<Box<Chunks<S>>>,
}

/// Chunk `n` has the lanes from 2^n up to 2^(n + 1), so that any lane is found in constant time.
type Chunks<S> = [Lazy<Box<[Lane<S>]>>; u32::BITS as usize];

const FREE: u32 = 0;
const OPEN: u32 = 1;
const STALE: u32 = 2;

impl<S: Shape> Lane<S> {
    pub(crate) fn new(index: u32) -> Self {
        let entries = Spread::new(Vec::new());
        let (observers, others) = (Lazy::new(), Lazy::new());
        Self { index, state: Counter::new(FREE), entries, observers, others }
    }

    /// The lane with this index. `self` is the first lane.
    pub(crate) fn nth(&self, index: u32) -> &Self {
        let Some(chunk) = index.checked_ilog2() else { return self };
        let chunks = self.others.get_or_init(|| Box::new(std::array::from_fn(|_| Lazy::new())));
        let first = 1 << chunk;
        let make = || (first..2 * first).map(Self::new).collect();
        &chunks[chunk as usize].get_or_init(make)[(index - first) as usize]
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
    /// [`Self::is_open_after_unpin`] at the end. If it fails, take the list's lock.
    #[inline]
    pub(crate) fn try_pin(&self) -> Option<SpreadPin<'_, Entries<S>>> {
        self.entries.try_pin()
    }

    /// A quicker [`Self::try_pin`], which fails or shows no entries if threads contend.
    #[inline]
    pub(crate) fn try_pin_uncontended(&self) -> Option<impl Deref<Target = Entries<S>>> {
        self.entries.try_pin_uncontended()
    }

    /// If this is false, the caller's pin may have been the last, and it must vacate the lane.
    #[inline]
    pub(crate) fn is_open_after_unpin(&self) -> bool {
        // This pairs with the fence in `close`: either that saw no pin, or this sees it stale.
        fence_after_unpin();
        self.is_open()
    }

    /// Pins the lane. The caller holds the list's lock or another pin, so this cannot fail.
    pub(crate) fn peek(&self) -> SpreadPin<'_, Entries<S>> {
        self.entries.peek().expect("lanes are changed only under the list's lock")
    }

    /// Gives contending threads counts of their own, and tells whether they have them. The caller
    /// holds the list's lock.
    #[inline]
    pub(crate) fn spread_if_contended(&self) -> bool {
        self.entries.spread_if_contended();
        self.entries.has_shards()
    }

    /// The positions of the observers among the entries that the caller has pinned.
    #[inline]
    pub(crate) fn observers(&self) -> Option<Pinned<'_, Vec<u32>>> {
        self.observers.get()?.try_pin()
    }

    /// Moves the entries into the first free lane, and returns that. `self` is the first lane.
    pub(crate) fn open(&self, entries: &mut Entries<S>, observers: Vec<u32>) -> &Self {
        let mut lane = self;
        while lane.state.get() != FREE || !lane.entries.try_swap(entries) {
            lane = self.nth(lane.index + 1);
        }
        if !observers.is_empty() || lane.observers.get().is_some() {
            let place = lane.observers.get_or_init(|| Box::new(Pinnable::new(Vec::new())));
            *place.try_change().expect("no emit reads a free lane") = observers;
        }
        lane.state.set(OPEN);
        lane
    }

    /// Closes an open lane, and returns its entries unless it is pinned.
    pub(crate) fn close(&self) -> Option<Entries<S>> {
        self.state.set(STALE);
        fence();
        self.try_free()
    }

    /// A copy of the entries of a stale lane.
    pub(crate) fn copy(&self) -> Entries<S> {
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
