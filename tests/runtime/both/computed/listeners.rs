//! All that listens to a state also listens to a computed value.

use std::task::Poll;

use futures::StreamExt;
use signals_runtime::batch;

use super::changes;
use super::flavour::{Inbox, State, all, any};
use crate::support::{Log, assert_flat, poll, with};

#[test]
fn connect_immediately_starts_with_the_fresh_value() {
    let (state, log) = (State::new(0), Log::new());
    let (value, weak) = (state.map(|n| 2 * n), state.downgrade());
    state.set(1);
    value.connect_immediately(with!([log] move |new, old| {
        weak.set_if_changed(2);
        log.push((*new, *old));
    }));
    assert_eq!(log.take(), [(2, 2), (4, 2)]);
    state.set(3);
    drop(state);
    value.connect_immediately(with!([log] move |new, old| log.push((*new, *old))));
    assert_eq!(log.take(), [(6, 4), (4, 6), (4, 4)]);
}

#[test]
fn those_that_saw_an_undelivered_value_hear_that_it_went_back() {
    let (state, log) = (State::new(0), Log::new());
    let value = state.map(|n| *n);
    let earlier = changes(&value);
    let mut zero = batch(|| {
        state.set(5);
        value.connect_immediately(with!([log] move |new, old| log.push((*new, *old))));
        let zero = value.wait_for(|n| *n == 0);
        state.set(0);
        zero
    });
    assert_eq!(poll(&mut zero), Poll::Ready(Some(0)));
    assert_eq!((log.take(), earlier.take()), (vec![(5, 5), (0, 5)], vec![]));
    state.set(1);
    assert_eq!((log.take(), earlier.take()), (vec![(1, 0)], vec![(1, 0)]));
}

#[test]
fn going_back_is_not_told_to_one_that_is_muted_gone_or_up_to_date() {
    let (state, log) = (State::new(0), Log::new());
    let value = state.map(|n| *n);
    let _earlier = changes(&value);
    let connect =
        |name| value.connect_immediately(with!([log] move |new, _| log.push((name, *new))));
    state.set_silently(5);
    let _mute = connect("muted").mute();
    connect("gone").disconnect();
    state.set_silently(0);
    connect("up to date");
    state.set(0);
    assert_eq!(log.take(), [("muted", 5), ("gone", 5), ("up to date", 0)]);
}

#[test]
fn memory_stays_flat_while_waiters_come_and_go() {
    let state = State::new(0);
    let value = state.map(|n| *n);
    assert_flat(10_000, |_| drop(value.wait_for(|n| *n == 1)));
}

#[test]
fn wait_for_tests_the_fresh_value_and_later_ones() {
    let state = State::new(0);
    let value = state.map(|n| 2 * n);
    state.set(1);
    assert_eq!(poll(value.wait_for(|n| *n == 2)), Poll::Ready(Some(2)));
    let (mut six, mut odd) = (value.wait_for(|n| *n == 6), value.wait_for(|n| n % 2 == 1));
    drop(value);
    state.set(2);
    assert_eq!(poll(&mut six), Poll::Pending);
    state.set(3);
    drop(state);
    assert_eq!((poll(six), poll(&mut odd)), (Poll::Ready(Some(6)), Poll::Ready(None)));
}

#[test]
fn a_stream_has_each_change_and_ends_with_the_states() {
    let state = State::new(0);
    let (stream, next) = (state.map(|n| n / 2).stream(), state.map(|n| n / 2).next());
    (1..=4).for_each(|n| state.set(n));
    drop(state);
    assert_eq!(poll(stream.collect::<Vec<_>>()), Poll::Ready(vec![1, 2]));
    assert_eq!(poll(next), Poll::Ready(Some(1)));
}

#[test]
fn queued_listeners_get_the_changes_at_the_drain() {
    let (state, inbox) = (State::new(0), Inbox::<Vec<u32>>::new());
    let value = state.map(|n| 2 * n);
    value.connect_queued(&inbox, |seen, new, _| seen.push(new));
    value.connect_queued_latest(&inbox, |seen, new, _| seen.push(100 + new));
    (1..=2).for_each(|n| state.set(n));
    drop((value, state));
    let mut seen = Vec::new();
    inbox.drain(&mut seen);
    seen.sort_unstable();
    assert_eq!(seen, [2, 4, 104]);
}

#[test]
fn all_and_any_listen_to_computed_values() {
    let (state, log) = (State::new(0), Log::new());
    let (ones, tens) = (state.map(|n| n % 10), state.map(|n| n / 10));
    any((&ones, &tens)).connect(log.note("any"));
    all((&ones, &tens)).connect(log.note("all"));
    drop((ones, tens));
    state.set(1);
    assert_eq!(log.take(), ["any"]);
    state.set(11);
    assert_eq!(log.take(), ["any", "all"]);
}

#[test]
fn dependants_are_not_listeners() {
    let state = State::new(0);
    let near = state.map(|n| *n);
    let log = changes(&near.map(|n| *n));
    assert_eq!((state.listener_count(), near.listener_count()), (0, 0));
    state.disconnect_all();
    state.set(1);
    assert_eq!(log.take(), [(1, 0)]);
}
