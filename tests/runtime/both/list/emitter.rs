//! The owner's methods.

use std::ops::ControlFlow::{self, Break, Continue};

use super::*;
use crate::support::{Log, with};

#[test]
fn an_emitter_is_made_in_a_const_and_starts_silent() {
    let emitter = const { Emitter::<fn() -> ControlFlow<u8>>::new() };
    emitter.disconnect_all();
    assert_eq!(emitter.emit_until(), Continue(()));
    assert!(emitter.collect().is_empty() && emitter.emit_isolated().is_empty());
    assert!(!observe(&emitter).has_listeners());
}

#[test]
fn emit_until_stops_at_the_first_break() {
    let (emitter, log) = (Emitter::<fn(&u32) -> ControlFlow<u32>>::new(), Log::new());
    for limit in [30, 20, 10] {
        observe(&emitter).connect(with!([log] move |n: &u32| {
            log.push(limit);
            if *n > limit { Break(limit) } else { Continue(()) }
        }));
    }
    assert_eq!((emitter.emit_until(&25), log.take()), (Break(20), vec![30, 20]));
    assert_eq!((emitter.emit_until(&5), log.take()), (Continue(()), vec![30, 20, 10]));
    assert_eq!(emitter.collect(&25), [Continue(()), Break(20), Break(10)]);
}

#[test]
fn a_break_does_not_use_up_a_later_once_listener() {
    let emitter = Emitter::<fn() -> ControlFlow<u8>>::new();
    observe(&emitter).connect_once(|| Break(1));
    observe(&emitter).connect_once(|| Break(2));
    assert_eq!([(); 3].map(|()| emitter.emit_until()), [Break(1), Break(2), Continue(())]);
}

#[test]
fn collect_has_no_reply_for_a_muted_listener() {
    let emitter = Emitter::<fn(&u32) -> u32>::new();
    observe(&emitter).connect(|n| n + 1);
    let _muted = observe(&emitter).connect(|n| n + 2).mute();
    observe(&emitter).connect(|n| n + 3);
    assert_eq!(emitter.collect(&10), [11, 13]);
    assert_eq!(emitter.emit_isolated(&10).len(), 2);
}

#[test]
fn disconnect_all_leaves_the_signal_usable_and_frees_the_ids() {
    let emitter = Emitter::<fn() -> u8>::new();
    let old = observe(&emitter).listen().id("x").connect(|| 1).unwrap();
    emitter.disconnect_all();
    assert_eq!((old.is_connected(), observe(&emitter).listener_count()), (false, 0));
    observe(&emitter).listen().id("x").connect(|| 2).unwrap();
    old.disconnect();
    assert_eq!(emitter.collect(), [2]);
}

#[test]
fn the_owners_mutes_are_counted_and_cover_every_kind_of_emit() {
    let emitter = Emitter::<fn() -> ControlFlow<()>>::new();
    let (first, second) = (emitter.mute(), emitter.mute());
    observe(&emitter).connect(|| Break(()));
    drop(first);
    assert_eq!(emitter.emit_until(), Continue(()));
    assert_eq!(emitter.downgrade().emit_until(), Continue(()));
    assert!(emitter.collect().is_empty() && emitter.emit_isolated().is_empty());
    drop(second);
    assert_eq!(emitter.emit_until(), Break(()));
}

#[test]
fn a_weak_emitter_follows_a_moved_owner_and_then_acts_as_if_nobody_listened() {
    let emitter = Emitter::<fn() -> ControlFlow<u8>>::new();
    let weak = emitter.downgrade().clone();
    let moved = Box::new(emitter);
    observe(&moved).connect(|| Break(1));
    assert_eq!((weak.emit_until(), weak.collect()), (Break(1), vec![Break(1)]));
    assert!(!weak.owner_is_gone());

    drop(moved);
    assert_eq!((weak.emit_until(), weak.collect()), (Continue(()), vec![]));
    assert!(weak.emit_isolated().is_empty() && weak.owner_is_gone());
}
