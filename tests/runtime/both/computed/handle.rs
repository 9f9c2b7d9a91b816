//! Making and reading computed values: they are fresh, lazy and cut off.

use signals_runtime::batch;

use super::flavour::{State, computed};
use super::{changes, traced};
use crate::support::{Log, Nosy, with};

#[test]
fn inputs_are_states_signals_readers_and_computed_values() {
    let (a, b, c) = (State::new(1), State::new("b"), State::new('c'));
    let double = a.map(|a| 2 * a);
    let inputs = (&a, b.signal(), &c.reader(), &double, &double.reader());
    let text = computed(inputs, |a, b, c, d, e| format!("{a}{b}{c}{d}{e}"));
    assert_eq!(text.get(), "1bc22");
    a.set(2);
    b.set("B");
    c.set('C');
    assert_eq!(format!("{:?}", text.clone()), r#"Computed("2BC44")"#);
}

#[test]
fn each_of_twelve_inputs_is_followed() {
    let states = [0; 12].map(State::new);
    let [a, b, c, d, e, f, g, h, i, j, k, l] = &states;
    let all =
        computed((a, b, c, d, e, f, g, h, i, j, k, l), |a, b, c, d, e, f, g, h, i, j, k, l| {
            [*a, *b, *c, *d, *e, *f, *g, *h, *i, *j, *k, *l]
        });
    for (index, state) in states.iter().enumerate() {
        state.set(index + 1);
        assert_eq!(all.get(), states.each_ref().map(|state| state.get()));
    }
}

#[test]
fn neither_an_input_nor_a_result_need_be_clone() {
    #[derive(PartialEq)]
    struct Unique(u32);
    let state = State::new(Unique(1));
    let next = state.map(|unique| Unique(unique.0 + 1));
    state.set(Unique(5));
    assert_eq!(next.with(|unique| unique.0), 6);
}

#[test]
fn a_read_in_a_batch_is_fresh_and_swallows_no_change() {
    let state = State::new(0);
    let far = state.map(|n| n + 1).map(|n| n + 1);
    let log = changes(&far);
    batch(|| {
        state.set(1);
        assert_eq!(far.get(), 3);
        state.update(|n| *n += 1);
        assert_eq!(far.get(), 4);
        assert_eq!(log.take(), []);
    });
    assert_eq!(log.take(), [(4, 2)]);
}

#[test]
fn a_read_in_any_listener_is_fresh() {
    let (state, seen) = (State::new(0), Log::new());
    let near = state.map(|n| n + 1);
    let far = near.map(|n| n + 1);
    state.connect(with!([far, seen] move |_, _| seen.push(far.get())));
    near.connect(with!([far, seen] move |_, _| seen.push(far.get())));
    let log = changes(&far);
    state.set(5);
    assert_eq!((seen.take(), log.take()), (vec![7, 7], vec![(7, 2)]));
}

#[test]
fn a_silent_set_is_read_but_not_told_and_loses_no_later_change() {
    let state = State::new(0);
    let (value, runs) = traced(&state.map(|n| *n), |n| n);
    let log = changes(&value);
    state.set_silently(1);
    assert!(runs.take().is_empty());
    assert_eq!((value.get(), log.take()), (1, vec![]));
    state.set_silently(2);
    state.set(3);
    assert_eq!(log.take(), [(3, 0)]);
}

#[test]
fn it_runs_only_for_a_changed_input_and_a_reader() {
    let (state, unrelated) = (State::new(0), State::new(0));
    let (value, runs) = traced(&state, |n| n);
    let _other = changes(&unrelated.map(|n| *n));
    unrelated.set(1);
    assert_eq!(value.get(), 0);
    state.set(1);
    state.set(2);
    assert!(runs.take().is_empty());
    assert_eq!((value.get(), value.get(), runs.take()), (2, 2, vec![2]));
}

#[test]
fn connecting_is_a_read_and_gives_the_first_old() {
    let state = State::new(0);
    let (value, runs) = traced(&state, |n| n);
    for base in [10, 20] {
        state.set(base);
        let log = Log::new();
        assert!(runs.take().is_empty());
        let connection = value.connect(with!([log] move |new, old| log.push((*new, *old))));
        assert_eq!(runs.take(), [base]);
        state.set(base + 1);
        assert_eq!((log.take(), runs.take()), (vec![(base + 1, base)], vec![base + 1]));
        connection.disconnect();
    }
}

#[test]
fn a_later_connect_is_a_read_too_and_a_disconnect_is_none() {
    let state = State::new(0);
    let (value, runs) = traced(&state, |n| n);
    let _first = changes(&value);
    state.set_silently(1);
    let second = value.connect(|_, _| ());
    state.set_silently(2);
    second.disconnect();
    assert_eq!(runs.take(), [1]);
}

#[test]
fn a_first_listener_does_not_get_the_old_value_of_one_that_left() {
    let state = State::new(0);
    let value = state.map(|n| *n);
    let earlier = value.connect(|_, _| ());
    state.set_silently(1);
    assert_eq!(value.get(), 1);
    earlier.disconnect();
    let log = changes(&value);
    state.set(2);
    assert_eq!(log.take(), [(2, 1)]);
}

#[test]
fn an_equal_result_recomputes_nothing_beyond_it() {
    let state = State::new(0);
    let (tens, tens_runs) = traced(&state, |n| n / 10);
    let (beyond, runs) = traced(&tens, |n| n);
    let logs = [changes(&tens), changes(&beyond)];
    state.set(5);
    assert_eq!((tens_runs.take(), runs.take()), (vec![5], vec![]));
    state.set(15);
    assert_eq!(logs.map(|log| log.take()), [[(1, 0)], [(1, 0)]]);
}

#[test]
fn a_result_equal_to_the_last_delivered_tells_nobody() {
    let state = State::new(0);
    let value = state.map(|n| *n);
    let log = changes(&value);
    batch(|| {
        state.set(1);
        assert_eq!(value.get(), 1);
        state.set(0);
    });
    state.set(2);
    assert_eq!(log.take(), [(2, 0)]);
}

#[test]
fn previous_is_the_last_result_that_differed() {
    let state = State::new(0);
    let tens = state.map(|n| n / 10);
    assert_eq!(tens.previous(), None);
    for (input, previous) in [(10, 0), (11, 0), (20, 1)] {
        state.set(input);
        assert_eq!(tens.previous(), Some(previous));
    }
}

#[test]
fn results_are_compared_and_dropped_outside_every_lock() {
    let state = State::new(0);
    let value = state.map(|n| Nosy(*n));
    let (input, output) = (state.reader(), value.clone());
    let hook = move || drop((input.map(|n| *n), output.with(|_| ())));
    Nosy::hooked(hook, || {
        for n in 1..4 {
            let connection = value.connect(|_, _| ());
            state.set(n);
            state.set(n);
            connection.disconnect();
        }
    });
    assert_eq!(value.with(|nosy| nosy.0), 3);
}

#[test]
fn a_value_in_a_chain_takes_at_most_450_bytes() {
    const LENGTH: i64 = 10_000;
    let state = State::new(0_u64);
    let mut last = state.map(|n| *n);
    let used = allocation_counter::measure(|| {
        for _ in 0..LENGTH {
            last = last.map(|n| n + 1);
        }
    });
    assert!(used.bytes_current <= 450 * LENGTH, "{} bytes a value", used.bytes_current / LENGTH);
}
