//! Values whose inputs vary.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::flavour::{Computed, State, StateReader, Watch, computed};
use super::{changes, fails_on_one, only_if, traced};
use crate::support::{Log, Shelf, Tokens, keep, panic_of, with};

#[test]
fn the_inputs_are_what_the_last_run_read_through_the_watch() {
    let (condition, then, unwatched) = (State::new(0), State::new(1), State::new(0));
    let (readers, runs) = ([&condition, &then, &unwatched].map(|s| s.reader()), Log::new());
    let value = Computed::tracking(with!([runs] move |watch: &Watch| {
        let [condition, then, unwatched] = &readers;
        runs.push(unwatched.get());
        watch.with(condition, |n| if *n == 0 { 0 } else { watch.get(then) })
    }));
    let log = changes(&value);
    for (state, n) in [(&then, 2), (&unwatched, 1), (&condition, 1), (&then, 3), (&condition, 0)] {
        state.set(n);
    }
    then.set(4);
    assert_eq!((runs.take(), log.take()), (vec![0, 1, 1, 1], vec![(2, 0), (3, 2), (0, 3)]));
}

#[test]
fn a_branch_no_longer_taken_is_not_computed() {
    let divisor = State::new(2);
    let (quotient, runs) = traced(&divisor, |n| 10 / n);
    let log = changes(&only_if(&divisor, &quotient));
    divisor.set(0);
    assert_eq!((runs.take(), log.take()), (vec![], vec![(0, 5)]));
}

#[test]
fn its_listeners_wait_for_those_of_a_new_and_higher_input() {
    let (state, order) = (State::new(0), Log::new());
    let far = (0..5).fold(state.map(|n| *n), |value, _| value.map(|n| *n));
    let switching = only_if(&state, &far);
    for (rank, value) in [switching.map(|n| *n), switching, far].into_iter().enumerate() {
        value.connect(with!([order] move |_, _| order.push(rank)));
    }
    state.set(1);
    assert_eq!(order.take(), [2, 1, 0]);
}

#[test]
fn an_input_first_read_in_a_failed_run_is_followed() {
    let (condition, state) = (State::new(0), State::new(0));
    let log = changes(&only_if(&condition, &state.map(|n| fails_on_one(*n))));
    state.set(1);
    assert_eq!(panic_of(|| condition.set(1)), "one");
    state.set(2);
    assert_eq!(log.take(), [(2, 0)]);
}

/// The value of `input`, or 10 if reading it panics.
fn or_ten(watch: &Watch, input: &StateReader<u32>) -> u32 {
    catch_unwind(AssertUnwindSafe(|| watch.get(input))).unwrap_or(10)
}

#[test]
fn a_failing_input_first_read_after_a_silent_set_is_followed() {
    for read in [Watch::get, or_ten] {
        let (condition, state) = (State::new(0), State::new(0));
        let (is_on, failing) = (condition.reader(), state.map(|n| fails_on_one(*n)).reader());
        let value = Computed::tracking(move |watch| match watch.get(&is_on) {
            0 => 0,
            _ => read(watch, &failing),
        });
        let log = changes(&value);
        state.set(1);
        condition.set_silently(1);
        _ = catch_unwind(AssertUnwindSafe(|| value.get()));
        state.set(2);
        assert_eq!(log.take(), [(2, 0)]);
    }
}

#[test]
fn a_dependant_follows_a_value_whose_caught_panic_has_passed() {
    let (state, other, fault) = (State::new(0), State::new(0), Shelf::new());
    let flaky = state.map(with!([fault] move |n: &u32| fault.take().map_or(*n, fails_on_one)));
    let readers = [state.reader(), flaky.reader()];
    let catching = Computed::tracking(move |watch| {
        watch.get(&readers[0]);
        or_ten(watch, &readers[1])
    });
    let sum = computed((&catching, &other.map(|n: &u32| n / 2)), |a, b| a + b);
    fault.put(1);
    state.set(2);
    assert_eq!(sum.get(), 10);
    other.set(1);
    assert_eq!((sum.get(), catching.get()), (2, 2));
}

