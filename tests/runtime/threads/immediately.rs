//! A listener's first call, and `wait_for`, while another thread is in the middle of a delivery.

use std::sync::{Arc, Mutex, mpsc};
use std::task::Poll;
use std::thread;

use signals_runtime::sync::{State, StateSignal};

use super::Baton;
use crate::support::{Log, Shelf, poll, with};

/// Has a thread set 1, and stop in that delivery. The result lets it go on, and waits for its end.
pub(super) fn pause_a_delivery(state: &State<u32>) -> impl FnOnce() + Send + use<> {
    pause_a_delivery_of(state, state)
}

/// Does the same in the delivery of a value that follows the state.
fn pause_a_delivery_of(
    value: &StateSignal<u32>,
    state: &State<u32>,
) -> impl FnOnce() + Send + use<> {
    let ((entered, has_entered), (resume, is_resumed)) = (mpsc::channel(), mpsc::channel());
    value.connect_once(move |_, _| {
        entered.send(()).unwrap();
        is_resumed.recv().unwrap()
    });
    let weak = state.downgrade();
    let thread = thread::spawn(move || weak.set(1));
    has_entered.recv().unwrap();
    move || {
        resume.send(()).unwrap();
        thread.join().unwrap();
    }
}

#[test]
fn a_delivery_during_the_first_call_follows_it_once() {
    for (disconnects, expected) in [(false, &[(1, 1), (2, 1), (3, 2)][..]), (true, &[(1, 1)])] {
        let (state, log) = (State::new(0), Log::new());
        let (finish, weak) = (Mutex::new(Some(pause_a_delivery(&state))), state.downgrade());
        let listen = state.listen().immediately();
        listen
            .connect_with_handle(with!([log] move |own, new, old| {
                let finish = finish.lock().unwrap().take();
                if let Some(finish) = finish {
                    weak.set(2);
                    finish();
                }
                log.push((*new, *old));
                if disconnects {
                    own.disconnect();
                }
            }))
            .unwrap();
        state.set(3);
        assert_eq!(log.take(), expected);
    }
}

#[test]
fn a_value_that_waits_for_another_threads_delivery_is_still_told_as_a_change() {
    let (state, log) = (State::new(0), Log::new());
    let finish = pause_a_delivery(&state);
    state.set(2);
    state.connect_immediately(with!([log] move |new, old| log.push((*new, *old))));
    finish();
    assert_eq!(log.take(), [(2, 2), (2, 1)]);
}

#[test]
fn a_set_and_a_drop_leave_the_rest_to_the_delivery_under_way() {
    let state = State::new(0);
    let finish = pause_a_delivery(&state);
    let (stream, waiting) = (state.stream(), state.wait_for(|n| *n == 3));
    (2..=3).for_each(|n| state.set(n));
    drop(state);
    assert_eq!((stream.try_next(), stream.is_ended()), (None, false));
    finish();
    assert_eq!((stream.try_next(), stream.is_ended()), (Some(3), true));
    assert_eq!(poll(waiting), Poll::Ready(Some(3)));
}

#[test]
fn a_drop_lets_another_threads_delivery_reach_every_listener() {
    let (state, log) = (State::new(0), Log::new());
    state.listen().last().connect(with!([log] move |new, _| log.push(*new))).unwrap();
    let finish = pause_a_delivery(&state);
    drop(state);
    finish();
    assert_eq!(log.take(), [1]);
}

#[test]
fn a_computed_value_that_goes_back_during_the_first_call_is_told_after_it() {
    let (state, log, finish) = (State::new(0), Log::new(), Shelf::new());
    let (value, weak) = (state.map(|n| *n), state.downgrade());
    let earlier = value.record();
    finish.put(pause_a_delivery_of(&value, &state));
    state.set_silently(5);
    value.connect_immediately(with!([log] move |new, old| {
        if let Some(finish) = finish.take() {
            weak.set(1);
            finish();
        }
        log.push((*new, *old));
    }));
    assert_eq!((log.take(), earlier.take()), (vec![(5, 5), (1, 5)], vec![1]));
}

#[test]
fn a_value_that_a_listener_caught_up_with_is_not_delivered_to_it_again() {
    let (state, (here, there), log) = (State::new(0), Baton::pair(), Log::new());
    let (weak, here) = (state.downgrade(), Arc::new(here));
    state.connect(with!([weak] move |new, _| if *new == 2 { weak.set(3) } else { there.pause() }));
    thread::scope(|scope| {
        scope.spawn(|| state.set(1));
        here.wait();
        state.connect_immediately(with!([log, here] move |new, old| {
            // The first call misses the delivery of 2, and ends while that of 3 is under way.
            if *new == 1 {
                weak.set(2);
                here.pause();
            }
            log.push((*new, *old));
        }));
        here.pass();
    });
    assert_eq!(log.take(), [(1, 1), (3, 1)]);
}
