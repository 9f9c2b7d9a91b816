//! The owner's side of a list.

use std::fmt;
use std::ops::{Deref, RangeBounds};

use super::observer::VecSignal;
use super::primitives::Ptr;
use super::shared::Shared;
use super::splice::{Items, Place};

/// A list that tells its listeners of each change, as one splice. Observers get its
/// [`signal`](Self::signal), to which it also derefs for `len`, `with` and the other readers.
///
/// ```
#[doc = example!(use StateVec)]
///
/// let tasks = StateVec::from(vec!["plan"]);
/// let splices = tasks.signal().record();
/// tasks.push("build");
/// tasks.set(0, "replan");
/// assert_eq!(splices.take(), [(1, vec![], vec!["build"]), (0, vec!["plan"], vec!["replan"])]);
/// ```
///
/// Like a `State`, it is not `Clone`. Hand out a [`WeakStateVec`](super::WeakStateVec) to write,
/// or a [`VecReader`](super::VecReader) to read. Items that have signals of their own go in an
/// `Rc` or an `Arc`; see [`connect_each`](VecSignal::connect_each).
///
/// # Delivery
///
/// A change is stored at once. Listeners get every splice, in order, so replaying them onto a copy
/// gives the list. A splice that is made inside a listener or a [`batch`](crate::batch), or while
/// another thread delivers, waits for its turn, so the list may be ahead of a listener. One that
/// connects meanwhile gets only the splices made after it.
///
/// A call that removes and adds nothing tells nobody. Items are never compared.
///
/// # Clones
///
/// Items are cloned for [`update`](Self::update), for a splice that waits, and for readers that
/// keep them. Changing the list while it is lent, to `with` or a listener, may copy all of it.
///
/// # Panics
///
/// - On an index or a range that is out of bounds. Nothing changes.
/// - If a listener panics, once the others have had the splice. It stays stored.
/// - If listeners keep changing the list for 1,000 rounds in a row, or reply to their own splices
///   with so many more that the backlog grows by over 250,000. Replies to anyone else's splices
///   may be of any number. The splices that still wait are told with the next change.
/// - On a change inside this list's own `update` or `retain`.
///
/// # Threads
///
/// In `sync`, each call is one step that no other writer comes between, and a listener is never
/// called twice at once. A change goes on delivering other threads' splices for as long as they
/// keep coming, and those pile up if the listeners are slower than the writers.
///
/// # Closing
///
/// Dropping the list drops its listeners and ends its streams, once they have had every splice.
pub struct StateVec<T>(VecSignal<T>);

impl<T> StateVec<T> {
    /// An empty list.
    #[must_use]
    pub fn new() -> Self {
        Vec::new().into()
    }

    /// The observers' side.
    #[inline]
    pub fn signal(&self) -> &VecSignal<T> {
        &self.0
    }

    /// Disconnects every listener. Streams end, and those listeners' queued calls are discarded.
    pub fn disconnect_all(&self) {
        self.shared.splices.disconnect_all();
    }
}

impl<T: Clone + 'static> StateVec<T> {
    /// Adds an item at the end.
    #[track_caller]
    pub fn push(&self, item: T) {
        self.shared.put(Place::End, Items::One(item));
    }

    /// Removes the last item, if there is one.
    #[track_caller]
    pub fn pop(&self) -> Option<T> {
        self.shared.take(Place::Last)
    }

    /// Adds an item before the one at `index`, which may also be the length.
    #[track_caller]
    pub fn insert(&self, index: usize, item: T) {
        self.shared.put(Place::Before(index), Items::One(item));
    }

    /// Removes the item at `index`.
    #[track_caller]
    pub fn remove(&self, index: usize) -> T {
        self.shared.take(Place::Item(index)).expect("a list is open while its owner has it")
    }

    /// Adds items at the end, as one splice.
    #[track_caller]
    pub fn extend(&self, items: impl IntoIterator<Item = T>) {
        self.shared.put(Place::End, Items::Many(items.into_iter().collect()));
    }

    /// Removes all items.
    #[track_caller]
    pub fn clear(&self) {
        self.shared.put(Place::All, Items::None);
    }

    /// Keeps the items that `is_wanted` accepts, with one splice for each run that it removes.
    ///
    /// All runs are removed before the first is told. If `is_wanted` panics, none is. Other writers
    /// wait for it, as for [`update`](Self::update).
    ///
    /// ```
    #[doc = example!(use StateVec)]
    ///
    /// let sizes = StateVec::from(vec![1, 20, 30, 4, 50]);
    /// let splices = sizes.record();
    /// sizes.retain(|size| *size < 10);
    /// assert_eq!(splices.take(), [(1, vec![20, 30], vec![]), (2, vec![50], vec![])]);
    /// ```
    #[track_caller]
    pub fn retain(&self, is_wanted: impl FnMut(&T) -> bool) {
        self.shared.retain(is_wanted);
    }

    /// Replaces the item at `index`, even with an equal one.
    #[track_caller]
    pub fn set(&self, index: usize, item: T) {
        self.shared.put(Place::Item(index), Items::One(item));
    }

    /// Changes a copy of the item at `index` and sets that. Returns what `change` returns.
    ///
    /// If `change` panics, the item stays as it was.
    ///
    /// # Threads
    ///
    /// Racing updates lose nothing: other writers wait for `change`, and readers do not. So two
    /// threads that each write to one list inside the other's `update` deadlock.
    #[track_caller]
    pub fn update<R>(&self, index: usize, change: impl FnOnce(&mut T) -> R) -> R {
        self.shared.update(index, change).expect("a list is open while its owner has it").0
    }

    /// Replaces a range with any number of items.
    #[track_caller]
    pub fn splice(&self, range: impl RangeBounds<usize>, items: impl IntoIterator<Item = T>) {
        let place = Place::Between(range.start_bound().cloned(), range.end_bound().cloned());
        self.shared.put(place, Items::Many(items.into_iter().collect()));
    }

    /// Replaces all items, as one splice.
    #[track_caller]
    pub fn replace(&self, items: Vec<T>) {
        self.shared.put(Place::All, Items::Many(items));
    }
}

impl<T> Deref for StateVec<T> {
    type Target = VecSignal<T>;

    #[inline]
    fn deref(&self) -> &VecSignal<T> {
        &self.0
    }
}

impl<T> Drop for StateVec<T> {
    fn drop(&mut self) {
        self.shared.abandon();
    }
}

impl<T> Default for StateVec<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> From<Vec<T>> for StateVec<T> {
    fn from(items: Vec<T>) -> Self {
        Self(VecSignal { shared: Ptr::new(Shared::new(items)) })
    }
}

impl<T> FromIterator<T> for StateVec<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<T: PartialEq> PartialEq for StateVec<T> {
    fn eq(&self, other: &Self) -> bool {
        self.with(|ours| other.with(|theirs| ours == theirs))
    }
}

impl<T: Eq> Eq for StateVec<T> {}

impl<T: fmt::Debug> fmt::Debug for StateVec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|items| f.debug_tuple("StateVec").field(&items).finish())
    }
}
