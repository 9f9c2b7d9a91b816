//! The thread-safe building blocks, which loom replaces in its tests.

use std::num::NonZeroUsize;
use std::ops::DerefMut;
use std::sync::PoisonError;
#[cfg(not(signals_loom))]
pub(crate) use std::sync::{
    Condvar, Mutex, MutexGuard, RwLock, RwLockReadGuard, RwLockWriteGuard, atomic,
};

#[cfg(signals_loom)]
pub(crate) use loom::sync::{Condvar, Mutex, MutexGuard, atomic};

#[cfg(signals_loom)]
pub(crate) use super::loom_lock::{RwLock, RwLockReadGuard, RwLockWriteGuard};

/// Tells running threads apart.
pub(crate) type ThreadKey = NonZeroUsize;

/// Declares a thread-local with a constant initial value.
macro_rules! per_thread {
    (static $name:ident: $type:ty = $value:expr;) => {
        #[cfg(not(signals_loom))]
        std::thread_local!(static $name: $type = const { $value });
        #[cfg(signals_loom)]
        loom::thread_local!(static $name: $type = $value);
    };
}
pub(crate) use per_thread;

/// Declares a `const fn`, except under loom, whose constructors are not constant.
macro_rules! const_unless_loom {
    ($visibility:vis fn $($function:tt)*) => {
        #[cfg(not(signals_loom))]
        $visibility const fn $($function)*
        #[cfg(signals_loom)]
        $visibility fn $($function)*
    };
}
pub(crate) use const_unless_loom;

/// Unlike `thread::current()`, this costs no count and works in a thread-local's destructor.
#[inline]
pub(crate) fn current_thread() -> ThreadKey {
    per_thread! { static MARK: u8 = 0; }
    MARK.with(|mark| std::ptr::NonNull::from(mark).addr())
}

/// A mutex under which no user code runs, so that poisoning means nothing.
#[derive(Default)]
pub(crate) struct Lock<T>(Mutex<T>);

impl<T> Lock<T> {
    const_unless_loom! {
        pub(crate) fn new(value: T) -> Self {
            Self(Mutex::new(value))
        }
    }

    #[inline]
    pub(crate) fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Lets threads sleep until the value in a [`Lock`] changes.
#[derive(Default)]
pub(crate) struct Sleepers {
    condvar: Condvar,
    /// Guarded by the lock. It spares a system call when nobody sleeps.
    count: atomic::AtomicUsize,
}

impl Sleepers {
    pub(crate) fn sleep<'a, T>(&self, guard: MutexGuard<'a, T>) -> MutexGuard<'a, T> {
        self.count.fetch_add(1, atomic::Ordering::Relaxed);
        let guard = self.condvar.wait(guard).unwrap_or_else(PoisonError::into_inner);
        self.count.fetch_sub(1, atomic::Ordering::Relaxed);
        guard
    }

    /// Takes the guard to prove that the lock is held.
    #[inline]
    pub(crate) fn wake_all(&self, _held: &impl DerefMut) {
        if self.count.load(atomic::Ordering::Relaxed) > 0 {
            self.condvar.notify_all();
        }
    }
}
