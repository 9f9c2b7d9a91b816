//! `wait_for`, and a state's `record`, `next` and streams.

use std::task::Poll::{Pending, Ready};

use futures::executor::block_on;
use futures::future::join;

use super::*;
use crate::support::{Task, Tokens, fail, keep, panic_of, poll};

#[test]
fn they_give_the_new_value_alone() {
    let state = State::new(0);
    let signal = state.signal();
    let (recorder, next, stream) = (signal.record(), signal.next(), signal.stream());
    let newest = signal.stream_bounded(1);
    (1..=2).for_each(|n| state.set(n));
    assert_eq!((recorder.take(), poll(next)), (vec![1, 2], Ready(Some(1))));
    assert_eq!((stream.try_next(), newest.try_next(), newest.missed()), (Some(1), Some(2), 1));
    drop((recorder, stream, newest));
    assert!(!signal.has_listeners());
}

#[test]
fn a_value_that_already_holds_is_given_at_once() {
    let state = State::new(1);
    let waiting = state.wait_for(|n| *n > 0);
    assert!(!state.has_listeners());
    state.set(2);
    assert_eq!(poll(waiting), Ready(Some(1)));
}

#[test]
fn a_value_that_holds_only_between_two_polls_is_given() {
    let (state, task) = (State::new(0), Task::new());
    let mut waiting = state.wait_for(|n| *n > 5);
    assert_eq!(task.poll(&mut waiting), Pending);
    state.set(1);
    assert_eq!(task.wakes(), 0);
    [7, 8, 0].into_iter().for_each(|n| state.set(n));
    assert_eq!((task.wakes(), task.poll(&mut waiting)), (1, Ready(Some(7))));
}

#[test]
fn waiting_ends_with_the_owner() {
    let (state, task) = (State::new(0), Task::new());
    let mut waiting = state.wait_for(|n| *n > 5);
    assert_eq!(task.poll(&mut waiting), Pending);
    drop(state);
    assert_eq!((task.wakes(), task.poll(&mut waiting)), (1, Ready(None)));
}

#[test]
fn a_wait_that_is_dropped_or_panics_leaves_nothing_behind() {
    let (state, tokens) = (State::new(0), Tokens::default());
    let token = tokens.token();
    drop(state.wait_for(move |_| {
        keep(&token);
        false
    }));
    let faulty = |_: &u32| {
        fail("test");
        true
    };
    assert_eq!(panic_of(|| state.wait_for(faulty)), "test");
    assert_eq!((state.listener_count(), tokens.alive()), (0, 0));
}

async fn one_time_event() -> [Option<bool>; 2] {
    let loaded = State::new(false);
    let early = async { loaded.wait_for(|is_loaded| *is_loaded).await };
    let (early, ()) = join(early, async { loaded.set(true) }).await;
    [early, loaded.wait_for(|is_loaded| *is_loaded).await]
}

#[test]
fn early_and_late_tasks_see_an_event_under_the_futures_executor() {
    assert_eq!(block_on(one_time_event()), [Some(true); 2]);
}

#[tokio::test]
async fn early_and_late_tasks_see_an_event_under_tokio() {
    assert_eq!(one_time_event().await, [Some(true); 2]);
}
