//! Sets that race with reads, connects, drops and each other under a computed value.

use signals_runtime::sync::{Computed, State, computed};

use crate::{Log, check, race};

fn changes(value: &Computed<u32>) -> Log<(u32, u32)> {
    let log = Log::default();
    let calls = log.clone();
    value.connect(move |new, old| calls.push((*new, *old)));
    log
}

/// The value that the calls end on. Each must be a change from the one before.
#[track_caller]
fn last_told(log: &Log<(u32, u32)>, first: u32) -> u32 {
    log.items().iter().fold(first, |last, &(new, old)| {
        assert!(old == last && new != old, "{:?}", log.items());
        new
    })
}

#[test]
fn a_read_that_races_a_set_swallows_nothing() {
    check(|| {
        let state = State::new(0);
        let far = state.map(|n| *n).map(|n| *n);
        let (log, weak) = (changes(&far), state.downgrade());
        state.set_silently(1);
        race(move || weak.set(2), || assert!(state.get() <= far.get()));
        assert_eq!((last_told(&log, 0), far.get()), (2, 2));
    });
}

#[test]
fn two_sets_each_read_their_own_write_and_end_on_the_current_value() {
    check(|| {
        let (a, b) = (State::new(0), State::new(0));
        let both = computed((&a, &b), |a, b| a | b).map(|n| *n);
        let log = changes(&both);
        let set = |state: &State<u32>, bit| {
            let (weak, both) = (state.downgrade(), both.clone());
            move || {
                weak.set(bit);
                assert_eq!(both.get() & bit, bit);
            }
        };
        race(set(&a, 1), set(&b, 2));
        assert_eq!(last_told(&log, 0), 3);
    });
}

#[test]
fn two_sets_that_nobody_reads_end_on_the_current_value() {
    check(|| {
        let (a, b) = (State::new(0), State::new(0));
        let log = changes(&computed((&a.map(|a| *a), &b), |a, b| a | b).map(|n| *n));
        let weak = a.downgrade();
        race(move || weak.set(1), || b.set(2));
        assert_eq!(last_told(&log, 0), 3);
    });
}

#[test]
fn a_first_connect_that_races_a_set_ends_on_its_value() {
    check(|| {
        let (state, seen) = (State::new(0), Log::default());
        let (value, weak, calls) = (state.map(|n| *n), state.downgrade(), seen.clone());
        state.set(1);
        race(move || weak.set(2), || _ = value.connect_immediately(move |n, _| calls.push(*n)));
        assert_eq!(seen.items().last(), Some(&2));
        state.set(3);
        assert_eq!(seen.items().last(), Some(&3));
    });
}

#[test]
fn a_drop_that_races_a_set_closes_on_the_current_value() {
    check(|| {
        let state = State::new(0);
        let value = state.map(|n| *n).map(|n| *n);
        let (log, weak) = (changes(&value), state.downgrade());
        race(move || weak.set(1), || drop(state));
        assert_eq!((last_told(&log, 0), value.listener_count()), (value.get(), 0));
    });
}

#[test]
fn two_last_states_that_are_dropped_at_once_close_it() {
    check(|| {
        let (a, b) = (State::new(0), State::new(0));
        let sum = computed((&a, &b), |a, b| a + b);
        let log = changes(&sum);
        race(move || a.set(1), || drop(b));
        assert_eq!((last_told(&log, 0), sum.listener_count()), (1, 0));
    });
}

#[test]
fn a_switch_that_races_a_set_of_the_new_branch_misses_nothing() {
    check(|| {
        let (condition, state) = (State::new(false), State::new(1));
        let (is_on, branch) = (condition.reader(), state.map(|n| *n));
        let value =
            Computed::tracking(move |watch| if watch.get(&is_on) { watch.get(&branch) } else { 0 });
        let (log, weak) = (changes(&value), state.downgrade());
        race(move || weak.set(2), || condition.set(true));
        assert_eq!(last_told(&log, 0), 2);
        state.set(3);
        assert_eq!(last_told(&log, 0), 3);
    });
}

#[test]
fn an_immediate_listener_follows_a_value_that_goes_back() {
    check(|| {
        let (state, seen) = (State::new(0), Log::default());
        let (value, weak, calls) = (state.map(|n| *n), state.downgrade(), seen.clone());
        let earlier = changes(&value);
        state.set_silently(1);
        race(move || weak.set(0), || _ = value.connect_immediately(move |n, _| calls.push(*n)));
        assert_eq!((seen.items().last(), last_told(&earlier, 0)), (Some(&0), 0));
    });
}

#[test]
fn a_switch_whose_condition_is_dropped_stays_open_under_a_read() {
    check(|| {
        let (condition, state) = (State::new(false), State::new(1));
        let (is_on, branch) = (condition.reader(), state.reader());
        let value =
            Computed::tracking(move |watch| if watch.get(&is_on) { watch.get(&branch) } else { 0 })
                .map(|n| *n);
        let log = changes(&value);
        condition.set_silently(true);
        race(move || drop(condition), || assert_eq!(value.get(), 1));
        state.set(2);
        assert_eq!(last_told(&log, 0), 2);
    });
}

#[test]
fn a_first_connect_that_races_the_last_drop_is_closed() {
    check(|| {
        let state = State::new(0);
        let value = state.map(|n| *n);
        race(move || drop(state), || _ = changes(&value));
        assert_eq!(value.listener_count(), 0);
    });
}
