//! A value that many threads pin at once, without contending for one count.

use std::cell::Cell;
use std::mem;
use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::platform::thread::{RwLock, RwLockReadGuard};

/// Under loom, more would only multiply the interleavings.
const SHARDS: usize = if cfg!(signals_loom) { 1 } else { 4 };

/// A `Pinnable` with a count for each group of threads. Every shard points to the one value.
pub(crate) struct Spread<T>([Shard<T>; SHARDS]);

/// Each shard has a cache line of its own. It holds `None` only during a swap.
#[repr(align(64))]
struct Shard<T>(RwLock<Option<Arc<T>>>);

pub(crate) struct SpreadPin<'a, T>(RwLockReadGuard<'a, Option<Arc<T>>>);

impl<T> Spread<T> {
    pub(crate) fn new(value: T) -> Self {
        let value = Some(Arc::new(value));
        Self(std::array::from_fn(|_| Shard(RwLock::new(value.clone()))))
    }

    #[inline]
    pub(crate) fn try_pin(&self) -> Option<SpreadPin<'_, T>> {
        self.0[own_shard()].0.try_read().ok().map(SpreadPin)
    }

    /// Exchanges the value, unless it is pinned.
    pub(crate) fn try_swap(&self, other: &mut T) -> bool {
        let mut shards = [const { None }; SHARDS];
        for (held, shard) in shards.iter_mut().zip(&self.0) {
            let Ok(shard) = shard.0.try_write() else { return false };
            *held = Some(shard);
        }
        let mut value = None;
        shards.iter_mut().flatten().for_each(|shard| value = shard.take());
        mem::swap(value.as_mut().and_then(Arc::get_mut).expect("only shards share it"), other);
        shards.iter_mut().flatten().for_each(|shard| shard.clone_from(&value));
        true
    }
}

impl<T> Deref for SpreadPin<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.0.as_deref().expect("a swap fills every shard before it unlocks them")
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
        OWN.set(NEXT.fetch_add(1, Ordering::Relaxed) % SHARDS);
        OWN.get()
    }

    let own = OWN.get();
    if own < SHARDS { own } else { assign() % SHARDS }
}
