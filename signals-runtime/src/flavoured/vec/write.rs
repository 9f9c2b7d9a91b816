//! Changing a list: the store, the marks on its dependants, and the delivery.

use std::any::type_name;
use std::mem;
use std::ops::Range;

use super::graph::Change;
use super::primitives::{Guard, Ptr, current_thread};
use super::shared::{Inner, Shared};
use super::splice::{Items, Place, Splice};
use crate::delivery::{self, Scope, batch, running};
use crate::platform::hint::cold_path;
use crate::platform::unwind::FirstPanic;

/// When the listeners get a splice.
#[derive(Clone, Copy, PartialEq)]
enum Timing {
    /// There are none.
    Never,
    /// They borrow its items from the list and from the caller.
    Now,
    /// It waits, and needs items of its own.
    Later,
}

/// Whether the caller wants the items that a change removes.
#[derive(Clone, Copy, PartialEq)]
enum Removed {
    Returned,
    Dropped,
}

impl<T: Clone + 'static> Shared<T> {
    /// Puts `added` in this place.
    #[inline(always)]
    #[track_caller]
    pub(super) fn put(self: &Ptr<Self>, place: Place, added: Items<T>) {
        self.change(place, added, Removed::Dropped);
    }

    /// Removes the one item in this place.
    #[inline(always)]
    #[track_caller]
    pub(super) fn take(self: &Ptr<Self>, place: Place) -> Option<T> {
        self.change(place, Items::None, Removed::Returned)?.into_one()
    }

    /// Does [`Self::splice`], with a short path for the usual case: nothing is lent, waits or
    /// depends on the list. It is always inlined, so that the caller's kind of change is a constant.
    #[inline(always)]
    #[track_caller]
    fn change(self: &Ptr<Self>, place: Place, added: Items<T>, fate: Removed) -> Option<Items<T>> {
        let (mut inner, range) = self.locate(place)?;
        let (at, count) = (range.start, added.as_slice().len());
        if (count > 0 || !range.is_empty())
            && !inner.source.has_dependants()
            && !running::is_any()
            && self.timing(&inner) == Timing::Now
            && let Some(items) = Ptr::get_mut(&mut inner.items)
        {
            let removed = added.swap_into(items, range);
            let mut panic = FirstPanic::default();
            self.deliver_now(inner, removed.as_slice(), at..at + count, &mut panic);
            return settle(removed, fate, panic);
        }
        cold_path();
        self.splice(inner, range, added, fate)
    }

    /// Gives `None` if the owner was gone. Otherwise it also tells whether the item was stored.
    #[track_caller]
    pub(super) fn update<R>(
        self: &Ptr<Self>,
        index: usize,
        change: impl FnOnce(&mut T) -> R,
    ) -> Option<(R, bool)> {
        let (inner, range) = self.locate(Place::Item(index))?;
        let ((result, item), inner) = self.unlocked(inner, |items| {
            let mut item = items[index].clone();
            (change(&mut item), item)
        });
        Some((result, self.splice(inner, range, Items::One(item), Removed::Dropped).is_some()))
    }

    /// Removes all unwanted runs in one pass, and then tells of each.
    #[track_caller]
    pub(super) fn retain(self: &Ptr<Self>, mut is_wanted: impl FnMut(&T) -> bool) {
        let mut lent = None;
        let Some((inner, _)) = self.locate(Place::All) else { return };
        let (wanted, inner) =
            self.unlocked(inner, |items| items.iter().map(&mut is_wanted).collect::<Vec<_>>());
        if !wanted.contains(&false) {
            return;
        }
        let mut inner = self.unshare(self.refuse_inside_function(inner), &mut lent);
        if inner.owner_is_gone {
            return;
        }
        let mut runs = remove_runs(unshared(&mut inner), &wanted);
        if self.has_listeners() {
            runs.drain(..).for_each(|splice| inner.enqueue(splice));
        }
        let marked = inner.source.mark(Change::Told);
        let mut panic = FirstPanic::default();
        delivery::scope(&mut panic, |panic| {
            self.notify(inner, panic);
            panic.run(|| drop((marked, runs, lent)));
        });
        panic.resume();
    }

    /// Locks to write, and finds the place. Gives `None` if the owner is gone.
    #[inline(always)]
    #[track_caller]
    fn locate(&self, place: Place) -> Option<(Guard<'_, Inner<T>>, Range<usize>)> {
        let inner = self.lock_to_write();
        if inner.owner_is_gone {
            cold_path();
            return None;
        }
        let len = inner.items.len();
        let Some(range) = place.within(len) else {
            drop(inner);
            place.refuse(len)
        };
        Some((inner, range))
    }

    /// Stores a splice and sees to its delivery. Gives `None` if it changed nothing.
    #[inline(never)]
    #[track_caller]
    fn splice<'a>(
        self: &'a Ptr<Self>,
        inner: Guard<'a, Inner<T>>,
        range: Range<usize>,
        added: Items<T>,
        fate: Removed,
    ) -> Option<Items<T>> {
        let (at, count) = (range.start, added.as_slice().len());
        if range.is_empty() && count == 0 {
            drop(inner);
            return None;
        }
        // These are declared before the guard, so that every way out drops them after it.
        let (mut lent, mut copies) = (None, None);
        let mut inner = self.refuse_inside_function(inner);
        let timing = loop {
            inner = self.unshare(inner, &mut lent);
            let timing = self.timing(&inner);
            if timing != Timing::Later || copies.is_some() {
                break timing;
            }
            let returned = if fate == Removed::Returned { range.clone() } else { 0..0 };
            (copies, inner) = self.copy_splice(inner, returned, &added);
        };
        if inner.owner_is_gone {
            return None;
        }

        let mut removed = added.swap_into(unshared(&mut inner), range);
        let marked = inner.source.has_dependants().then(|| inner.source.mark(Change::Told));
        let mut panic = FirstPanic::default();
        delivery::scope(&mut panic, |panic| {
            if timing == Timing::Now {
                self.deliver_now(inner, removed.as_slice(), at..at + count, panic);
            } else if let Some((copy, added)) = copies.take_if(|_| timing == Timing::Later) {
                let removed =
                    if fate == Removed::Returned { copy } else { mem::replace(&mut removed, copy) };
                inner.enqueue(Splice { at, removed, added });
                self.notify(inner, panic);
            } else {
                drop(inner);
            }
            panic.run(|| drop((marked, lent, copies)));
        });
        settle(removed, fate, panic)
    }

    #[inline(always)]
    fn timing(&self, inner: &Inner<T>) -> Timing {
        if !self.has_listeners() {
            return Timing::Never;
        }
        let is_busy = inner.rounds.deliverer().is_some() | !inner.waiting.is_empty();
        if is_busy | batch::is_open() { Timing::Later } else { Timing::Now }
    }

    /// Copies what a waiting splice cannot own: the items that the caller gets, and the added ones.
    #[inline(never)]
    fn copy_splice<'a>(
        &'a self,
        inner: Guard<'a, Inner<T>>,
        returned: Range<usize>,
        added: &Items<T>,
    ) -> (Option<Copies<T>>, Guard<'a, Inner<T>>) {
        self.unlocked(inner, |items| Some((Items::from(&items[returned]), added.clone())))
    }

    /// Tells a splice that nothing is ahead of, and then those that are made meanwhile.
    #[inline(never)]
    fn deliver_now<'a>(
        &'a self,
        mut inner: Guard<'a, Inner<T>>,
        removed: &[T],
        added: Range<usize>,
        panic: &mut FirstPanic,
    ) {
        let number = inner.next_number();
        inner.rounds.request(current_thread());
        let lent = (!added.is_empty()).then(|| Ptr::clone(&inner.items));
        drop(inner);
        let (scope, at) = (Scope::open(), added.start);
        let added = lent.as_ref().map_or(&[][..], |items| &items[added]);
        self.tell(number, (&at, removed, added), panic);
        panic.run(|| drop(lent));
        delivery::deliver_rest(self, self.lock(), panic);
        scope.close(panic);
    }

    /// Panics if a computed value's function is changing a list that anybody observes.
    #[inline]
    #[track_caller]
    fn refuse_inside_function<'a>(&self, mut inner: Guard<'a, Inner<T>>) -> Guard<'a, Inner<T>> {
        if running::is_any() && (inner.source.has_dependants() || self.has_listeners()) {
            drop(inner);
            running::refuse_change("a list", type_name::<T>());
        }
        inner
    }
}

