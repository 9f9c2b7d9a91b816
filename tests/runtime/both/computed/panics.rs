//! Functions that panic, or do what they must not.

use super::flavour::{Computed, State, computed};
use super::{changes, fails_on_one, traced};
use crate::support::{Log, fail, panic_of};

#[test]
fn a_panic_reaches_the_setter_after_the_other_listeners() {
    let state = State::new(0);
    let failing = changes(&state.map(|n| fails_on_one(*n)).map(|n| *n));
    let others = [changes(&state), changes(&state.map(|n| *n).map(|n| *n).map(|n| *n))];
    assert_eq!(panic_of(|| state.set(1)), "one");
    assert_eq!(others.map(|log| log.take()), [[(1, 0)], [(1, 0)]]);
    state.set(2);
    assert_eq!(failing.take(), [(2, 0)]);
}

#[test]
fn each_read_dependant_and_connect_tries_again() {
    let state = State::new(0);
    let (value, runs) = traced(&state, fails_on_one);
    state.set(1);
    assert_eq!(panic_of(|| value.get()), "one");
    assert_eq!(panic_of(|| value.map(|n| *n)), "one");
    assert_eq!(panic_of(|| value.connect(|_, _| ())), "one");
    assert_eq!((runs.take(), value.listener_count()), (vec![1, 1, 1], 0));
    state.set(2);
    assert_eq!(value.get(), 2);
}

#[test]
fn a_listeners_panic_spares_the_others() {
    let state = State::new(0);
    let near = state.map(|n| *n);
    near.connect(|_, _| fail("listener"));
    let logs = [changes(&near), changes(&near.map(|n| *n))];
    assert_eq!(panic_of(|| state.set(1)), "listener");
    assert_eq!(logs.map(|log| log.take()), [[(1, 0)], [(1, 0)]]);
}

#[test]
fn a_panic_under_a_ladder_of_diamonds_is_tried_once() {
    let state = State::new(0);
    let (mut top, runs) = traced(&state, fails_on_one);
    for rung in 0..64 {
        let (left, right) = (top.map(|n| *n), top.map(|n| *n));
        top = if rung % 2 == 0 {
            computed((&left, &right), |left, right| *left.max(right))
        } else {
            Computed::tracking(move |watch| watch.get(&left).max(watch.get(&right)))
        };
    }
    let log = changes(&top);
    assert_eq!(panic_of(|| state.set(1)), "one");
    state.set(2);
    assert_eq!((runs.take(), log.take()), (vec![1, 2], vec![(2, 0)]));
}

#[test]
fn dropping_the_input_of_a_failing_value_closes_it_without_a_panic() {
    let state = State::new(0);
    let reader = state.reader();
    let tracking = Computed::tracking(move |watch| fails_on_one(watch.get(&reader)));
    let values = [state.map(|n| fails_on_one(*n)), tracking.map(|n| *n), tracking];
    let connections = values.each_ref().map(|value| value.connect(|_, _| ()));
    assert_eq!(panic_of(|| state.set(1)), "one");
    drop(state);
    assert!(connections.iter().all(|connection| !connection.is_connected()));
}

#[test]
fn a_function_may_set_only_a_state_that_nothing_follows() {
    let (input, target) = (State::new(0), State::new(0));
    let weak = target.downgrade();
    let value = input.map(move |n| weak.set(*n));
    let assert_refused = || {
        input.set(1);
        let message = panic_of(|| value.get());
        assert!(message.contains("set inside the function of a computed value"), "{message}");
        assert_eq!(target.get(), 0);
    };
    let connection = target.connect(|_, _| ());
    assert_refused();
    connection.disconnect();
    let dependant = target.map(|n| *n);
    assert_refused();
    drop(dependant);
    value.get();
    assert_eq!(target.get(), 1);
}

#[test]
fn a_function_may_make_and_drop_values_of_its_own() {
    let (state, seen) = (State::new(0), Log::new());
    let note = seen.copy();
    state.map(|n| State::new(*n).map(|n| n + 1).get()).connect(move |new, _| note(new));
    state.set(1);
    assert_eq!(seen.take(), [2]);
}
