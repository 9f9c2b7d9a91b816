//! Writers, deliveries and drops that race on one state.

use std::panic::{catch_unwind, resume_unwind};
use std::sync::Arc;

use loom::future::block_on;
use loom::sync::atomic::{AtomicBool, Ordering};
use signals_runtime::batch;
use signals_runtime::sync::State;

use crate::{Log, check, race};

/// A listener that logs `(new, old)`, and fails if two calls overlap.
fn one_at_a_time(log: &Log<(u32, u32)>) -> impl Fn(&u32, &u32) + use<> {
    let (log, is_running) = (log.clone(), AtomicBool::new(false));
    move |new, old| {
        assert!(!is_running.swap(true, Ordering::AcqRel), "two deliveries overlap");
        log.push((*new, *old));
        is_running.swap(false, Ordering::AcqRel);
    }
}

fn watched() -> (State<u32>, Log<(u32, u32)>) {
    let (state, log) = (State::new(0), Log::default());
    state.connect(one_at_a_time(&log));
    (state, log)
}

/// Each `old` is the `new` before it, from the first value to the current one.
#[track_caller]
fn assert_chained(log: &Log<(u32, u32)>, current: u32) {
    let last = log.items().iter().fold(0, |last, &(new, old)| {
        assert_eq!(old, last, "{:?}", log.items());
        new
    });
    assert_eq!(last, current, "{:?}", log.items());
}

#[test]
fn racing_sets_end_on_the_current_value() {
    check(|| {
        let (state, log) = watched();
        let weak = state.downgrade();
        race(move || weak.set(1), || state.set(2));
        assert_chained(&log, state.get());
    });
}

#[test]
fn racing_updates_lose_nothing() {
    check(|| {
        let (state, log) = watched();
        let weak = state.downgrade();
        race(move || weak.update(|n| *n += 1).unwrap(), || state.update(|n| *n += 2));
        assert_chained(&log, 3);
    });
}

#[test]
fn a_set_lands_before_or_after_an_update() {
    check(|| {
        let (state, log) = watched();
        let weak = state.downgrade();
        race(move || weak.set(10), || state.update(|n| *n += 1));
        assert!(matches!(state.get(), 10 | 11));
        assert_chained(&log, state.get());
    });
}

#[test]
fn one_of_two_equal_changes_wins() {
    check(|| {
        let (state, log) = watched();
        let weak = state.downgrade();
        let there = loom::thread::spawn(move || weak.set_if_changed(1));
        assert_ne!(state.set_if_changed(1), there.join().unwrap());
        assert_eq!(log.items(), [(1, 0)]);
    });
}

#[test]
fn a_batch_that_races_a_set_ends_on_the_current_value() {
    check(|| {
        let (state, log) = watched();
        let weak = state.downgrade();
        race(move || batch(|| weak.set(1)), || state.set(2));
        assert_chained(&log, state.get());
    });
}

#[test]
fn a_dropped_state_delivers_its_last_value_and_then_closes() {
    check(|| {
        let (state, log) = watched();
        let (weak, reader) = (state.downgrade(), state.reader());
        race(
            move || weak.set(1),
            move || {
                state.set(2);
                drop(state);
            },
        );
        assert_chained(&log, reader.get());
        assert_eq!(Arc::strong_count(&log.0), 1);
    });
}

#[test]
fn an_update_that_races_the_drop_is_delivered_or_refused() {
    check(|| {
        let (state, log) = watched();
        let (weak, reader) = (state.downgrade(), state.reader());
        let there = loom::thread::spawn(move || weak.update(|n| *n += 1));
        drop(state);
        let expected = u32::from(there.join().unwrap().is_some());
        assert_eq!(reader.get(), expected);
        assert_chained(&log, expected);
        assert_eq!(Arc::strong_count(&log.0), 1);
    });
}

#[test]
fn wait_for_sees_a_racing_set() {
    check(|| {
        let state = State::new(0);
        let reader = state.reader();
        race(move || state.set(1), || assert_eq!(block_on(reader.wait_for(|n| *n == 1)), Some(1)));
    });
}

#[test]
fn wait_for_ignores_the_delivery_of_a_value_that_was_already_replaced() {
    check(|| {
        let (state, _log) = watched();
        let weak = state.downgrade();
        let there = loom::thread::spawn(move || weak.set(1));
        let replaced = state.update(|n| std::mem::replace(n, 2));
        let waiting = state.wait_for(|n| *n == 1);
        there.join().unwrap();
        drop(state);
        assert_eq!(block_on(waiting), (replaced != 1).then_some(1));
    });
}

#[test]
fn an_immediate_listener_sees_each_change_once_and_in_order() {
    check(|| {
        let ((state, _log), log) = (watched(), Log::default());
        let weak = state.downgrade();
        race(
            move || (1..=2).for_each(|n| weak.set(n)),
            || drop(state.listen().immediately().connect(one_at_a_time(&log))),
        );
        let calls = log.items();
        assert_eq!(calls[0].0, calls[0].1);
        assert!(calls.is_sorted_by_key(|(new, _)| new), "{calls:?}");
        assert!(calls[1..].is_sorted_by(|a, b| a.0 < b.0), "{calls:?}");
        assert_eq!(calls.last().unwrap().0, 2);
    });
}

#[test]
fn states_that_raise_each_other_from_two_threads_end_equal_and_delivered() {
    check(|| {
        let ((a, seen_a), (b, seen_b)) = (watched(), watched());
        for (from, to) in [(&a, b.downgrade()), (&b, a.downgrade())] {
            from.connect(move |new, _| {
                if to.get() < Some(*new) {
                    to.update(|n| *n = (*n).max(*new));
                }
            });
        }
        let weak = a.downgrade();
        race(move || _ = weak.update(|n| *n = (*n).max(1)), || b.set(2));
        assert_chained(&seen_a, 2);
        assert_chained(&seen_b, 2);
    });
}

#[test]
fn a_panicking_listener_keeps_no_racing_value_from_the_others() {
    check(|| {
        let (state, log) = (State::new(0), Log::default());
        state.connect(|_, _| resume_unwind(Box::new(())));
        state.connect(one_at_a_time(&log));
        let weak = state.downgrade();
        race(move || _ = catch_unwind(|| weak.set(1)), || _ = catch_unwind(|| state.set(2)));
        assert_chained(&log, state.get());
    });
}