/// Ends a change. Removed items that nobody wants are dropped before a listener's panic goes on.
#[inline(always)]
fn settle<T>(mut removed: Items<T>, fate: Removed, mut panic: FirstPanic) -> Option<Items<T>> {
    if fate == Removed::Dropped {
        panic.run(|| removed = Items::None);
    }
    panic.resume();
    Some(removed)
}

/// The removed and the added items of a splice.
type Copies<T> = (Items<T>, Items<T>);

#[inline]
fn unshared<T>(inner: &mut Inner<T>) -> &mut Vec<T> {
    Ptr::get_mut(&mut inner.items).expect("the items are lent only under the lock")
}

/// Removes the items that are not `wanted`, as splices that apply one after the other.
fn remove_runs<T>(items: &mut Vec<T>, wanted: &[bool]) -> Vec<Splice<T>> {
    let mut flags = wanted.iter();
    let mut unwanted = items.extract_if(.., |_| flags.next() == Some(&false));
    let (mut at, mut splices) = (0, Vec::new());
    for run in wanted.chunk_by(bool::eq) {
        if run[0] {
            at += run.len();
        } else {
            let removed = Items::Many(unwanted.by_ref().take(run.len()).collect());
            splices.push(Splice { at, removed, added: Items::None });
        }
    }
    splices
}
