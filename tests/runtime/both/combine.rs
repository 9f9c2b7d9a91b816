//! `all` and `any`.

use std::ops::ControlFlow;
use std::task::Poll::Ready;

use super::Ptr;
use super::flavour::{Emitter, Inbox, State, all, any};
use crate::support::{Log, Tokens, assert_flat, fail, holding, panic_of, poll, with};

type Ticks = Emitter<fn()>;

fn pair() -> (Ticks, Ticks, Log<()>) {
    (Emitter::new(), Emitter::new(), Log::new())
}

#[test]
fn all_fires_once_every_input_has_and_starts_over() {
    let (ticks, names, state) = (Emitter::<fn()>::new(), Emitter::<fn(&str)>::new(), State::new(0));
    let log = Log::new();
    all((ticks.signal(), names.scoped_signal(), state.signal())).connect(log.note(()));
    for _ in 0..2 {
        ticks.emit();
        ticks.emit();
        state.set(1);
        assert!(log.take().is_empty());
        names.emit("last");
        assert_eq!(log.take().len(), 1);
    }
    state.set(2);
    names.emit("the spare tick was not kept");
    assert!(log.take().is_empty());
}

#[test]
fn any_fires_on_each() {
    let (ticks, state, log) = (Emitter::<fn()>::new(), State::new(0), Log::new());
    any((ticks.signal(), &state.reader())).connect(log.note(()));
    ticks.emit();
    ticks.emit();
    signals_runtime::batch(|| (1..=3).for_each(|n| state.set(n)));
    assert_eq!(log.take().len(), 3);
}

#[test]
fn they_take_from_one_input_to_twelve() {
    let (inputs, log) = ([(); 12].map(|()| Emitter::<fn()>::new()), Log::new());
    let tuple: (_, _, _, _, _, _, _, _, _, _, _, _) = inputs.each_ref().map(Emitter::signal).into();
    all(tuple).connect(log.note("twelve"));
    all((inputs[1].signal(),)).connect(log.note("one"));
    inputs.iter().rev().for_each(|input| input.emit());
    assert_eq!(log.take(), ["one", "twelve"]);
}

#[test]
fn they_add_no_reply_and_stop_nothing() {
    let (asks, keys) = (Emitter::<fn() -> u8>::new(), Emitter::<fn() -> ControlFlow<u8>>::new());
    let log = Log::new();
    all((asks.signal(), keys.signal())).connect(log.note(()));
    asks.signal().connect(|| 1);
    keys.signal().connect(|| ControlFlow::Break(2));
    assert_eq!((asks.collect(), keys.emit_until()), (vec![1], ControlFlow::Break(2)));
    assert_eq!(log.take().len(), 1);
}

#[test]
fn one_connection_covers_every_input() {
    let (a, b, log) = pair();
    let connection = any((a.signal(), b.signal())).connect(log.note(()));
    let muted = connection.mute();
    a.emit();
    b.emit();
    drop(muted);
    b.emit();
    assert_eq!(log.take().len(), 1);
    connection.disconnect();
    assert!(
        !connection.is_connected() && !a.signal().has_listeners() && !b.signal().has_listeners()
    );
}

#[test]
fn an_input_that_fired_and_went_still_counts() {
    let (a, b, log) = pair();
    all((a.signal(), b.signal())).connect(log.note(()));
    a.emit();
    drop(a);
    b.emit();
    b.emit();
    assert_eq!(log.take().len(), 1);
}

#[test]
fn the_closure_goes_with_the_last_owner() {
    let ((a, b, _), tokens) = (pair(), Tokens::default());
    let connection = any((a.signal(), b.signal())).connect(holding(tokens.token()));
    drop(a);
    assert_eq!((connection.is_connected(), tokens.alive()), (true, 1));
    drop(b);
    assert_eq!((connection.is_connected(), tokens.alive()), (false, 0));
}

#[test]
fn a_listener_that_emits_or_panics_finds_a_fresh_round() {
    let (a, b, log) = pair();
    let again = a.downgrade();
    all((a.signal(), b.signal())).connect(with!([log] move || {
        log.push(());
        again.emit();
        fail("listener");
    }));
    a.emit();
    assert_eq!([panic_of(|| b.emit()), panic_of(|| b.emit())], ["listener"; 2]);
    assert_eq!(log.take().len(), 2);
}

#[test]
fn a_dropped_state_counts_no_listeners() {
    let state = State::new(0);
    let reader = state.reader();
    any((state.signal(),)).connect(|| ());
    assert_eq!(reader.listener_count(), 1);
    drop(state);
    assert_eq!(reader.listener_count(), 0);
}

