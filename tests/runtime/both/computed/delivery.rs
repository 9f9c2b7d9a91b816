//! When listeners run: without glitches, in order, and within the limit of rounds.

use signals_runtime::batch;

use super::changes;
use super::flavour::{State, computed};
use crate::support::{Log, panic_of, with};

#[test]
fn a_diamond_runs_once_on_inputs_of_one_moment() {
    let (net, runs) = (State::new(100), Log::new());
    let tax = net.map(|net| net / 5).map(|tax| *tax);
    let note = runs.copy();
    let gross = computed((&net, &tax), move |net, tax| {
        note(&(*net, *tax));
        net + tax
    });
    let log = changes(&gross);
    net.set(200);
    batch(|| [300, 400].map(|value| net.set(value)));
    assert_eq!(runs.take(), [(100, 20), (200, 40), (400, 80)]);
    assert_eq!(log.take(), [(240, 120), (480, 240)]);
}

#[test]
fn listeners_run_after_those_of_the_inputs() {
    let (a, b, order) = (State::new(0), State::new(0), Log::new());
    let near = a.map(|a| *a);
    let far = near.map(|near| *near);
    let sum = computed((&b, &far), |b, far| b + far);
    for (rank, value) in [&*sum, &far, &near, &a, &b].into_iter().enumerate() {
        value.connect(with!([order] move |_, _| order.push(rank)));
    }
    batch(|| [&b, &a].map(|state| state.set(1)));
    assert_eq!(order.take(), [4, 3, 2, 1, 0]);
}

#[test]
fn a_set_in_a_listener_joins_the_outer_one() {
    let (a, b, c) = (State::new(0), State::new(0), State::new(0));
    let near = a.map(|a| *a);
    let log = changes(&computed((&near, &b, &c), |a, b, c| a + b + c));
    let (to_b, to_c) = (b.downgrade(), c.downgrade());
    a.connect(move |a, _| to_b.set(10 * a));
    near.connect(move |a, _| to_c.set(100 * a));
    a.set(1);
    assert_eq!(log.take(), [(111, 0)]);
}

#[test]
fn a_value_that_a_listener_changes_is_told_after_its_equals_and_before_higher_ones() {
    let (a, b, order) = (State::new(0), State::new(0), Log::new());
    let (first, second, late) = (a.map(|a| *a), a.map(|a| *a), b.map(|b| *b));
    let to_b = b.downgrade();
    first.connect(move |a, _| to_b.set(*a));
    let sum = computed((&first, &late), |first, late| first + late);
    for (name, value) in [("sum", sum), ("late", late), ("second", second)] {
        value.connect(with!([order] move |_, _| order.push(name)));
    }
    a.set(1);
    assert_eq!(order.take(), ["second", "late", "sum"]);
}

#[test]
fn a_listener_may_set_its_own_input_for_a_thousand_rounds() {
    let state = State::new(0);
    let (value, weak) = (state.map(|n| *n), state.downgrade());
    value.connect(move |n, _| _ = weak.set_if_changed((n + 1).min(1_001)));
    let log = changes(&value);
    state.set(1);
    assert_eq!(log.take(), (0..1_001).map(|n| (n + 1, n)).collect::<Vec<_>>());
}

#[test]
fn a_runaway_panics_and_leaves_the_value_working() {
    let state = State::new(0);
    let (value, weak) = (state.map(|n| *n), state.downgrade());
    let runaway = value.connect(move |n, _| weak.set(n + 1));
    let log = changes(&value);
    assert!(panic_of(|| state.set(1)).starts_with("runaway delivery: a computed value of `u32`"));
    let calls = log.take();
    assert!((1_000..1_010).contains(&calls.len()), "{}", calls.len());
    assert_eq!(value.get(), state.get());
    runaway.disconnect();
    state.set(5);
    assert_eq!(log.take(), [(5, calls[calls.len() - 1].0)]);
}

#[test]
fn a_runaway_names_a_value_whose_listener_keeps_it_going() {
    for length in 1..=3 {
        let ring = Vec::from_iter((0..length).map(|_| State::new(0_u32)));
        let copy = State::new(0);
        for (index, state) in ring.iter().enumerate() {
            // One bystander only listens. The other sets a state that leads nowhere.
            let (copy, next) = (copy.downgrade(), ring[(index + 1) % length].downgrade());
            state.map(u32::to_string).connect(|_, _| ());
            state.map(|n| i64::from(*n)).connect(move |n, _| copy.set(*n));
            state.map(|n| *n).connect(move |n, _| next.set(n + 1));
            state.map(u32::to_string).connect(|_, _| ());
        }
        copy.map(|n| [*n]).connect(|_, _| ());
        let message = panic_of(|| ring[0].set(1));
        assert!(message.starts_with("runaway delivery: a computed value of `u32`"), "{message}");
    }
}

#[test]
fn a_runaway_through_many_listeners_does_not_multiply() {
    let (state, calls) = (State::new(0), Log::new());
    let mut value = state.map(|n| *n);
    for _ in 0..5 {
        let (weak, note) = (state.downgrade(), calls.note(()));
        for value in [value.map(|n| *n), value.clone()] {
            value.connect(with!([weak] move |_, _| _ = weak.update(|n| *n += 1)));
        }
        value.connect(move |_, _| note());
        value = value.map(|n| *n);
    }
    assert!(panic_of(|| state.set(1)).starts_with("runaway delivery"));
    assert!(calls.take().len() < 5 * 1_010);
}

#[test]
fn a_set_that_repeats_allocates_nothing() {
    let state = State::new(0_u32);
    (0..20).for_each(|_| _ = state.map(|n| *n).connect(|_, _| ()));
    (1..=3).for_each(|n| state.set(n));
    assert_eq!(allocation_counter::measure(|| state.set(4)).count_total, 0);
}
