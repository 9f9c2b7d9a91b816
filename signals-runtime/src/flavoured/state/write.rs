//! Setting a state: the store, the marks on its dependants, and the request for a delivery.

use std::any::type_name;
use std::mem;

use super::graph::Change;
use super::primitives::{Guard, Ptr, current_thread};
use super::shared::{Inner, Shared, Stale};
use crate::delivery::batch::{self, BatchId};
use crate::delivery::{self, running};
use crate::platform::unwind::FirstPanic;

impl<T> Shared<T> {
    /// Locks once no `update` is running.
    #[inline]
    #[track_caller]
    fn lock_to_write(&self) -> Guard<'_, Inner<T>> {
        let mut inner = self.lock();
        while let Some(extras) = &inner.extras
            && let Some(updater) = extras.updater
        {
            if updater == current_thread() {
                drop(inner);
                panic!(
                    "a state was set from inside its own `update`; change the closure's `&mut {}` instead",
                    type_name::<T>()
                );
            }
            inner = self.writers.sleep(inner);
        }
        inner
    }

    #[track_caller]
    pub(super) fn set_silently(&self, value: T) {
        let mut inner = self.lock_to_write();
        if inner.owner_is_gone {
            // Before `value`, whose destructor is the user's code.
            return drop(inner);
        }
        inner = self.refuse_inside_function(inner);
        let _stale = inner.store(value);
        let _marked = inner.mark(Change::Silent);
        drop(inner);
    }

    /// Panics if a computed value's function is setting a state that anybody observes.
    #[inline]
    #[track_caller]
    fn refuse_inside_function<'a>(&self, mut inner: Guard<'a, Inner<T>>) -> Guard<'a, Inner<T>> {
        if running::is_any() && (inner.has_dependants() || self.changes.signal().has_listeners()) {
            drop(inner);
            running::refuse_change("a state", type_name::<T>());
        }
        inner
    }
}

impl<T: 'static> Shared<T> {
    #[inline]
    #[track_caller]
    pub(crate) fn set(self: &Ptr<Self>, value: T) {
        self.publish(self.lock_to_write(), |inner| inner.store(value));
    }

    #[track_caller]
    pub(crate) fn set_if_changed(self: &Ptr<Self>, value: T) -> bool
    where
        T: PartialEq,
    {
        let Some((inner, compared)) = self.lock_if_unequal(&value) else { return false };
        let is_stored = self.publish(inner, |inner| inner.store(value));
        drop(compared);
        is_stored
    }

    /// Does [`Self::set_if_changed`] with a value that may have other owners.
    pub(crate) fn share_if_changed(self: &Ptr<Self>, value: Ptr<T>)
    where
        T: PartialEq,
    {
        if let Some((inner, _compared)) = self.lock_if_unequal(&value) {
            self.publish(inner, |inner| inner.store_shared(value));
        }
    }

    /// Locks to write unless the value equals `other`, and also returns the value.
    #[track_caller]
    fn lock_if_unequal(&self, other: &T) -> Option<(Guard<'_, Inner<T>>, Ptr<T>)>
    where
        T: PartialEq,
    {
        let mut compared = Ptr::clone(&self.lock_to_write().value);
        // `eq` is the user's code, so it runs unlocked, and again if another thread got in.
        while *compared != *other {
            let inner = self.lock_to_write();
            if Ptr::ptr_eq(&inner.value, &compared) {
                return Some((inner, compared));
            }
            let newer = Ptr::clone(&inner.value);
            drop(inner);
            compared = newer;
        }
        None
    }

    /// Also tells whether the value was stored.
    #[track_caller]
    pub(crate) fn update<R>(self: &Ptr<Self>, change: impl FnOnce(&mut T) -> R) -> (R, bool)
    where
        T: Clone,
    {
        let mut inner = self.lock_to_write();
        inner.extras().updater = Some(current_thread());
        let snapshot = Ptr::clone(&inner.value);
        drop(inner);

        let turn = WriteTurn(self);
        let mut copy = T::clone(&snapshot);
        drop(snapshot);
        let result = change(&mut copy);
        (result, self.publish(turn.end(), |inner| inner.store(copy)))
    }

    /// Stores a value and sees to its delivery, unless the owner is gone and it might get none.
    #[inline]
    #[track_caller]
    fn publish<'a>(
        self: &'a Ptr<Self>,
        inner: Guard<'a, Inner<T>>,
        store: impl FnOnce(&mut Inner<T>) -> Stale<T>,
    ) -> bool {
        if inner.owner_is_gone {
            // Before `store`, which owns a value whose destructor is the user's code.
            drop(inner);
            return false;
        }
        let mut inner = self.refuse_inside_function(inner);
        let stale = store(&mut inner);
        inner.is_undelivered = true;
        let mut panic = FirstPanic::default();
        if inner.has_dependants() {
            self.notify_with_dependants(inner, stale, &mut panic);
        } else {
            self.notify(inner, &mut panic);
            panic.run(|| drop(stale));
        }
        panic.resume();
        true
    }

    /// Marks every dependant before any listener runs, and delivers them after this state.
    #[inline(never)]
    fn notify_with_dependants<'a>(
        self: &'a Ptr<Self>,
        inner: Guard<'a, Inner<T>>,
        stale: Stale<T>,
        panic: &mut FirstPanic,
    ) {
        let marked = inner.mark(Change::Told);
        delivery::scope(panic, |panic| {
            self.notify(inner, panic);
            panic.run(|| drop((marked, stale)));
        });
    }

    #[inline]
    fn notify<'a>(self: &'a Ptr<Self>, inner: Guard<'a, Inner<T>>, panic: &mut FirstPanic) {
        match batch::current() {
            Some(batch) => self.hold(inner, batch),
            None => self.request_delivery(inner, panic),
        }
    }

    fn hold(self: &Ptr<Self>, mut inner: Guard<'_, Inner<T>>, batch: BatchId) {
        if !inner.extras().held_by.insert(batch) {
            return;
        }
        let this = Ptr::clone(self);
        batch::hold(Box::new(move || {
            let mut panic = FirstPanic::default();
            let mut inner = this.lock();
            inner.extras().held_by.remove(batch);
            if inner.is_undelivered {
                this.request_delivery(inner, &mut panic);
            }
            panic.resume();
        }));
    }
}

/// An `update`'s turn to write, which also ends if its closure panics.
struct WriteTurn<'a, T>(&'a Shared<T>);

impl<'a, T> WriteTurn<'a, T> {
    /// Ends the turn, and keeps the lock so that no other writer gets in first.
    fn end(self) -> Guard<'a, Inner<T>> {
        mem::ManuallyDrop::new(self).release()
    }

    fn release(&self) -> Guard<'a, Inner<T>> {
        let mut inner = self.0.lock();
        inner.extras().updater = None;
        self.0.writers.wake_all(&inner);
        inner
    }
}

impl<T> Drop for WriteTurn<'_, T> {
    fn drop(&mut self) {
        drop(self.release());
    }
}
