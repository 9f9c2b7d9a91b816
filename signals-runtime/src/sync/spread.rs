//! A value that many threads pin at once. It starts with one count of pins, and gets more once
//! threads contend for that one.

use std::cell::Cell;
use std::mem;
use std::ops::Deref;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};
use std::sync::{Arc, OnceLock};

use crate::platform::thread::{RwLock, RwLockReadGuard, current_thread};

/// Under loom, more would only multiply the interleavings.
const SHARDS: usize = if cfg!(signals_loom) { 1 } else { 4 };

/// How often pins pass from one thread to another between two looks for an overlap.
const MAX_SWITCHES: u32 = if cfg!(signals_loom) { 1 } else { 64 };

/// A `Pinnable` that can have a count for each group of threads.
///
/// [`Self::spread_if_contended`] and [`Self::try_swap`] must be called under one lock.
#[repr(C)]
pub(crate) struct Spread<T> {
    first: RwLock<Value<T>>,
    contention: Contention,
    shards: OnceLock<Box<[Shard<T>; SHARDS]>>,
}

/// What one count guards.
struct Value<T> {
    /// The value while there are no shards, and then its default.
    own: T,
    /// With shards, the first count and every shard point to the one value.
    shared: Option<Arc<T>>,
}

/// Each shard has a cache line of its own.
#[repr(align(64))]
struct Shard<T>(RwLock<Value<T>>);

pub(crate) struct SpreadPin<'a, T>(RwLockReadGuard<'a, Value<T>>);

/// A pin that sees the value only while there are no shards.
pub(crate) struct OwnPin<'a, T>(SpreadPin<'a, T>);

impl<T: Default> Spread<T> {
    pub(crate) fn new(value: T) -> Self {
        let first = RwLock::new(Value { own: value, shared: None });
        Self { first, contention: Contention::default(), shards: OnceLock::new() }
    }

    /// It fails during a change, and when [`Self::spread_if_contended`] is due.
    #[inline]
    pub(crate) fn try_pin(&self) -> Option<SpreadPin<'_, T>> {
        let count = if self.contention.is_same_thread() {
            &self.first
        } else if let Some(shards) = self.shards.get() {
            &shards[own_shard()].0
        } else if self.contention.switch() {
            &self.first
        } else {
            return None;
        };
        count.try_read().ok().map(SpreadPin)
    }

    /// A quicker pin, for the thread that pinned last. Once there are shards, it fails or shows `T`'s default.
    #[inline]
    pub(crate) fn try_pin_uncontended(&self) -> Option<OwnPin<'_, T>> {
        if self.contention.is_same_thread() { self.peek().map(OwnPin) } else { None }
    }

    /// A pin that fails only during a change.
    #[inline]
    pub(crate) fn peek(&self) -> Option<SpreadPin<'_, T>> {
        self.first.try_read().ok().map(SpreadPin)
    }

    /// Looks whether pins overlap, if that is due. Once they have, it makes the shards, at a look
    /// that finds the value unpinned.
    pub(crate) fn spread_if_contended(&self) {
        if !self.contention.take_is_due() {
            return;
        }
        let Ok(mut first) = self.first.try_write() else {
            return self.contention.has_overlapped.store(true, Relaxed);
        };
        // Loom's runs are too short for two looks.
        let is_contended = self.contention.has_overlapped.load(Relaxed) || cfg!(signals_loom);
        if is_contended && first.shared.is_none() {
            first.shared = Some(Arc::new(mem::take(&mut first.own)));
            let value = || Value { own: T::default(), shared: first.shared.clone() };
            _ = self.shards.set(Box::new([(); SHARDS].map(|()| Shard(RwLock::new(value())))));
            self.contention.thread.store(0, Relaxed);
        }
    }

    #[inline]
    pub(crate) fn has_shards(&self) -> bool {
        self.shards.get().is_some()
    }

    /// Exchanges the value, unless it is pinned.
    pub(crate) fn try_swap(&self, other: &mut T) -> bool {
        let Ok(mut first) = self.first.try_write() else { return false };
        if let (Some(value), Some(shards)) = (&mut first.shared, self.shards.get()) {
            return swap_shared(&shards[..], value, other);
        }
        mem::swap(&mut first.own, other);
        true
    }
}

