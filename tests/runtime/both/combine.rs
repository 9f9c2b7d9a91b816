//! `all` and `any`.

use std::ops::ControlFlow;

use super::flavour::{Emitter, State, all, any};
use crate::support::{Log, Tokens, assert_flat, fail, holding, panic_of, with};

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
