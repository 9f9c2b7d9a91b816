//! An inbox's clock, when two threads read it at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::Duration;

use signals_runtime::sync::{Emitter, Inbox};

use super::Baton;
use crate::support::{Shelf, with};

/// The milliseconds left of a wait of 100, if the clock moves from `start` to `end` while a slow
/// thread is returning `start` from it.
fn time_left_after_a_late_reading(start: u64, end: u64) -> u128 {
    let (time, slow) = (Arc::new(AtomicU64::new(start)), Shelf::<Baton>::new());
    let inbox = Inbox::<()>::with_clock(with!([time, slow] move || {
        let reading = time.load(Ordering::SeqCst);
        slow.take().inspect(Baton::pause);
        Duration::from_millis(reading)
    }));
    let (waiting, other) = (Emitter::<fn()>::new(), Emitter::<fn()>::new());
    waiting.signal().connect_debounced(&inbox, Duration::from_millis(100), |_| ());
    other.signal().connect_debounced(&inbox, Duration::MAX, |_| ());
    waiting.emit();
    let (here, there) = Baton::pair();
    slow.put(there);
    thread::scope(|scope| {
        scope.spawn(|| other.emit());
        here.wait();
        time.store(end, Ordering::SeqCst);
        other.emit();
        here.pass();
    });
    inbox.next_due().unwrap().as_millis()
}

#[test]
fn a_late_reading_makes_no_time_count_twice() {
    assert_eq!(time_left_after_a_late_reading(5_000, 5_030), 70);
}

#[test]
fn a_late_reading_from_before_a_step_back_counts_as_no_time() {
    assert_eq!(time_left_after_a_late_reading(5_000, 20), 100);
}
