//! What the shared code is built from in the thread-safe flavour.

use std::any::Any;
use std::fmt::Debug;
pub(crate) use std::sync::{Arc as Ptr, OnceLock as Lazy, Weak};

use crate::thread::atomic::{AtomicU32, Ordering};
pub(crate) use crate::thread::{Lock, MutexGuard as Guard, Sleepers, current_thread};

pub(crate) type AnyPtr = Ptr<dyn Any + Send + Sync>;

/// A listener of `Reflect`, which gets a signal's name and arguments.
pub type Observer = Ptr<dyn Fn(&str, &[&dyn Debug]) + Send + Sync>;

/// Types that are `Send`.
pub trait MaybeSend: Send {}
impl<T: ?Sized + Send> MaybeSend for T {}

/// Types that are `Send + Sync`.
pub trait MaybeSendSync: Send + Sync {}
impl<T: ?Sized + Send + Sync> MaybeSendSync for T {}

/// A number that is read and changed without a lock.
#[derive(Default)]
pub(crate) struct Word(AtomicU32);

impl Word {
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

    pub(crate) fn take(&self) -> u32 {
        self.0.swap(0, Ordering::AcqRel)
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
