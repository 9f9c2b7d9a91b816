//! The clock of all thread-safe computed values. It counts the sets that had dependants.
//!
//! Sets mark their dependants one at a time. A set stops at what is already marked, so it could
//! otherwise return while another thread had not yet marked what lies beyond.

use crate::platform::thread::Lock;

struct Clock {
    marking: Lock<()>,
    now: Timestamp,
}

#[cfg(not(signals_loom))]
static CLOCK: Clock = Clock { marking: Lock::new(()), now: Timestamp::new(1) };
#[cfg(signals_loom)]
loom::lazy_static! {
    static ref CLOCK: Clock = Clock { marking: Lock::new(()), now: Timestamp::new(1) };
}

#[inline]
pub(crate) fn now() -> u64 {
    CLOCK.now.get()
}

/// Runs `mark` with the next time, which then becomes the present. It must run no user code.
#[inline]
pub(crate) fn tick<R>(mark: impl FnOnce(u64) -> R) -> R {
    let _marking = CLOCK.marking.lock();
    let next = CLOCK.now.get() + 1;
    let result = mark(next);
    CLOCK.now.set(next);
    result
}

pub(crate) use timestamp::Timestamp;

#[cfg(target_has_atomic = "64")]
mod timestamp {
    use crate::platform::thread::atomic::{AtomicU64, Ordering};
    use crate::platform::thread::const_unless_loom;

    /// A reading of the clock, which a node stores.
    pub(crate) struct Timestamp(AtomicU64);

    impl Timestamp {
        const_unless_loom! {
            pub(crate) fn new(time: u64) -> Self {
                Self(AtomicU64::new(time))
            }
        }

        #[inline]
        pub(crate) fn get(&self) -> u64 {
            self.0.load(Ordering::Acquire)
        }

        #[inline]
        pub(crate) fn set(&self, time: u64) {
            self.0.store(time, Ordering::Release);
        }
    }
}

#[cfg(not(target_has_atomic = "64"))]
mod timestamp {
    use crate::platform::thread::Lock;

    /// A reading of the clock, on a target whose atomics would wrap.
    pub(crate) struct Timestamp(Lock<u64>);

    impl Timestamp {
        pub(crate) const fn new(time: u64) -> Self {
            Self(Lock::new(time))
        }

        pub(crate) fn get(&self) -> u64 {
            *self.0.lock()
        }

        pub(crate) fn set(&self, time: u64) {
            *self.0.lock() = time;
        }
    }
}
