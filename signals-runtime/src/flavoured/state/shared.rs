//! What all handles to one state share: the value, and its one delivery at a time.
//!
//! Values are shared snapshots, so that readers, listeners and destructors run outside the lock.

use std::any::type_name;
use std::mem;

use super::primitives::{Guard, Lock, Ptr, Sleepers, current_thread};
use super::signal::Emitter;
use crate::delivery::batch::{self, BatchId};
use crate::delivery::{self, Culprit, Rounds, Subject};
use crate::platform::thread::ThreadKey;
use crate::platform::unwind::{FirstPanic, unwind_safe};

named_in_thread_errors! {
    pub(crate) struct Shared<T> {
        pub(crate) changes: Emitter<fn(&T, &T)>,
        inner: Lock<Inner<T>>,
        /// Writers that wait for an `update`.
        writers: Sleepers,
    }
}

pub(crate) struct Inner<T> {
    pub(crate) value: Ptr<T>,
    pub(crate) previous: Option<Ptr<T>>,
    pub(crate) delivered: Ptr<T>,
    /// Counts the stores.
    pub(crate) version: u64,
    pub(crate) delivered_version: u64,
    is_undelivered: bool,
    pub(crate) rounds: Rounds,
    updater: Option<ThreadKey>,
    /// The batches that will release this state.
    held_by: Vec<BatchId>,
    pub(crate) owner_is_gone: bool,
}

/// A value that is no longer needed, to be dropped after the lock is released.
type Stale<T> = (Option<T>, Option<Ptr<T>>);

impl<T> Inner<T> {
    /// Stores a value, in the allocation of the previous one if nobody else has that.
    #[inline]
    fn store(&mut self, value: T) -> Stale<T> {
        self.version += 1;
        if let Some(previous) = &mut self.previous
            && let Some(reused) = Ptr::get_mut(previous)
        {
            let stale = mem::replace(reused, value);
            mem::swap(previous, &mut self.value);
            return (Some(stale), None);
        }
        (None, self.previous.replace(mem::replace(&mut self.value, Ptr::new(value))))
    }

    /// Marks the value as delivered, and returns the one that was.
    #[inline]
    fn begin_round(&mut self) -> Ptr<T> {
        self.is_undelivered = false;
        self.delivered_version = self.version;
        mem::replace(&mut self.delivered, Ptr::clone(&self.value))
    }
}

unwind_safe!([T] Shared<T>);

impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        let value = Ptr::new(value);
        let inner = Inner {
            delivered: Ptr::clone(&value),
            value,
            previous: None,
            version: 0,
            delivered_version: 0,
            is_undelivered: false,
            rounds: Rounds::default(),
            updater: None,
            held_by: Vec::new(),
            owner_is_gone: false,
        };
        Self { changes: Emitter::new(), inner: Lock::new(inner), writers: Sleepers::default() }
    }

    #[inline]
    pub(crate) fn lock(&self) -> Guard<'_, Inner<T>> {
        self.inner.lock()
    }

    #[inline]
    pub(crate) fn snapshot(&self) -> Ptr<T> {
        Ptr::clone(&self.lock().value)
    }

    /// Locks once no `update` is running.
    #[inline]
    fn lock_to_write(&self) -> Guard<'_, Inner<T>> {
        let mut inner = self.lock();
        while let Some(updater) = inner.updater {
            if updater == current_thread() {
                drop(inner);
                panic!(
                    "a state was set from inside its own `update`; change the closure's argument instead"
                );
            }
            inner = self.writers.sleep(inner);
        }
        inner
    }

    pub(crate) fn set_silently(&self, value: T) {
        let mut inner = self.lock_to_write();
        let _stale = if inner.owner_is_gone { (Some(value), None) } else { inner.store(value) };
        drop(inner);
    }

    /// The owner is gone. If listeners have a value coming, its delivery closes the state.
    pub(crate) fn abandon(&self) {
        let mut inner = self.lock();
        inner.owner_is_gone = true;
        let is_delivering_elsewhere =
            inner.rounds.deliverer().is_some_and(|id| id != current_thread());
        if !inner.is_undelivered && !is_delivering_elsewhere {
            drop(inner);
            self.changes.close();
        }
    }
}

impl<T> AsMut<Rounds> for Inner<T> {
    fn as_mut(&mut self) -> &mut Rounds {
        &mut self.rounds
    }
}

impl<T> Subject for Shared<T> {
    type Guard<'a>
        = Guard<'a, Inner<T>>
    where
        T: 'a;

