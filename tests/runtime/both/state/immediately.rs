//! `listen().immediately()`.

use super::super::Ptr;
use super::super::flavour::Inbox;
use super::*;
use crate::support::{fail, panic_of};

#[test]
fn only_the_new_listener_is_called_now_with_the_value_as_both() {
    let state = State::new(1);
    let (earlier, log) = (changes(&state), Log::new());
    state.signal().listen().immediately().connect(into(&log)).unwrap();
    assert_eq!((log.take(), earlier.take()), (vec![(1, 1)], vec![]));
    state.set(2);
    assert_eq!(log.take(), [(2, 1)]);
}

#[test]
fn the_first_call_uses_up_a_once_listener() {
    let (state, log) = (State::new(1), Log::new());
    state.listen().immediately().once().connect(into(&log)).unwrap();
    state.listen().immediately().connect_once(into(&log)).unwrap();
    state.set(2);
    assert_eq!((log.take(), state.listener_count()), (vec![(1, 1), (1, 1)], 0));
}

#[test]
fn a_refused_listener_is_not_called() {
    let (state, log) = (State::new(1), Log::new());
    state.listen().id("x").connect(|_, _| ()).unwrap();
    state.listen().id("x").immediately().connect(into(&log)).unwrap_err();
    assert!(log.take().is_empty());
}

#[test]
fn a_set_in_the_first_call_is_delivered_after_it() {
    let (state, log) = (State::new(99), Log::new());
    let (weak, note) = (state.downgrade(), into(&log));
    let clamp = move |new: &u32, old: &u32| {
        weak.set_if_changed(10);
        note(new, old);
    };
    state.listen().immediately().connect(clamp).unwrap();
    assert_eq!(log.take(), [(99, 99), (10, 99)]);
}

#[test]
fn a_listener_connected_in_a_delivery_does_not_get_that_value_twice() {
    let (state, log) = (State::new(0), Log::new());
    let (reader, listener) = (state.reader(), into(&log));
    state.connect_once(move |_, _| drop(reader.listen().immediately().connect(listener)));
    state.set(1);
    state.set(2);
    assert_eq!(log.take(), [(1, 1), (2, 1)]);
}

#[test]
fn a_batch_does_not_hold_back_the_first_call() {
    let (state, log) = (State::new(0), Log::new());
    batch(|| {
        state.listen().immediately().connect(into(&log)).unwrap();
        state.set(1);
        assert_eq!(log.take(), [(0, 0)]);
    });
    assert_eq!(log.take(), [(1, 0)]);
}

#[test]
fn a_listener_whose_first_call_panics_is_not_left_connected() {
    let state = State::new(0);
    let log = changes(&state);
    assert_eq!(panic_of(|| state.listen().immediately().connect(|_, _| fail("first"))), "first");
    state.set(1);
    assert_eq!((log.take(), state.listener_count()), (vec![(1, 0)], 1));
}

#[test]
fn connect_immediately_calls_now_and_on_each_change() {
    let (state, log) = (State::new(1), Log::new());
    let connection = state.connect_immediately(into(&log));
    state.set(2);
    connection.disconnect();
    state.set(3);
    assert_eq!(log.take(), [(1, 1), (2, 1)]);
}

#[test]
fn a_value_that_a_batch_holds_back_is_still_told_as_a_change() {
    let (state, log) = (State::new(0), Log::new());
    batch(|| {
        state.set(1);
        state.connect_immediately(into(&log));
    });
    assert_eq!(log.take(), [(1, 1), (1, 0)]);
}

#[test]
fn a_weak_listener_ends_with_its_target() {
    let (state, target) = (State::new(0_u32), Ptr::new(()));
    let connection = state.listen().immediately().connect_weak(&target, |_, _, _| ()).unwrap();
    assert!(connection.is_connected());
    drop(target);
    assert!(!connection.is_connected());
}

#[test]
fn disconnect_all_discards_a_first_call_that_is_queued() {
    let (state, inbox) = (State::new(0_u32), Inbox::<()>::new());
    state.listen().immediately().connect_queued(&inbox, |_, _, _| ()).unwrap();
    assert_eq!(inbox.len(), 1);
    state.disconnect_all();
    assert_eq!(inbox.drain(&mut ()), 0);
}
