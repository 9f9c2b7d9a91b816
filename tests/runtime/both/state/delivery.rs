//! One delivery at a time.

use std::task::Poll;

use super::*;
use crate::support::{fail, panic_of, poll, with};

fn follow(leader: &State<u32>, follower: &State<u32>, write: fn(&WeakState<u32>, u32)) {
    let follower = follower.downgrade();
    leader.connect(move |new, _| write(&follower, *new));
}

#[test]
fn a_clamped_value_is_seen_before_its_correction() {
    let state = State::new(0);
    follow(&state, &state, |state, n| _ = state.set_if_changed(n.min(10)));
    let log = changes(&state);
    state.set(99);
    assert_eq!((log.take(), state.get()), (vec![(99, 0), (10, 99)], 10));
}

#[test]
fn nested_sets_store_at_once_and_are_delivered_as_one() {
    let state = State::new(0);
    let (weak, log) = (state.downgrade(), changes(&state));
    state.connect_once(move |_, _| {
        weak.set(2);
        weak.update(|n| *n += 1);
        assert_eq!(weak.get(), Some(3));
    });
    state.set(1);
    assert_eq!((log.take(), state.previous()), (vec![(1, 0), (3, 1)], Some(2)));
}

#[test]
fn states_that_mirror_each_other_settle_with_set_if_changed() {
    let (a, b) = (State::new(0), State::new(0));
    follow(&a, &b, |to, n| _ = to.set_if_changed(n));
    follow(&b, &a, |to, n| _ = to.set_if_changed(n));
    let (seen_a, seen_b) = (changes(&a), changes(&b));
    a.set(1);
    b.set(2);
    assert_eq!([seen_a.take(), seen_b.take()], [[(1, 0), (2, 1)]; 2]);
}

#[test]
fn states_that_mirror_each_other_with_set_panic_and_stay_usable() {
    let writes: [fn(&WeakState<u32>, u32); 2] = [|to, n| to.set(n), |to, n| batch(|| to.set(n))];
    for write in writes {
        let (a, b) = (State::new(0), State::new(0));
        follow(&a, &b, write);
        follow(&b, &a, write);
        let message = panic_of(|| a.set(1));
        assert!(message.contains("1000 rounds") && message.contains("set_if_changed"), "{message}");

        drop(b);
        let log = changes(&a);
        a.set(2);
        assert_eq!(log.take(), [(2, 1)]);
    }
}

#[test]
fn a_long_chain_of_rounds_that_ends_is_no_runaway() {
    let state = State::new(0);
    follow(&state, &state, |state, n| _ = state.set_if_changed(n.saturating_sub(1)));
    for _ in 0..3 {
        state.set(999);
        assert_eq!(state.get(), 0);
    }
    assert!(panic_of(|| state.set(1_001)).contains("runaway"));
}

#[test]
fn a_panic_reaches_the_setter_and_keeps_the_value() {
    let state = State::new(0);
    let log = changes(&state);
    state.connect_once(|_, _| fail("listener"));
    assert_eq!((panic_of(|| state.set(1)), state.get()), ("listener".into(), 1));
    state.set(2);
    assert_eq!(log.take(), [(1, 0), (2, 1)]);
}

#[test]
fn a_value_set_before_a_panic_is_still_delivered() {
    let state = State::new(0);
    let weak = state.downgrade();
    state.connect_once(move |_, _| {
        weak.set(2);
        fail("listener");
    });
    let log = changes(&state);
    assert_eq!(panic_of(|| state.set(1)), "listener");
    assert_eq!(log.take(), [(1, 0), (2, 1)]);
}

#[test]
fn every_listener_gets_the_value_before_the_first_panic_goes_on() {
    let state = State::new(0);
    state.connect(|_, _| fail("first"));
    state.connect(|_, _| fail("second"));
    let (log, waiting) = (changes(&state), state.wait_for(|n| *n == 1));
    assert_eq!(panic_of(|| state.set(1)), "first");
    assert_eq!((log.take(), poll(waiting)), (vec![(1, 0)], Poll::Ready(Some(1))));
}

#[test]
fn disconnect_all_ends_streams_and_leaves_the_state_usable() {
    let state = State::new(0);
    let (gone, stream) = (changes(&state), state.stream());
    state.disconnect_all();
    let log = changes(&state);
    state.set(1);
    assert_eq!((gone.take(), stream.is_ended(), log.take()), (vec![], true, vec![(1, 0)]));
}

#[test]
fn every_watcher_gets_a_listener_count_before_a_panic_goes_on() {
    let (emitter, log) = (super::super::flavour::Emitter::<fn()>::new(), Log::new());
    let connection = emitter.signal().connect(|| ());
    emitter.on_listener_count(|_| fail("watcher"));
    emitter.on_listener_count(with!([log] move |count| log.push(count)));
    assert_eq!((panic_of(|| connection.disconnect()), log.take()), ("watcher".into(), vec![0]));
}