    fn round<'a>(&'a self, mut inner: Self::Guard<'a>, panic: &mut FirstPanic) -> Self::Guard<'a> {
        if !inner.is_undelivered {
            return inner;
        }
        let (new, old) = (Ptr::clone(&inner.value), inner.begin_round());
        drop(inner);
        if let Some(list) = self.changes.occupied_list() {
            list.emit_to_all((&new, &old), panic);
        }
        panic.run(|| drop((new, old)));
        self.lock()
    }

    #[inline]
    fn finish<'a>(&'a self, mut inner: Self::Guard<'a>, has_settled: bool, panic: &mut FirstPanic) {
        inner.is_undelivered &= has_settled;
        let must_close = inner.owner_is_gone && !inner.is_undelivered;
        drop(inner);
        if must_close {
            panic.run(|| self.changes.close());
        }
    }

    fn culprit(&self) -> Culprit {
        let advice = "where states follow each other, use `set_if_changed` with values that equal \
                      themselves, which NaN does not";
        Culprit { kind: "a state of", type_name: type_name::<T>(), advice }
    }
}

impl<T: 'static> Shared<T> {
    #[inline]
    pub(crate) fn set(self: &Ptr<Self>, value: T) {
        self.publish(self.lock_to_write(), value);
    }

    pub(crate) fn set_if_changed(self: &Ptr<Self>, value: T) -> bool
    where
        T: PartialEq,
    {
        let mut compared = Ptr::clone(&self.lock_to_write().value);
        // `eq` is the user's code, so it runs unlocked, and again if another thread got in.
        while *compared != value {
            let inner = self.lock_to_write();
            if Ptr::ptr_eq(&inner.value, &compared) {
                return self.publish(inner, value);
            }
            let newer = Ptr::clone(&inner.value);
            drop(inner);
            compared = newer;
        }
        false
    }

    /// Also tells whether the value was stored.
    pub(crate) fn update<R>(self: &Ptr<Self>, change: impl FnOnce(&mut T) -> R) -> (R, bool)
    where
        T: Clone,
    {
        let mut inner = self.lock_to_write();
        inner.updater = Some(current_thread());
        let snapshot = Ptr::clone(&inner.value);
        drop(inner);

        let turn = Turn(self);
        let mut copy = T::clone(&snapshot);
        drop(snapshot);
        let result = change(&mut copy);
        (result, self.publish(turn.end(), copy))
    }

    /// Stores a value and sees to its delivery, unless the owner is gone and it might get none.
    #[inline]
    fn publish<'a>(self: &'a Ptr<Self>, mut inner: Guard<'a, Inner<T>>, value: T) -> bool {
        if inner.owner_is_gone {
            // Before `value`, whose destructor is the user's code.
            drop(inner);
            return false;
        }
        let stale = inner.store(value);
        inner.is_undelivered = true;
        let mut panic = FirstPanic::default();
        match batch::current() {
            Some(batch) => self.hold(inner, batch),
            None => self.request_delivery(inner, &mut panic),
        }
        panic.run(|| drop(stale));
        panic.resume();
        true
    }

    #[inline]
    fn request_delivery<'a>(&'a self, mut inner: Guard<'a, Inner<T>>, panic: &mut FirstPanic) {
        let is_idle = inner.rounds.deliverer().is_none() && !inner.owner_is_gone;
        if is_idle && !self.changes.signal().has_listeners() {
            let old = inner.begin_round();
            drop(inner);
            panic.run(|| drop(old));
        } else if inner.rounds.request(current_thread()) {
            delivery::deliver(self, inner, panic);
        }
    }

    fn hold(self: &Ptr<Self>, mut inner: Guard<'_, Inner<T>>, batch: BatchId) {
        if inner.held_by.contains(&batch) {
            return;
        }
        inner.held_by.push(batch);
        let this = Ptr::clone(self);
        batch::hold(Box::new(move || {
            let mut panic = FirstPanic::default();
            let mut inner = this.lock();
            inner.held_by.retain(|&holder| holder != batch);
            if inner.is_undelivered {
                this.request_delivery(inner, &mut panic);
            }
            panic.resume();
        }));
    }
}

/// An `update`'s turn to write, which also ends if its closure panics.
struct Turn<'a, T>(&'a Shared<T>);

impl<'a, T> Turn<'a, T> {
    /// Ends the turn, and keeps the lock so that no other writer gets in first.
    fn end(self) -> Guard<'a, Inner<T>> {
        mem::ManuallyDrop::new(self).release()
    }

    fn release(&self) -> Guard<'a, Inner<T>> {
        let mut inner = self.0.lock();
        inner.updater = None;
        self.0.writers.wake_all(&inner);
        inner
    }
}

impl<T> Drop for Turn<'_, T> {
    fn drop(&mut self) {
        drop(self.release());
    }
}