/// Locks each shard in turn, and exchanges the value once all have let go of it.
fn swap_shared<T>(shards: &[Shard<T>], value: &mut Arc<T>, other: &mut T) -> bool {
    let [shard, rest @ ..] = shards else {
        mem::swap(Arc::get_mut(value).expect("only shards share it"), other);
        return true;
    };
    let Ok(mut shard) = shard.0.try_write() else { return false };
    shard.shared = None;
    let is_swapped = swap_shared(rest, value, other);
    shard.shared = Some(Arc::clone(value));
    is_swapped
}

impl<T> Deref for SpreadPin<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        if let Some(value) = &self.0.shared { value } else { &self.0.own }
    }
}

impl<T> Deref for OwnPin<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0.0.own
    }
}

/// Notices that several threads pin a value. It only chooses a count, so a race costs nothing.
#[derive(Default)]
struct Contention {
    /// The thread that last pinned the first count, or zero.
    thread: AtomicUsize,
    switches: AtomicU32,
    has_overlapped: AtomicBool,
}

impl Contention {
    #[inline]
    fn is_same_thread(&self) -> bool {
        self.thread.load(Relaxed) == current_thread().get()
    }

    /// Gives the first count to this thread, unless it has changed hands too often.
    #[cold]
    fn switch(&self) -> bool {
        let switches = self.switches.load(Relaxed);
        if switches < MAX_SWITCHES {
            self.switches.store(switches + 1, Relaxed);
            self.thread.store(current_thread().get(), Relaxed);
        }
        switches < MAX_SWITCHES
    }

    /// Whether it is time to look for an overlap. If so, the counting starts again.
    #[inline]
    fn take_is_due(&self) -> bool {
        let is_due = self.switches.load(Relaxed) >= MAX_SWITCHES;
        if is_due {
            self.switches.store(0, Relaxed);
        }
        is_due
    }
}

/// Threads get shards in turn, as they first emit.
#[inline]
#[cfg_attr(signals_loom, allow(clippy::modulo_one))]
fn own_shard() -> usize {
    thread_local!(static OWN: Cell<usize> = const { Cell::new(usize::MAX) });

    #[cold]
    fn assign() -> usize {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        OWN.set(NEXT.fetch_add(1, Relaxed) % SHARDS);
        OWN.get()
    }

    let own = OWN.get();
    if own < SHARDS { own } else { assign() % SHARDS }
}

#[cfg(all(test, not(signals_loom)))]
mod tests {
    use std::thread;

    use super::*;

    /// Pins as an emit does, and returns the value.
    fn read(spread: &Spread<u32>) -> u32 {
        *spread.try_pin().unwrap_or_else(|| {
            spread.spread_if_contended();
            spread.peek().unwrap()
        })
    }

    fn take_turns(spread: &Spread<u32>, value: u32) {
        for _ in 0..MAX_SWITCHES {
            assert_eq!(read(spread), value);
            thread::scope(|scope| _ = scope.spawn(|| assert_eq!(read(spread), value)));
        }
    }

    #[test]
    fn only_contention_makes_shards() {
        let spread = Spread::new(7);
        assert!((0..1_000).all(|_| read(&spread) == 7));
        spread.spread_if_contended();
        assert!(!spread.has_shards() && spread.try_pin_uncontended().is_some());

        take_turns(&spread, 7);
        let pin = spread.peek();
        take_turns(&spread, 7);
        assert!(!spread.has_shards());
        drop(pin);
        take_turns(&spread, 7);
        assert!(spread.has_shards() && spread.try_pin_uncontended().is_none());
    }

    #[test]
    fn a_pin_of_any_shard_holds_back_a_swap() {
        let (spread, mut other) = (Spread::new(7), 8);
        spread.contention.has_overlapped.store(true, Relaxed);
        take_turns(&spread, 7);
        let shards = spread.shards.get().unwrap();
        for count in shards.iter().map(|shard| &shard.0).chain([&spread.first]) {
            let _pin = count.try_read().unwrap();
            assert!(!spread.try_swap(&mut other));
            assert!(shards.iter().all(|shard| *SpreadPin(shard.0.try_read().unwrap()) == 7));
        }
        assert!(spread.try_swap(&mut other));
        assert_eq!(other, 7);
        take_turns(&spread, 8);
    }
}
