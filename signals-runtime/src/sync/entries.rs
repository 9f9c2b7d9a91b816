//! How the thread-safe flavour stores listeners: `Arc`s in a copy-on-write `Vec`.
//!
//! Each listener has its own count, so it is dropped when the emits that saw it
//! end, even if other emits overlap them for ever.

use std::ops::Deref;
use std::sync::Arc;

use super::both::list::List;
use super::both::slot::{Listener, Slot, Status};
use crate::seats::NO_SEAT;
use crate::shape::{Args, Shape};
use crate::unwind::drop_each;

pub(crate) struct Entry<S: Shape>(Arc<dyn Listener<S>>);

impl<S: Shape> Entry<S> {
    #[inline]
    pub(crate) fn new(listener: impl Listener<S> + 'static) -> Self {
        Self(Arc::new(listener))
    }
}

impl<S: Shape> Clone for Entry<S> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// Fills a gap. Calling it costs less than testing every entry for a gap.
struct Vacancy;

impl<S: Shape> super::both::slot::Handler<S> for Vacancy {
    fn call(&self, _args: Args<S>) -> Option<S::Reply> {
        None
    }
}

pub(crate) struct Entries<S: Shape> {
    pub(crate) items: Vec<Entry<S>>,
    vacancy: Option<Entry<S>>,
}

impl<S: Shape> Entries<S> {
    pub(crate) fn new() -> Self {
        Self { items: Vec::new(), vacancy: None }
    }

    /// The entries, copied first if an emit has them pinned.
    #[inline]
    pub(crate) fn edit(this: &mut Arc<Self>) -> &mut Self {
        Arc::make_mut(this)
    }

    /// Never: later emits would pin the listener again, and could keep it for ever.
    #[inline]
    pub(crate) fn defer_removal(_this: &Arc<Self>) -> bool {
        false
    }

    pub(crate) fn vacancy(&mut self) -> Entry<S> {
        let new = || Entry::new(Slot::new(Status::new(NO_SEAT), Vacancy));
        self.vacancy.get_or_insert_with(new).clone()
    }

    #[inline]
    pub(crate) fn resolve<'a>(&'a self, entry: &'a Entry<S>) -> Option<&'a dyn Listener<S>> {
        Some(&*entry.0)
    }
}

impl<S: Shape> Clone for Entries<S> {
    fn clone(&self) -> Self {
        Self { items: self.items.clone(), vacancy: self.vacancy.clone() }
    }
}

impl<S: Shape> Drop for Entries<S> {
    fn drop(&mut self) {
        drop_each(self.items.drain(..));
    }
}

/// Keeps the entries as they are for the length of an emit.
pub(crate) struct Pin<S: Shape>(Arc<Entries<S>>);

impl<S: Shape> Pin<S> {
    #[inline]
    pub(crate) fn new(list: &List<S>) -> Self {
        Self(Arc::clone(list.roster().entries()))
    }
}

impl<S: Shape> Deref for Pin<S> {
    type Target = Entries<S>;

    #[inline]
    fn deref(&self) -> &Entries<S> {
        &self.0
    }
}
