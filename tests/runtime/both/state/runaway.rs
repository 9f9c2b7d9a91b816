//! States that never settle.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;

use super::super::flavour::Emitter;
use super::*;
use crate::support::{Shelf, panic_of, seeded};

/// Makes each `to` follow its `from`, and counts the calls. No nested set may panic.
fn bind(
    states: &[State<f64>],
    edges: impl IntoIterator<Item = (usize, usize)>,
    write: fn(&WeakState<f64>, f64),
) -> Arc<AtomicUsize> {
    let calls = Arc::new(AtomicUsize::new(0));
    for (from, to) in edges {
        let (to, calls) = (states[to].downgrade(), calls.clone());
        states[from].connect(move |new, _| {
            // A hang would tell less than a failed count.
            if calls.fetch_add(1, Relaxed) < 1_000_000 {
                catch_unwind(AssertUnwindSafe(|| write(&to, *new))).expect("a nested set panicked");
            }
        });
    }
    calls
}

fn states(count: usize) -> Vec<State<f64>> {
    (0..count).map(|_| State::new(0.0)).collect()
}

fn row(count: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..count).flat_map(|index| [(index - 1, index), (index, index - 1)])
}

#[test]
fn the_limit_does_not_multiply_along_a_row() {
    let states = states(6);
    let calls = bind(&states, row(6), WeakState::set);
    let message = panic_of(|| states[0].set(1.0));
    assert!(message.starts_with("runaway delivery: a state of `f64`"), "{message}");
    assert!(calls.load(Relaxed) < 5_000, "{calls:?}");
}

#[test]
fn the_advice_holds_for_nan() {
    let states = states(4);
    let calls = bind(&states, row(4), |to, n| _ = to.set_if_changed(n));
    states[0].set(1.0);
    assert!(panic_of(|| states[0].set(f64::NAN)).contains("NaN"));
    assert!(calls.load(Relaxed) < 5_000, "{calls:?}");
}

#[test]
fn states_that_all_follow_each_other_end_promptly() {
    let states = states(14);
    let pairs = (0..14).flat_map(|from| (0..14).map(move |to| (from, to)));
    let calls = bind(&states, pairs.filter(|(from, to)| from != to), WeakState::set);
    assert!(panic_of(|| states[0].set(1.0)).contains("runaway"));
    assert!(calls.load(Relaxed) < 30_000, "{calls:?}");
}

#[test]
fn a_batch_of_runaways_takes_the_limit_once_and_still_tells_bystanders() {
    let (states, bystander) = (states(10), State::new(0));
    let calls = bind(&states, (0..10).map(|index| (index, index)), WeakState::set);
    let log = changes(&bystander);
    let set_all = || {
        states.iter().for_each(|state| state.set(1.0));
        bystander.set(1);
    };
    assert!(panic_of(|| batch(set_all)).contains("runaway"));
    assert_eq!((calls.load(Relaxed), log.take()), (1_001 + 9, vec![(1, 0)]));
}

#[test]
fn a_bystander_is_told_in_every_runaway() {
    let (states, bystander) = (states(1), State::new(0));
    bind(&states, [(0, 0)], WeakState::set);
    let log = changes(&bystander);
    for n in 1..=2 {
        assert!(panic_of(|| batch(|| (states[0].set(1.0), bystander.set(n)))).contains("runaway"));
    }
    assert_eq!(log.take(), [(1, 0), (2, 1)]);
}

#[test]
fn many_short_deliveries_under_one_set_are_no_runaway() {
    let (start, countdown) = (State::new(0), State::new(0_u32));
    let (again, begin) = (countdown.downgrade(), countdown.downgrade());
    countdown.connect(move |new, _| _ = again.set_if_changed(new.saturating_sub(1)));
    start.connect(move |_, _| (0..5).for_each(|_| begin.set(1_000)));
    start.set(1);
    assert_eq!(countdown.get(), 0);
}

#[test]
fn a_state_that_is_dropped_in_a_runaway_closes() {
    let (states, brief, owner) = (states(1), State::new(0), Shelf::<State<u32>>::new());
    bind(&states, [(0, 0)], WeakState::set);
    let (weak, stream, shelf) = (brief.downgrade(), brief.stream_bounded(0), owner.clone());
    brief.connect_once(move |_, _| shelf.take().unwrap().set(2));
    owner.put(brief);
    let set_both = || {
        states[0].set(1.0);
        weak.set(1);
    };
    assert!(panic_of(|| batch(set_both)).contains("runaway"));
    assert!(stream.is_ended());
}

#[test]
fn a_listener_count_that_never_settles_names_its_shape() {
    let (emitter, state) = (super::super::Ptr::new(Emitter::<fn(&u8)>::new()), State::new(0));
    let weak = super::super::Ptr::downgrade(&emitter);
    emitter.on_listener_count(move |_| drop(weak.upgrade().unwrap().signal().connect(|_| ())));
    let inside = emitter.clone();
    state.connect_once(move |_, _| drop(inside.signal().connect(|_| ())));
    assert!(panic_of(|| state.set(1)).contains("the listener count of `fn(&"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, ..seeded() })]

    /// Every edge may be followed once for each path to it, and then for 1,000 rounds of one state.
    #[test]
    fn any_bindings_settle_or_panic_once(edges in prop::collection::vec((0..5_usize, 0..5_usize), 0..7)) {
        let states = states(5);
        let calls = bind(&states, edges.iter().copied(), WeakState::set);
        let mut reached = vec![0];
        for _ in 0..=5 {
            reached = edges.iter().filter(|(from, _)| reached.contains(from)).map(|edge| edge.1).collect();
        }
        // Only a cycle makes a walk that is longer than there are states.
        if reached.is_empty() {
            states[0].set(1.0);
        } else {
            prop_assert!(panic_of(|| states[0].set(1.0)).contains("runaway"));
        }
        prop_assert!(calls.load(Relaxed) < 20_000, "{:?}", calls);

        for state in &states {
            state.disconnect_all();
            let seen = state.record();
            state.set(2.0);
            prop_assert_eq!(seen.take(), [2.0]);
        }
    }
}
