//! `batch`.

use super::super::flavour::Emitter;
use super::*;
use crate::support::{OnDrop, assert_flat, fail, panic_of};

#[test]
fn each_state_fires_once_when_the_outermost_batch_ends() {
    let (a, b, untouched) = (State::new(0), State::new(10), State::new(20));
    let log = Log::new();
    for state in [&a, &b, &untouched] {
        state.connect(into(&log));
    }
    let result = batch(|| {
        b.set(11);
        batch(|| a.set(1));
        a.update(|n| *n += 1);
        b.set(10);
        untouched.set_if_changed(20);
        untouched.set_silently(21);
        assert_eq!((a.get(), log.take()), (2, vec![]));
        "result"
    });
    assert_eq!((result, log.take()), ("result", vec![(10, 10), (2, 0)]));
}

#[test]
fn one_batch_covers_both_flavours_and_no_plain_signal() {
    let (here, anywhere) = (signals_runtime::State::new(0), signals_runtime::sync::State::new(0));
    let (emitter, log) = (Emitter::<fn()>::new(), Log::new());
    here.connect(into(&log));
    anywhere.connect(into(&log));
    emitter.signal().connect(log.note((9, 9)));
    batch(|| {
        here.set(1);
        anywhere.set(2);
        emitter.emit();
    });
    assert_eq!(log.take(), [(9, 9), (1, 0), (2, 0)]);
}

#[test]
fn a_listener_connected_in_the_batch_hears_its_end() {
    let state = State::new(0);
    let log = batch(|| {
        state.set(1);
        changes(&state)
    });
    assert_eq!(log.take(), [(1, 0)]);
}

#[test]
fn a_listener_may_set_and_batch_while_a_batch_is_flushing() {
    let [a, waiting, fresh] = [0; 3].map(State::new);
    let (weak_waiting, weak_fresh) = (waiting.downgrade(), fresh.downgrade());
    let (seen_waiting, seen_fresh) = (changes(&waiting), changes(&fresh));
    a.connect(move |_, _| {
        weak_waiting.set(2);
        batch(|| (1..=2).for_each(|n| weak_fresh.set(n)));
        weak_fresh.set(3);
    });
    batch(|| {
        a.set(1);
        waiting.set(1);
    });
    assert_eq!([seen_waiting.take(), seen_fresh.take()], [vec![(2, 0)], vec![(2, 0), (3, 2)]]);
}

#[test]
fn a_listeners_own_batch_ends_in_time_while_another_is_flushing() {
    let (a, b) = (State::new(0), State::new(0));
    let (weak, log) = (b.downgrade(), changes(&b));
    let after_inner_batch = log.note((9, 9));
    a.connect(move |_, _| {
        batch(|| weak.set(2));
        after_inner_batch();
    });
    batch(|| {
        a.set(1);
        b.set(1);
    });
    assert_eq!(log.take(), [(2, 0), (9, 9)]);
}

#[test]
fn every_state_fires_although_the_batch_or_a_listener_panics() {
    let (a, b) = (State::new(0), State::new(0));
    a.connect(|_, _| fail("listener"));
    let log = changes(&b);
    let set_both = |n| [&a, &b].iter().for_each(|state| state.set(n));
    assert_eq!(panic_of(|| batch(|| set_both(1))), "listener");
    let faulty = || {
        set_both(2);
        fail("batch");
    };
    assert_eq!(panic_of(|| batch(faulty)), "batch");
    b.set(3);
    assert_eq!(log.take(), [(1, 0), (2, 1), (3, 2)]);
}

#[test]
fn a_batch_works_in_the_destructor_of_a_thread_local() {
    thread_local!(static LAST: std::cell::Cell<Option<Box<dyn Send>>> = const { std::cell::Cell::new(None) });
    let log = Log::new();
    let listener = into(&log);
    let mut listener = Some(listener);
    let farewell = OnDrop(move || {
        let state = State::new(0);
        state.connect(listener.take().unwrap());
        batch(|| state.set(1));
    });
    let thread = std::thread::spawn(|| {
        LAST.set(Some(Box::new(farewell)));
        batch(|| State::new(0).set(1));
    });
    thread.join().unwrap();
    assert_eq!(log.take(), [(1, 0)]);
}

#[test]
fn many_sets_in_one_batch_take_no_room() {
    let state = State::new(0);
    let log = changes(&state);
    batch(|| assert_flat(5_000, |n| state.set(n as u32)));
    assert_eq!(log.take(), [(4_999, 0)]);
}
