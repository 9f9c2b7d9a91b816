//! A handle that changes a list without owning it.

use std::fmt;
use std::ops::RangeBounds;

use super::owner::StateVec;
use super::primitives::{Ptr, Weak};
use super::shared::Shared;
use super::splice::{Items, Place};
use crate::platform::unwind::unwind_safe;

impl<T> StateVec<T> {
    /// A handle that can change this list for as long as it lives.
    pub fn downgrade(&self) -> WeakStateVec<T> {
        WeakStateVec(Ptr::downgrade(&self.shared))
    }
}

/// A handle that can change a [`StateVec`], for a listener or a thread. Once the list is dropped,
/// it does nothing, whatever the index.
///
/// ```
#[doc = example!(use {Emitter, StateVec})]
///
/// let (failed, log) = (Emitter::<fn(&str)>::new(), StateVec::new());
/// let lines = log.downgrade();
/// failed.signal().connect(move |error| lines.push(error.to_owned()));
/// failed.emit("disk full");
/// assert_eq!(log.to_vec(), ["disk full"]);
/// ```
pub struct WeakStateVec<T>(Weak<Shared<T>>);

impl<T> WeakStateVec<T> {
    /// Whether the list has been dropped.
    pub fn owner_is_gone(&self) -> bool {
        self.0.upgrade().is_none_or(|shared| shared.lock().owner_is_gone)
    }
}

impl<T: Clone + 'static> WeakStateVec<T> {
    /// Does [`StateVec::push`].
    #[track_caller]
    pub fn push(&self, item: T) {
        self.put(Place::End, Items::One(item));
    }

    /// Does [`StateVec::pop`], which gives `None` once the list is gone.
    #[track_caller]
    pub fn pop(&self) -> Option<T> {
        self.0.upgrade()?.take(Place::Last)
    }

    /// Does [`StateVec::insert`].
    #[track_caller]
    pub fn insert(&self, index: usize, item: T) {
        self.put(Place::Before(index), Items::One(item));
    }

    /// Does [`StateVec::remove`], or gives `None` once the list is gone.
    #[track_caller]
    pub fn remove(&self, index: usize) -> Option<T> {
        self.0.upgrade()?.take(Place::Item(index))
    }

    /// Does [`StateVec::extend`].
    #[track_caller]
    pub fn extend(&self, items: impl IntoIterator<Item = T>) {
        self.put(Place::End, Items::Many(items.into_iter().collect()));
    }

    /// Does [`StateVec::clear`].
    #[track_caller]
    pub fn clear(&self) {
        self.put(Place::All, Items::None);
    }

    /// Does [`StateVec::retain`].
    #[track_caller]
    pub fn retain(&self, is_wanted: impl FnMut(&T) -> bool) {
        if let Some(shared) = self.0.upgrade() {
            shared.retain(is_wanted);
        }
    }

    /// Does [`StateVec::set`].
    #[track_caller]
    pub fn set(&self, index: usize, item: T) {
        self.put(Place::Item(index), Items::One(item));
    }

    /// Does [`StateVec::update`], or gives `None` if the list is gone before `change` ends.
    #[track_caller]
    pub fn update<R>(&self, index: usize, change: impl FnOnce(&mut T) -> R) -> Option<R> {
        let (result, is_stored) = self.0.upgrade()?.update(index, change)?;
        is_stored.then_some(result)
    }

    /// Does [`StateVec::splice`].
    #[track_caller]
    pub fn splice(&self, range: impl RangeBounds<usize>, items: impl IntoIterator<Item = T>) {
        let place = Place::Between(range.start_bound().cloned(), range.end_bound().cloned());
        self.put(place, Items::Many(items.into_iter().collect()));
    }

    /// Does [`StateVec::replace`].
    #[track_caller]
    pub fn replace(&self, items: Vec<T>) {
        self.put(Place::All, Items::Many(items));
    }

    #[track_caller]
    fn put(&self, place: Place, added: Items<T>) {
        if let Some(shared) = self.0.upgrade() {
            shared.put(place, added);
        }
    }
}

unwind_safe!([T] WeakStateVec<T>);

impl<T> Clone for WeakStateVec<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> fmt::Debug for WeakStateVec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WeakStateVec").field("owner_is_gone", &self.owner_is_gone()).finish()
    }
}