#[test]
fn an_all_that_can_never_fire_leaves_its_other_inputs() {
    let (brief, lasting, log) = pair();
    all((brief.signal(), lasting.signal())).connect(log.note(()));
    drop(brief);
    lasting.emit();
    assert_eq!((lasting.signal().listener_count(), log.take().len()), (0, 0));

    assert_flat(10_000, |_| drop(all((Ticks::new().signal(), lasting.signal())).connect(|| ())));
}

#[test]
fn they_have_every_way_to_connect() {
    let ((a, b, _), log, target) = (pair(), Log::new(), Ptr::new("weak"));
    let (either, inbox) = (any((a.signal(), b.signal())), Inbox::<()>::new());
    either.connect_once(log.note("once"));
    let weak = either.connect_weak(&target, log.copy());
    either.connect_with_handle(with!([log] move |own| {
        log.push("handle");
        own.disconnect();
    }));
    either.connect_queued(&inbox, with!([log] move |()| log.push("queued")));
    either.connect_queued_latest(&inbox, with!([log] move |()| log.push("latest")));
    a.emit();
    drop(target);
    b.emit();
    inbox.drain(&mut ());
    assert_eq!(log.take(), ["once", "weak", "handle", "queued", "queued", "latest"]);
    assert_eq!((weak.is_connected(), b.signal().listener_count()), (false, 2));
}

#[test]
fn their_streams_end_as_soon_as_they_can_never_fire() {
    let (a, b, _) = pair();
    let (both, either) = (all((a.signal(), b.signal())), any((a.signal(), b.signal())));
    let (first, stream, seen, any_stream) =
        (both.next(), both.stream(), both.record(), either.stream());
    a.emit();
    b.emit();
    let second = both.next();
    drop(a);
    assert_eq!((poll(first), poll(second), seen.take().len()), (Ready(Some(())), Ready(None), 1));
    assert_eq!((stream.try_next(), stream.is_ended()), (Some(()), true));
    assert_eq!([(); 3].map(|()| any_stream.try_next()), [Some(()), Some(()), None]);
    assert!(!any_stream.is_ended());
    drop(b);
    assert!(any_stream.is_ended());
}

#[test]
fn they_take_a_vec_of_any_length() {
    let inputs: Vec<Ticks> = (0..70_000).map(|_| Emitter::new()).collect();
    let signals = || inputs.iter().map(Emitter::signal).collect::<Vec<_>>();
    let (every, each) = (all(signals()).record(), any(signals()).record());
    inputs[1..].iter().for_each(|input| input.emit());
    assert_eq!((every.take().len(), each.take().len()), (0, 69_999));
    inputs[0].emit();
    assert_eq!(every.take().len(), 1);
}

#[test]
fn an_empty_vec_never_fires() {
    for combined in [all(Vec::<&State<u8>>::new()), any(Vec::<&State<u8>>::new())] {
        assert!(!combined.connect(|| unreachable!()).is_connected());
        assert_eq!(poll(combined.next()), Ready(None));
    }
}

#[test]
fn an_input_that_fires_during_the_connect_can_end_or_mute_it() {
    let ((a, b, log), guards) = (pair(), Log::new());
    let start = a.downgrade();
    a.on_listener_count(move |_| start.emit());
    let once = any((a.signal(), b.signal())).connect_once(log.note(()));
    assert!(!once.is_connected() && !b.signal().has_listeners());

    any((a.signal(), b.signal())).connect_with_handle(with!([guards] move |own| {
        assert!(own.is_connected());
        guards.push(own.mute());
    }));
    b.emit();
    assert_eq!((log.take().len(), guards.take().len()), (1, 1));
}

#[test]
fn queued_calls_are_discarded_only_when_every_owner_has_disconnected() {
    for (owners, calls) in [(1, 1), (2, 0)] {
        let ((a, b, _), inbox) = (pair(), Inbox::<()>::new());
        any((a.signal(), b.signal())).connect_queued(&inbox, |()| ());
        b.emit();
        [&a, &b][..owners].iter().for_each(|input| input.disconnect_all());
        assert_eq!(inbox.drain(&mut ()), calls);
    }
}

#[test]
fn they_hear_an_emit_that_an_earlier_listener_stopped() {
    let keys = Emitter::<fn() -> ControlFlow<u8>>::new();
    keys.signal().connect(|| ControlFlow::Break(2));
    let seen = any((keys.signal(),)).record();
    assert_eq!((keys.emit_until(), seen.take().len()), (ControlFlow::Break(2), 1));
}
