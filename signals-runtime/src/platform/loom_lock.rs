//! The `try_` half of std's `RwLock`, for loom.
//!
//! Loom's own lets a thread read only once, and blocks one that merely tries. This keeps the
//! count in an atomic that loom sees, with std's orderings, and the value behind a real lock.

use std::ops::{Deref, DerefMut};
use std::sync;

use loom::sync::atomic::AtomicU32;
use loom::sync::atomic::Ordering::{Acquire, Relaxed, Release};

const READER: u32 = 1;
const WRITER: u32 = 1 << 31;

pub(crate) struct RwLock<T> {
    holders: AtomicU32,
    value: sync::RwLock<T>,
}

pub(crate) type RwLockReadGuard<'a, T> = Guard<'a, sync::RwLockReadGuard<'a, T>>;
pub(crate) type RwLockWriteGuard<'a, T> = Guard<'a, sync::RwLockWriteGuard<'a, T>>;

impl<T> RwLock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { holders: AtomicU32::new(0), value: sync::RwLock::new(value) }
    }

    pub(crate) fn try_read(&self) -> Result<RwLockReadGuard<'_, T>, u32> {
        let _hold = self.hold(READER, WRITER)?;
        Ok(Guard { value: self.value.try_read().expect("the count admitted it"), _hold })
    }

    pub(crate) fn try_write(&self) -> Result<RwLockWriteGuard<'_, T>, u32> {
        let _hold = self.hold(WRITER, READER)?;
        Ok(Guard { value: self.value.try_write().expect("the count admitted it"), _hold })
    }

    fn hold(&self, share: u32, refused_from: u32) -> Result<Hold<'_>, u32> {
        let add = |holders| (holders < refused_from).then(|| holders + share);
        self.holders.fetch_update(Acquire, Relaxed, add)?;
        Ok(Hold { holders: &self.holders, share })
    }
}

struct Hold<'a> {
    holders: &'a AtomicU32,
    share: u32,
}

impl Drop for Hold<'_> {
    fn drop(&mut self) {
        self.holders.fetch_sub(self.share, Release);
    }
}

pub(crate) struct Guard<'a, G> {
    value: G,
    // Declared last, so that the real lock is free by the time the count says so.
    _hold: Hold<'a>,
}

impl<G: Deref> Deref for Guard<'_, G> {
    type Target = G::Target;

    fn deref(&self) -> &G::Target {
        &self.value
    }
}

impl<G: DerefMut> DerefMut for Guard<'_, G> {
    fn deref_mut(&mut self) -> &mut G::Target {
        &mut self.value
    }
}
