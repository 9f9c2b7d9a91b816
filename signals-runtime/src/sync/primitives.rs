//! What the shared code is built from in the thread-safe flavour.

use std::any::Any;
use std::fmt::Debug;
pub(crate) use std::sync::{OnceLock as Lazy, Weak};

pub(crate) use super::spread::{Spread, SpreadPin};
use crate::delivery::queue::Flavour;
use crate::platform::thread::atomic::{self, AtomicU32, Ordering};
pub(crate) use crate::platform::thread::{Lock, MutexGuard as Guard, Sleepers, current_thread};
use crate::platform::thread::{RwLock, RwLockReadGuard, RwLockWriteGuard};

pub(crate) const FLAVOUR: Flavour = Flavour::Sync;

/// An alias, and not a renamed import, so that the docs show the real type.
pub(crate) type Ptr<T> = std::sync::Arc<T>;
pub(crate) type AnyPtr = Ptr<dyn Any + Send + Sync>;

/// A listener of `Reflect`, which gets a signal's name and arguments.
pub type Observer = Ptr<dyn Fn(&str, &[&dyn Debug]) + Send + Sync>;

/// Every type that is `Send`. In the default flavour it is every type.
pub trait MaybeSend: Send {}
impl<T: ?Sized + Send> MaybeSend for T {}

/// Every type that is `Send + Sync`. In the default flavour it is every type.
pub trait MaybeSendSync: Send + Sync {}
impl<T: ?Sized + Send + Sync> MaybeSendSync for T {}

/// A value that any number of emits can pin, and that can be changed while none does.
///
/// Nobody ever waits for this lock, so it is only a count of pins, at half the cost of an `Arc`
/// behind a `Mutex`. No change can panic, so it is never poisoned.
pub(crate) struct Pinnable<T>(RwLock<T>);
pub(crate) type Pinned<'a, T> = RwLockReadGuard<'a, T>;

impl<T> Pinnable<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(RwLock::new(value))
    }

    #[inline]
    pub(crate) fn try_pin(&self) -> Option<Pinned<'_, T>> {
        self.0.try_read().ok()
    }

    #[inline]
    pub(crate) fn try_change(&self) -> Option<RwLockWriteGuard<'_, T>> {
        self.0.try_write().ok()
    }
}

/// Of two threads that each write, fence and read, one sees the other's write.
#[inline]
pub(crate) fn fence() {
    atomic::fence(Ordering::SeqCst);
}

/// A [`fence`] right after a [`Pinned`] is dropped. On x86 that drop was one already.
#[inline]
pub(crate) fn fence_after_unpin() {
    if cfg!(all(any(target_arch = "x86", target_arch = "x86_64"), not(signals_loom))) {
        std::sync::atomic::compiler_fence(Ordering::SeqCst);
    } else {
        fence();
    }
}

/// A number that is read and changed without a lock.
#[derive(Default)]
pub(crate) struct Counter(AtomicU32);

impl Counter {
    #[inline]
    pub(crate) fn new(value: u32) -> Self {
        Self(AtomicU32::new(value))
    }

    #[inline]
    pub(crate) fn get(&self) -> u32 {
        self.0.load(Ordering::Acquire)
    }

    #[inline]
    pub(crate) fn set(&self, value: u32) {
        self.0.store(value, Ordering::Release);
    }

    /// Adds, wrapping.
    #[inline]
    pub(crate) fn add(&self, amount: i32) {
        self.0.fetch_add(amount.cast_unsigned(), Ordering::AcqRel);
    }

    /// Sets a bit, and tells whether this call was the one that set it.
    #[inline]
    pub(crate) fn raise(&self, bit: u32) -> bool {
        self.0.fetch_or(bit, Ordering::AcqRel) & bit == 0
    }
}