#[test]
fn functions_that_run_inside_each_other_again_are_no_cycle() {
    let state = State::new(0);
    // Each reads the state first, so that the others are still stale when it reads them.
    let sum_of = |inputs: [StateReader<u32>; 3]| {
        Computed::tracking(move |watch| inputs.iter().map(|input| watch.get(input)).sum::<u32>())
    };
    let copy = || state.map(|n| *n).reader();
    let inner = sum_of([state.reader(), copy(), copy()]);
    let log = changes(&sum_of([state.reader(), inner.reader(), copy()]));
    (1..=2).for_each(|n| state.set(n));
    assert_eq!(log.take(), [(5, 0), (10, 5)]);
}

#[test]
fn debug_names_the_watch() {
    assert_eq!(Computed::tracking(|watch| format!("{watch:?}")).get(), "Watch { .. }");
}

type Target = Shelf<StateReader<u32>>;

/// One more than what `read` makes of the target while `condition` is not zero, or else zero.
fn follower(
    condition: &State<u32>,
    tokens: &Tokens,
    read: fn(&Watch, &StateReader<u32>) -> u32,
) -> (Computed<u32>, Target) {
    let (condition, target, token) = (condition.reader(), Target::new(), tokens.token());
    let value = Computed::tracking(with!([target] move |watch: &Watch| {
        keep(&token);
        if watch.get(&condition) == 0 {
            return 0;
        }
        let reader = target.take().unwrap();
        target.put(reader.clone());
        read(watch, &reader) + 1
    }));
    (value, target)
}

#[test]
fn a_cycle_panics_until_any_of_its_values_leaves_it() {
    let (conditions, tokens) = ([0, 0].map(State::new), Tokens::default());
    let [(a, of_a), (b, of_b)] = conditions.each_ref().map(|c| follower(c, &tokens, Watch::get));
    of_a.put(b.map(|n| *n).reader());
    of_b.put(a.reader());
    let logs = [changes(&a), changes(&b)];
    conditions[0].set(1);
    assert!(panic_of(|| conditions[1].set(1)).contains("cycle"));
    assert!(panic_of(|| a.get()).contains("cycle"));
    conditions[0].set(0);
    assert!(panic_of(|| conditions[0].set(1)).contains("cycle"));
    conditions[1].set(0);
    assert_eq!(logs.map(|log| log.take()), [vec![(1, 0), (0, 1), (1, 0)], vec![(1, 0), (0, 1)]]);
    drop((of_a.take(), of_b.take()));
}

#[test]
fn a_cycle_that_two_values_enter_at_once_panics() {
    let (condition, tokens) = (State::new(0), Tokens::default());
    let [(a, of_a), (b, of_b)] = [(); 2].map(|()| follower(&condition, &tokens, Watch::get));
    of_a.put(b.reader());
    of_b.put(a.reader());
    condition.set(1);
    assert!(panic_of(|| a.get()).contains("cycle"));
    drop((of_a.take(), of_b.take()));
}

#[test]
fn a_value_that_failed_in_a_cycle_closes_and_is_freed() {
    let (condition, tokens) = (State::new(0), Tokens::default());
    let (value, target) = follower(&condition, &tokens, Watch::get);
    target.put(value.map(|n| *n).reader());
    let connection = value.connect(|_, _| ());
    assert!(panic_of(|| condition.set(1)).contains("cycle"));
    drop(condition);
    assert!(!connection.is_connected());
    drop((target.take(), value));
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn a_function_may_catch_the_panic_of_its_cycle() {
    let (condition, tokens) = (State::new(0), Tokens::default());
    let (value, target) = follower(&condition, &tokens, or_ten);
    target.put(value.reader());
    let log = changes(&value);
    condition.set(1);
    condition.set(0);
    assert_eq!(log.take(), [(11, 0), (0, 11)]);
    drop(target.take());
}
