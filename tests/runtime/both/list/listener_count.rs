//! `on_listener_count`.

use super::*;
use crate::support::{Log, fail, panic_of, with};

fn watch(emitter: &Emitter<fn()>) -> Log<usize> {
    let log = Log::new();
    emitter.on_listener_count(with!([log] move |count| log.push(count)));
    log
}

#[test]
fn every_change_is_told_and_nothing_else() {
    let emitter = Emitter::<fn()>::new();
    let early = observe(&emitter).connect(|| ());
    let counts = watch(&emitter);
    drop((early.mute(), emitter.mute()));
    assert!(counts.take().is_empty());

    observe(&emitter).connect_once(|| ());
    observe(&emitter).connect_weak(&Ptr::new(()), |()| ());
    assert_eq!(counts.take(), [2, 3]);
    emitter.emit();
    assert_eq!(counts.take().last(), Some(&1));

    early.disconnect();
    early.disconnect();
    emitter.disconnect_all();
    assert_eq!(counts.take(), [0]);

    observe(&emitter).listen().id("x").connect(|| ()).unwrap();
    observe(&emitter).listen().id("x").connect(|| ()).unwrap_err();
    observe(&emitter).connect(|| ());
    emitter.disconnect_all();
    assert_eq!(counts.take(), [1, 2, 0]);
}

#[test]
fn a_watcher_is_no_listener_and_has_its_own_connection() {
    let (emitter, log) = (Emitter::<fn()>::new(), Log::new());
    let watcher = emitter.on_listener_count(with!([log] move |count| log.push(count)));
    assert!(!observe(&emitter).has_listeners());
    observe(&emitter).connect(|| ());
    watcher.disconnect();
    observe(&emitter).connect(|| ());
    assert_eq!(log.take(), [1]);
}

#[test]
fn a_source_started_by_the_first_listener_reaches_it() {
    let (emitter, log) = (Emitter::<fn(&usize)>::new(), Log::new());
    let source = emitter.downgrade();
    emitter.on_listener_count(move |count| source.emit(&count));
    observe(&emitter).connect(log.copy());
    assert_eq!(log.take(), [1]);
}

#[test]
fn a_change_by_a_watcher_is_told_after_the_round() {
    let emitter = Ptr::new(Emitter::<fn()>::new());
    let weak = Ptr::downgrade(&emitter);
    emitter.on_listener_count(move |count| {
        if count == 1 {
            let emitter = weak.upgrade().unwrap();
            observe(&emitter).connect(|| ());
            observe(&emitter).connect(|| ());
        }
    });
    let counts = watch(&emitter);
    observe(&emitter).connect(|| ());
    assert_eq!(counts.take(), [1, 3]);
}

#[test]
fn a_watcher_that_never_settles_panics() {
    let emitter = Ptr::new(Emitter::<fn()>::new());
    let weak = Ptr::downgrade(&emitter);
    let restless =
        emitter.on_listener_count(move |_| drop(observe(&weak.upgrade().unwrap()).connect(|| ())));
    let message = panic_of(|| observe(&emitter).connect(|| ()));
    assert!(message.contains("1000 rounds"), "{message}");

    restless.disconnect();
    let counts = watch(&emitter);
    emitter.disconnect_all();
    assert_eq!(counts.take(), [0]);
}

#[test]
fn a_watchers_panic_undoes_the_connect_and_leaves_later_changes_told() {
    let emitter = Emitter::<fn()>::new();
    let counts = watch(&emitter);
    let watcher = emitter.on_listener_count(|count| {
        if count == 1 {
            fail("watcher");
        }
    });
    assert_eq!(panic_of(|| observe(&emitter).connect(|| ())), "watcher");
    assert_eq!(observe(&emitter).listener_count(), 0);
    watcher.disconnect();
    observe(&emitter).connect(|| ());
    assert_eq!(counts.take(), [1, 0, 1]);
}
