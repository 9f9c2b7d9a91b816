//! `Connection`, its guards, and `ConnectionSet`.

use super::*;
use crate::support::{Log, with};

#[test]
fn disconnecting_twice_or_through_a_clone_removes_one_listener() {
    let emitter = Emitter::<fn() -> char>::new();
    let a = observe(&emitter).connect(|| 'a');
    observe(&emitter).connect(|| 'b');
    a.clone().disconnect();
    a.disconnect();
    assert!(!a.is_connected());
    assert_eq!((emitter.collect(), observe(&emitter).listener_count()), (vec!['b'], 1));
}

#[test]
fn disconnect_all_on_a_signal_whose_listeners_have_left_finds_none() {
    let emitter = Emitter::<fn()>::new();
    observe(&emitter).connect(|| ()).disconnect();
    emitter.disconnect_all();
    assert!(!observe(&emitter).has_listeners());
}

#[test]
fn an_old_handle_does_not_reach_a_later_listener() {
    let emitter = Emitter::<fn() -> char>::new();
    let old = observe(&emitter).connect(|| 'a');
    let muted_before = old.mute();
    old.disconnect();
    let new = observe(&emitter).connect(|| 'b');
    drop(muted_before);
    let _muted_after = old.mute();
    old.disconnect();
    assert!(new.is_connected() && !old.is_connected());
    assert_eq!(emitter.collect(), ['b']);
}

#[test]
fn every_method_is_safe_after_the_owner_is_gone() {
    let emitter = Emitter::<fn()>::new();
    let connection = observe(&emitter).connect(|| ());
    let guards = (connection.guard(), connection.mute(), emitter.mute());
    drop(emitter);
    assert!(!connection.is_connected());
    drop((guards, connection.mute()));
    connection.disconnect();
    assert!(!connection.is_connected());
}

#[test]
fn a_guard_disconnects_when_dropped() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    let guard = observe(&emitter).connect(log.copy()).guard();
    emitter.emit(&1);
    drop(guard);
    emitter.emit(&2);
    assert_eq!(log.take(), [1]);
}

#[test]
fn mutes_are_counted() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    let connection = observe(&emitter).connect(log.copy());
    let (first, second) = (connection.mute(), connection.mute());
    drop(first);
    emitter.emit(&1);
    assert!(connection.is_connected());
    drop(second);
    emitter.emit(&2);
    assert_eq!(log.take(), [2]);
}

#[test]
fn a_muted_once_listener_is_not_used_up() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    let muted = observe(&emitter).connect_once(log.copy()).mute();
    emitter.emit(&1);
    drop(muted);
    let muted = emitter.mute();
    emitter.emit(&2);
    drop(muted);
    emitter.emit(&3);
    emitter.emit(&4);
    assert_eq!(log.take(), [3]);
}

#[test]
fn a_mute_that_begins_or_ends_during_an_emit_counts_at_once() {
    let (emitter, log) = (Emitter::<fn()>::new(), Log::new());
    let (to_mute, guard) = (Shelf::<Connection>::new(), Shelf::new());
    observe(&emitter)
        .connect(with!([to_mute, guard] move || guard.put(to_mute.take().unwrap().mute())));
    to_mute.put(observe(&emitter).connect(log.note("muted")));
    guard.put(observe(&emitter).connect(log.note("unmuted")).mute());
    emitter.emit();
    assert_eq!(log.take(), ["unmuted"]);
}

#[test]
fn a_set_disconnects_when_cleared_or_dropped() {
    let (ticks, names) = (Emitter::<fn()>::new(), Emitter::<fn(&str)>::new());
    let counts = || (observe(&ticks).listener_count(), observe(&names).listener_count());
    let set = ConnectionSet::new();
    for _ in 0..20 {
        set.add(observe(&ticks).connect(|| ()));
    }
    set.add(observe(&names).connect(|_| ()));
    assert_eq!(counts(), (20, 1));
    set.clear();
    assert_eq!(counts(), (0, 0));

    set.add(observe(&names).connect(|_| ()));
    assert_eq!(counts(), (0, 1));
    drop(set);
    assert_eq!(counts(), (0, 0));
}

#[test]
fn a_weak_listener_whose_target_is_gone_is_not_connected_but_a_set_still_drops_it() {
    let (emitter, target, set) = (Emitter::<fn()>::new(), Ptr::new(()), ConnectionSet::new());
    let captured = Ptr::new(());
    let held = captured.clone();
    let connection = observe(&emitter).connect_weak(&target, move |()| crate::support::keep(&held));
    set.add(connection.clone());
    assert!(connection.is_connected());
    drop(target);
    assert!(!connection.is_connected());

    // A set that fills up forgets the connections that have nothing left to do.
    let other = Emitter::<fn()>::new();
    (0..100).for_each(|_| set.add(observe(&other).connect(|| ())));
    set.clear();
    assert_eq!((Ptr::strong_count(&captured), observe(&emitter).listener_count()), (1, 0));
}
