//! Changes that a thread leaves to another, which is already delivering that state or list.
//!
//! Such a set returns before its listeners have run. A watcher learns when they have, as the bridge
//! must before it replies to the call that made the change.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex, PoisonError};

use crate::platform::thread::per_thread;

/// Counts the changes that wait for another thread.
pub trait HandoverWatcher: Send + Sync {
    /// A change was left to another thread. This is called under the value's lock.
    fn begin(&self);

    /// That thread has told the listeners.
    fn end(self: Arc<Self>);
}

type Watcher = Arc<dyn HandoverWatcher>;

// It has no destructor, so that it still works in those of other thread-locals.
per_thread! { static CURRENT: Cell<Option<ManuallyDrop<Watcher>>> = Cell::new(None); }

/// Each handover, with the address of its value's rounds. Keeping them here costs a value no space.
static WAITING: Mutex<Vec<(usize, Watcher)>> = Mutex::new(Vec::new());

fn replace_current(watcher: Option<Watcher>) -> Option<Watcher> {
    let replaced = CURRENT.with(|current| current.replace(watcher.map(ManuallyDrop::new)));
    replaced.map(ManuallyDrop::into_inner)
}

/// Runs `work`, and tells `watcher` of each change that it leaves to another thread.
pub fn watch_handovers<T>(watcher: Arc<dyn HandoverWatcher>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Watcher>);

    impl Drop for Restore {
        fn drop(&mut self) {
            replace_current(self.0.take());
        }
    }

    let _outer = Restore(replace_current(Some(watcher)));
    work()
}

/// Notes a handover to the rounds at this address, and says whether anybody watches it.
#[cold]
pub(super) fn begin(rounds: usize) -> bool {
    let Some(watcher) = replace_current(None) else { return false };
    let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
    if !waiting.iter().any(|(at, other)| *at == rounds && Arc::ptr_eq(other, &watcher)) {
        watcher.begin();
        waiting.push((rounds, Arc::clone(&watcher)));
    }
    replace_current(Some(watcher));
    true
}

/// The watchers that the next round at this address serves.
pub(super) fn take(rounds: usize) -> Vec<Watcher> {
    let mut waiting = WAITING.lock().unwrap_or_else(PoisonError::into_inner);
    waiting.extract_if(.., |(at, _)| *at == rounds).map(|(_, watcher)| watcher).collect()
}
