//! What `listeners()` lists.

use std::sync::mpsc;

use super::Ptr;
use super::flavour::{Emitter, ListenerInfo, State, StateVec};

fn ids(listeners: Vec<ListenerInfo>) -> Vec<String> {
    listeners.into_iter().map(|listener| listener.id.unwrap_or_default()).collect()
}

fn mutes(listeners: Vec<ListenerInfo>) -> Vec<bool> {
    listeners.iter().map(|listener| listener.muted).collect()
}

#[test]
fn they_are_in_running_order_with_their_ids() {
    let emitter = Emitter::<fn()>::new();
    assert!(emitter.signal().listeners().is_empty());
    emitter.signal().listen().id("log").last().connect(|| ()).unwrap();
    emitter.signal().connect(|| ());
    let write = emitter.scoped_signal().listen().id("write").connect(|| ()).unwrap();
    emitter.signal().listen().id("format").before("write").connect(|| ()).unwrap();
    assert_eq!(ids(emitter.signal().listeners()), ["", "format", "write", "log"]);
    write.disconnect();
    assert_eq!(ids(emitter.scoped_signal().listeners()), ["", "format", "log"]);
    emitter.disconnect_all();
    assert!(emitter.signal().listeners().is_empty());
}

#[test]
fn a_long_list_whose_sort_is_pending_is_listed_as_it_will_run() {
    let emitter = Emitter::<fn() -> String>::new();
    for number in 0..300 {
        let listen = emitter.signal().listen().id(number.to_string());
        listen.after((number + 1).to_string()).connect(move || number.to_string()).unwrap();
    }
    let expected: Vec<_> = (0..300).rev().map(|number| number.to_string()).collect();
    assert_eq!(ids(emitter.signal().listeners()), expected);
    assert_eq!(emitter.collect(), expected);
}

#[test]
fn only_a_listeners_own_mute_counts() {
    let emitter = Emitter::<fn()>::new();
    let direct = emitter.signal().connect(|| ());
    let scoped = emitter.scoped_signal().connect(|| ());
    let (_all, muted) = (emitter.mute(), direct.mute());
    assert_eq!(mutes(emitter.signal().listeners()), [true, false]);
    drop(muted);
    let _muted = scoped.mute();
    assert_eq!(mutes(emitter.signal().listeners()), [false, true]);
}

#[test]
fn one_that_can_never_run_again_is_left_out() {
    let (emitter, target) = (Emitter::<fn()>::new(), Ptr::new(()));
    emitter.signal().listen().id("weak").connect_weak(&target, |_| ()).unwrap();
    emitter.signal().listen().id("once").connect_once(|| ()).unwrap();
    assert_eq!(ids(emitter.signal().listeners()), ["weak", "once"]);
    emitter.emit();
    drop(target);
    assert!(emitter.signal().listeners().is_empty());
}

#[test]
fn a_listener_sees_the_changes_that_it_made_and_the_emit_goes_on() {
    let (state, (seen, lists)) = (State::new(0), mpsc::channel());
    let (reader, seen_later) = (state.reader(), seen.clone());
    let first = state.listen().id("first").connect_with_handle(move |own, _, _| {
        own.disconnect();
        reader.listen().id("new").connect(|_, _| ()).unwrap();
        seen.send(ids(reader.listeners())).unwrap();
    });
    first.unwrap();
    state.listen().id("second").connect(move |_, _| seen_later.send(Vec::new()).unwrap()).unwrap();
    state.set(1);
    assert_eq!(Vec::from_iter(lists.try_iter()), [&["second", "new"][..], &[]]);
}

#[test]
fn a_dependant_is_no_listener() {
    let state = State::new(1);
    let double = state.map(|value| value * 2);
    double.listen().id("label").connect(|_, _| ()).unwrap();
    assert!(state.listeners().is_empty());
    assert_eq!(ids(double.listeners()), ["label"]);
}

#[test]
fn a_list_shows_the_mutes_of_its_listeners() {
    let list = StateVec::from(vec![1]);
    let (plain, each) = (list.connect(|_, _, _| ()), list.connect_each(|_| ()));
    let muted = each.mute();
    assert_eq!(mutes(list.listeners()), [false, true]);
    drop(muted);
    let _muted = plain.mute();
    assert_eq!(mutes(list.reader().listeners()), [true, false]);
}
