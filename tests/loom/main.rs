//! The thread-safe flavour under every interleaving that loom can make. `.ci/loom` runs it.

#![cfg(signals_loom)]
#![forbid(unsafe_code)]

mod computed;
mod inbox;
mod list;
mod state;
mod stream;
mod vec;

use std::sync::{Arc, Mutex};

/// What happened, in order. Loom does not see its lock, so it adds no ordering and no branches.
#[derive(Clone, Default)]
struct Log<T>(Arc<Mutex<Vec<T>>>);

impl<T: Clone> Log<T> {
    fn push(&self, item: T) {
        self.0.lock().unwrap().push(item);
    }

    fn items(&self) -> Vec<T> {
        self.0.lock().unwrap().clone()
    }
}

/// Runs `there` on a new thread and `here` on this one, and waits for both.
fn race(there: impl FnOnce() + Send + 'static, here: impl FnOnce()) {
    let thread = loom::thread::spawn(there);
    here();
    thread.join().unwrap();
}

/// Explores every schedule with up to two preemptions, or as many as `LOOM_MAX_PREEMPTIONS` says.
fn check(scenario: impl Fn() + Send + Sync + 'static) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound.get_or_insert(2);
    builder.check(scenario);
}
