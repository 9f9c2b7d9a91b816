//! Dropping a state.

use std::task::Poll::Ready;

use super::*;
use crate::support::{Shelf, Tokens, fail, keep, panic_of, poll};

#[test]
fn a_reader_keeps_the_value_and_no_listener() {
    let (state, tokens) = (State::new(1), Tokens::default());
    let (reader, stream): (StateReader<u32>, _) = (state.reader(), state.stream());
    let captured = (reader.clone(), tokens.token());
    state.listen().immediately().connect(move |_, _| keep(&captured)).unwrap();
    drop(state);
    assert_eq!((reader.get(), tokens.alive(), stream.is_ended()), (1, 0, true));
}

#[test]
fn what_subscribes_after_the_end_has_ended() {
    let (reader, tokens) = (State::new(1).reader(), Tokens::default());
    let token = tokens.token();
    assert!(!reader.connect(move |_, _| keep(&token)).is_connected());
    assert_eq!((tokens.alive(), reader.stream().is_ended()), (0, true));
    assert_eq!(poll(reader.next()), Ready(None));
    assert_eq!(poll(reader.wait_for(|n| *n == 2)), Ready(None));
    assert_eq!(poll(reader.wait_for(|n| *n == 1)), Ready(Some(1)));
}

#[test]
fn a_listener_that_drops_the_state_skips_the_rest() {
    let state = State::new(0);
    let (weak, owner) = (state.downgrade(), Shelf::new());
    let shelf = owner.clone();
    state.connect(move |_, _| drop(shelf.take()));
    let log = changes(&state);
    owner.put(state);
    weak.set(1);
    assert!(log.take().is_empty() && weak.owner_is_gone());
}

#[test]
fn a_listener_that_sets_and_drops_the_state_has_its_value_delivered() {
    let state = State::new(0);
    let (weak, owner) = (state.downgrade(), Shelf::<State<u32>>::new());
    let shelf = owner.clone();
    state.connect_once(move |_, _| shelf.take().unwrap().set(2));
    let (log, stream) = (changes(&state), state.stream_bounded(0));
    owner.put(state);
    weak.set(1);
    assert_eq!((log.take(), stream.is_ended()), (vec![(1, 0), (2, 1)], true));
}

#[test]
fn a_state_set_and_dropped_in_a_batch_closes_after_its_delivery() {
    let state = State::new("running");
    let (done, stream) = (state.wait_for(|phase| *phase == "done"), state.stream());
    batch(|| {
        state.set("done");
        drop(state);
        assert_eq!((stream.try_next(), stream.is_ended()), (None, false));
    });
    assert_eq!(poll(done), Ready(Some("done")));
    assert_eq!((stream.try_next(), stream.is_ended()), (Some("done"), true));
}

#[test]
fn a_state_closes_although_its_last_delivery_panics() {
    let state = State::new(0);
    state.connect(|_, _| fail("listener"));
    let (_reader, stream) = (state.reader(), state.stream());
    assert_eq!(panic_of(|| batch(move || state.set(1))), "listener");
    assert_eq!((stream.try_next(), stream.is_ended()), (Some(1), true));
}

#[test]
fn an_update_that_outlasts_the_state_stores_nothing() {
    let state = State::new(0);
    let (weak, reader) = (state.downgrade(), state.reader());
    let outcome = weak.update(|n| {
        *n = 1;
        drop(state);
    });
    assert_eq!((outcome, reader.get()), (None, 0));
}

#[test]
fn a_state_without_listeners_that_is_set_and_dropped_in_a_batch_closes() {
    let state = State::new(0);
    let reader = state.reader();
    batch(move || state.set(1));
    assert!(!reader.connect(|_, _| ()).is_connected());
}
