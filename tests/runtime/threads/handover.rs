//! How the bridge learns that the listeners of a change have run.

use std::cell::Cell;
use std::sync::Arc;

use signals_runtime::__private::{HandoverWatcher, at_scope_end, watch_handovers};
use signals_runtime::sync::{State, batch};

use super::immediately::pause_a_delivery;
use crate::support::{Log, with};

struct Watcher(&'static str, Log<String>);

impl HandoverWatcher for Watcher {
    fn begin(&self) {
        self.1.push(format!("{} begins", self.0));
    }

    fn end(self: Arc<Self>) {
        self.1.push(format!("{} ends", self.0));
    }
}

#[test]
fn each_watcher_hears_once_of_each_state_that_another_thread_delivers() {
    let (states, log) = ([0, 0].map(State::new), Log::new());
    let [finish_first, finish_second] = states.each_ref().map(pause_a_delivery);
    states[0].connect(with!([log] move |new, _| log.push(format!("told {new}"))));
    let watcher = |name| Arc::new(Watcher(name, log.clone()));
    watch_handovers(watcher("outer"), || {
        watch_handovers(watcher("inner"), || states[0].set(2));
        (3..=4).for_each(|n| states.iter().for_each(|state| state.set(n)));
    });
    states[0].set(5);
    assert_eq!(log.take(), ["inner begins", "outer begins", "outer begins"]);
    finish_first();
    assert_eq!(log.take(), ["told 5", "inner ends", "outer ends"]);
    finish_second();
    assert_eq!(log.take(), ["outer ends"]);
}

#[test]
fn a_hook_is_taken_only_inside_a_batch_and_runs_at_its_end() {
    thread_local!(static CALLS: Cell<u32> = const { Cell::new(0) });
    let hook = || CALLS.set(CALLS.get() + 1);
    assert!(!at_scope_end(hook));
    batch(|| assert_eq!((batch(|| at_scope_end(hook)), CALLS.get()), (true, 0)));
    assert_eq!(CALLS.get(), 1);
}
