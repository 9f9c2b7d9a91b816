//! Running the user's code in the middle of a change, without the lock and without other writers.

use std::any::type_name;
use std::mem::{self, ManuallyDrop};

use super::primitives::{Guard, Ptr, current_thread};
use super::shared::{Inner, Shared};

impl<T> Shared<T> {
    /// Locks once it is no other writer's turn.
    #[inline]
    #[track_caller]
    pub(super) fn lock_to_write(&self) -> Guard<'_, Inner<T>> {
        let mut inner = self.lock();
        while let Some(writer) = inner.writer {
            if writer == current_thread() {
                drop(inner);
                panic!(
                    "a list of `{}` was changed from inside its own `update` or `retain`, or an \
                     item's `clone`; make that change afterwards",
                    type_name::<T>()
                );
            }
            inner = self.writers.sleep(inner);
        }
        inner
    }

    /// Lends the items to `work` without the lock. They are the same when it has the lock back,
    /// but the owner may be gone.
    pub(super) fn unlocked<'a, R>(
        &'a self,
        mut inner: Guard<'a, Inner<T>>,
        work: impl FnOnce(&[T]) -> R,
    ) -> (R, Guard<'a, Inner<T>>) {
        inner.writer = Some(current_thread());
        let turn = WriteTurn(self);
        let items = Ptr::clone(&inner.items);
        drop(inner);
        let result = work(&items);
        drop(items);
        (result, ManuallyDrop::new(turn).end())
    }

    /// Makes sure that the items are not lent, so that they can be changed. Those that were go to
    /// `lent`, which must outlive the lock.
    #[inline]
    pub(super) fn unshare<'a>(
        &'a self,
        inner: Guard<'a, Inner<T>>,
        lent: &mut Option<Ptr<Vec<T>>>,
    ) -> Guard<'a, Inner<T>>
    where
        T: Clone,
    {
        if Ptr::strong_count(&inner.items) == 1 { inner } else { self.copy_items(inner, lent) }
    }

    #[cold]
    fn copy_items<'a>(
        &'a self,
        inner: Guard<'a, Inner<T>>,
        lent: &mut Option<Ptr<Vec<T>>>,
    ) -> Guard<'a, Inner<T>>
    where
        T: Clone,
    {
        let (copy, mut inner) = self.unlocked(inner, |items| {
            *lent = None;
            items.to_vec()
        });
        *lent = Some(mem::replace(&mut inner.items, Ptr::new(copy)));
        inner
    }
}

/// A thread's turn to write, which also ends if the user's code panics.
struct WriteTurn<'a, T>(&'a Shared<T>);

impl<'a, T> WriteTurn<'a, T> {
    /// It keeps the lock, so that no other writer gets in first.
    fn end(&self) -> Guard<'a, Inner<T>> {
        let mut inner = self.0.lock();
        inner.writer = None;
        self.0.writers.wake_all(&inner);
        inner
    }
}

impl<T> Drop for WriteTurn<'_, T> {
    fn drop(&mut self) {
        drop(self.end());
    }
}
