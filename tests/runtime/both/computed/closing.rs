//! How long a computed value lives, and when it drops its listeners.

use signals_runtime::batch;

use super::flavour::{Computed, State, computed};
use super::{Ptr, changes, fails_on_one, only_if};
use crate::support::{Tokens, assert_flat, keep, panic_of};

/// A copy of the state, whose function owns a token.
fn owning(state: &State<u32>, tokens: &Tokens) -> Computed<u32> {
    let token = tokens.token();
    state.map(move |n| {
        keep(&token);
        *n
    })
}

#[test]
fn it_is_freed_with_its_last_handle_reader_dependant_or_listener() {
    type Hold = fn(&Computed<u32>) -> Box<dyn std::any::Any>;
    let holders: [Hold; 6] = [
        |value| Box::new(value.clone()),
        |value| Box::new(value.reader()),
        |value| Box::new(value.map(|n| *n)),
        |value| Box::new(only_if(&State::new(1), value)),
        |value| Box::new(value.stream()),
        |value| Box::new(value.map(|n| *n).stream()),
    ];
    let (state, tokens) = (State::new(0), Tokens::default());
    for hold in holders {
        let holder = hold(&owning(&state, &tokens));
        batch(|| {
            state.update(|n| *n += 1);
            assert_eq!(tokens.alive(), 1);
            drop(holder);
            assert_eq!(tokens.alive(), 0);
        });
    }
}

#[test]
fn it_is_freed_when_its_listener_is_spent_or_has_expired() {
    let (state, tokens, receiver) = (State::new(0), Tokens::default(), Ptr::new(()));
    owning(&state, &tokens).connect_once(|_, _| ());
    owning(&state, &tokens).connect_weak(&receiver, |_, _, _| ());
    drop(receiver);
    assert_eq!(tokens.alive(), 2);
    state.set(1);
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn a_listener_that_owns_its_value_goes_with_the_last_state() {
    let (state, tokens) = (State::new(0), Tokens::default());
    let value = owning(&state, &tokens);
    value.clone().connect(move |_, _| keep(&value));
    drop(state);
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn it_closes_after_the_last_state_and_keeps_its_value() {
    let (a, b) = (State::new(1), State::new(0));
    let sum = computed((&a.map(|a| *a), &b), |a, b| a + b);
    let log = changes(&sum);
    drop(a);
    b.set(10);
    assert_eq!((log.take(), sum.listener_count()), (vec![(11, 1)], 1));
    drop(b);
    assert_eq!((sum.get(), sum.listener_count()), (11, 0));
    assert!(!sum.connect(|_, _| ()).is_connected());
    assert!(!sum.map(|n| *n).connect(|_, _| ()).is_connected());
}

#[test]
fn a_set_and_a_drop_in_one_batch_are_told_before_it_closes() {
    let state = State::new(0);
    let value = state.map(|n| *n).map(|n| *n);
    let log = changes(&value);
    batch(move || state.set(1));
    assert_eq!((log.take(), value.listener_count()), (vec![(1, 0)], 0));
}

#[test]
fn states_inside_a_dropped_input_live_on() {
    let rows = State::new(vec![State::new(1), State::new(2)]);
    let (first, reader) = (rows.with(|rows| rows[0].downgrade()), rows.reader());
    let sum = Computed::tracking(move |watch| {
        watch.with(&reader, |rows| rows.iter().map(|row| watch.get(row)).sum())
    });
    let log = changes(&sum);
    drop(rows);
    first.set(5);
    assert_eq!(log.take(), [(7, 3)]);
}

#[test]
fn a_branch_that_is_yet_to_be_read_keeps_it_open() {
    for switch in [State::set, State::set_silently] {
        let (condition, then) = (State::new(0), State::new(0));
        let log = changes(&only_if(&condition, &then).map(|n| *n));
        batch(move || switch(&condition, 1));
        then.set(5);
        assert_eq!(log.take(), [(5, 0)]);
    }
}

#[test]
fn a_new_branch_keeps_it_open_through_a_panic() {
    let (condition, then) = (State::new(0), State::new(1));
    let log = changes(&only_if(&condition, &then).map(|n| fails_on_one(*n)));
    assert_eq!(panic_of(|| batch(move || condition.set(1))), "one");
    then.set(5);
    assert_eq!(log.take(), [(5, 0)]);
}

#[test]
fn leaving_the_last_live_branch_closes_it() {
    let (condition, then) = (State::new(1), State::new(5));
    let value = only_if(&condition, &then);
    let log = changes(&value);
    batch(move || condition.set(0));
    assert_eq!((log.take(), value.listener_count()), (vec![(0, 5)], 0));
}

#[test]
fn a_read_that_leaves_the_last_live_branch_closes_it() {
    let (condition, then) = (State::new(1), State::new(5));
    let value = only_if(&condition, &then);
    let connection = value.connect(|_, _| ());
    condition.set_silently(0);
    drop(condition);
    assert!(connection.is_connected());
    assert_eq!((value.get(), connection.is_connected()), (0, false));
}

#[test]
fn a_switch_to_a_higher_input_that_has_ended_is_told_before_it_closes() {
    let (condition, ended) = (State::new(0), State::new(5).map(|n| *n).map(|n| *n));
    let value = only_if(&condition, &ended);
    let log = changes(&value);
    batch(move || condition.set(1));
    assert_eq!((log.take(), value.listener_count()), (vec![(5, 0)], 0));
}

#[test]
fn a_branch_first_read_in_a_failed_run_keeps_a_ladder_of_diamonds_open() {
    let (condition, then) = (State::new(0), State::new(1));
    let readers = [condition.reader(), then.reader()];
    let mut top = Computed::tracking(move |watch| match watch.get(&readers[0]) {
        0 => 0,
        _ => fails_on_one(watch.get(&readers[1])),
    });
    for _ in 0..64 {
        top = computed((&top.map(|n| *n), &top.map(|n| *n)), |left, right| *left.max(right));
    }
    let log = changes(&top);
    assert_eq!(panic_of(|| batch(move || condition.set(1))), "one");
    then.set(5);
    assert_eq!(log.take(), [(5, 0)]);
}

#[test]
fn closings_that_cause_each_other_are_no_runaway() {
    let (mut state, tokens) = (State::new(0), Tokens::default());
    for _ in 0..2_000 {
        let owned = std::mem::take(&mut state);
        owning(&state, &tokens).connect(move |_, _| keep(&owned));
    }
    drop(state);
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn memory_stays_flat_while_dependants_come_and_go() {
    let (state, condition) = (State::new(0), State::new(0));
    let _switching = only_if(&condition, &state).connect(|_, _| ());
    let mut window = [(); 3].map(|()| state.map(|n| *n));
    assert_flat(10_000, |round| {
        window[round % 3] = state.map(|n| *n);
        window[round % 3].map(|n| *n).connect(|_, _| ()).disconnect();
        condition.set(round as u32 % 2);
    });
}
