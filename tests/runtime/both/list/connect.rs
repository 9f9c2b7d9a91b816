//! The `connect*` methods.

use signals_runtime::shape;

use super::*;
use crate::support::{Log, Tokens, keep, with};

#[test]
fn a_listener_stays_when_its_connection_is_dropped() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    drop(observe(&emitter).connect(log.copy()));
    emitter.emit(&1);
    emitter.emit(&2);
    assert_eq!(log.take(), [1, 2]);
}

#[test]
fn listeners_borrow_the_very_arguments() {
    struct NotClone(u8);
    let emitter = Emitter::<fn(&NotClone, &str) -> (usize, u8, usize)>::new();
    observe(&emitter)
        .connect(|value, text| (std::ptr::from_ref(value).addr(), value.0, text.len()));
    let value = NotClone(7);
    assert_eq!(emitter.collect(&value, "abc"), [((&raw const value).addr(), 7, 3)]);
}

#[test]
fn each_listener_sees_the_changes_of_those_before() {
    let emitter = Emitter::<shape!(fn(&mut String, &char))>::new();
    observe(&emitter).connect(|text, letter| text.push(*letter));
    observe(&emitter).connect_once(|text, _| *text = text.repeat(2));
    let mut text = String::new();
    emitter.emit(&mut text, &'a');
    emitter.emit(&mut text, &'b');
    assert_eq!(text, "aab");
}

#[test]
fn the_count_follows_connects_and_disconnects() {
    let emitter = Emitter::<fn()>::new();
    let count = || (observe(&emitter).listener_count(), observe(&emitter).has_listeners());
    assert_eq!(count(), (0, false));
    let (a, b) = (observe(&emitter).connect(|| ()), observe(&emitter).connect(|| ()));
    let _muted = b.mute();
    assert_eq!(count(), (2, true));
    a.disconnect();
    assert_eq!(count(), (1, true));
    b.disconnect();
    assert_eq!(count(), (0, false));
}

#[test]
fn a_once_listener_consumes_what_it_captured() {
    let emitter = Emitter::<fn() -> String>::new();
    let gift = String::from("gift");
    let connection = observe(&emitter).connect_once(move || gift);
    assert_eq!(emitter.collect(), ["gift"]);
    assert!(emitter.collect().is_empty());
    assert!(!connection.is_connected());
}

#[test]
fn a_once_listener_is_removed_before_it_is_called() {
    let (emitter, log) = (Ptr::new(Emitter::<fn()>::new()), Log::new());
    observe(&emitter).connect_once(with!([emitter, log] move || {
        log.push(observe(&emitter).listener_count());
        emitter.emit();
    }));
    emitter.emit();
    assert_eq!(log.take(), [0]);
}

#[test]
fn a_once_listener_that_a_nested_emit_used_is_skipped_by_the_outer() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    let again = emitter.downgrade();
    observe(&emitter).connect_once(move |_| again.emit(&2));
    observe(&emitter).connect_once(log.copy());
    observe(&emitter).listen().once().connect(log.copy()).unwrap();
    emitter.emit(&1);
    assert_eq!(log.take(), [2, 2]);
}

#[test]
fn a_weak_listener_gets_its_target_and_does_not_keep_it() {
    let (emitter, tokens) = (Emitter::<fn(&u32) -> u32>::new(), Tokens::default());
    let (target, token) = (Ptr::new(10), tokens.token());
    let connection = observe(&emitter).connect_weak(&target, move |target, n| {
        keep(&token);
        target + n
    });
    assert_eq!(emitter.collect(&1), [11]);
    assert_eq!(Ptr::strong_count(&target), 1);

    drop(target);
    assert!(emitter.collect(&2).is_empty());
    assert_eq!((observe(&emitter).listener_count(), tokens.alive()), (0, 0));
    assert!(!connection.is_connected());
}

#[test]
fn a_weak_target_may_be_unsized() {
    let (emitter, target) = (Emitter::<fn() -> usize>::new(), Ptr::<str>::from("four"));
    observe(&emitter).connect_weak(&target, |target| target.len());
    assert_eq!(emitter.collect(), [4]);
}

#[test]
fn a_weak_target_that_an_earlier_listener_drops_is_not_called() {
    let (emitter, shelf, log) = (Emitter::<fn()>::new(), Shelf::new(), Log::new());
    let target = Ptr::new(log.clone());
    observe(&emitter).connect(with!([shelf] move || drop(shelf.take())));
    observe(&emitter).connect_weak(&target, |log| log.push("called"));
    shelf.put(target);
    emitter.emit();
    assert!(log.take().is_empty());
}

#[test]
fn a_growing_list_sweeps_weak_listeners() {
    let (emitter, kept) = (Emitter::<fn() -> u32>::new(), Ptr::new(1));
    observe(&emitter).connect_weak(&kept, |target| *target);
    for _ in 0..1_000 {
        observe(&emitter).connect_weak(&Ptr::new(2), |target| *target);
    }
    assert!(observe(&emitter).listener_count() < 100);
    assert_eq!(emitter.collect(), [1]);
}

#[test]
fn a_listener_disconnects_through_its_own_handle() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    let connection =
        observe(&emitter).connect_with_handle(with!([log] move |own: &Connection, n: &u32| {
            if *n == 2 {
                own.disconnect();
            }
            log.push((*n, own.is_connected()));
        }));
    (1..=3).for_each(|n| emitter.emit(&n));
    assert_eq!(log.take(), [(1, true), (2, false)]);
    assert!(!connection.is_connected());
}

#[test]
fn a_growing_list_sweeps_weak_listeners_that_run_once() {
    let emitter = Emitter::<fn()>::new();
    for _ in 0..100 {
        observe(&emitter).listen().once().connect_weak(&Ptr::new(()), |_| ()).unwrap();
    }
    assert!(observe(&emitter).listener_count() < 20);
}
