//! Listeners and destructors that panic.

use super::*;
use crate::support::{Log, OnDrop, Tokens, fail, holding, keep, panic_of};

fn bomb() -> impl Fn() + Send + Sync {
    holding(OnDrop(|| fail("destructor")))
}

#[track_caller]
fn assert_usable(emitter: &Emitter<fn()>, listeners: usize) {
    let log = Log::new();
    assert_eq!(observe(emitter).listener_count(), listeners);
    let connection = observe(emitter).connect(log.note("heard"));
    emitter.emit();
    connection.disconnect();
    emitter.emit();
    assert_eq!(log.take(), ["heard"]);
}

#[test]
fn a_panic_reaches_the_emitter_and_skips_the_rest() {
    let (emitter, log) = (Emitter::<fn()>::new(), Log::new());
    observe(&emitter).connect(log.note("before"));
    let faulty = observe(&emitter).connect(|| fail("listener"));
    observe(&emitter).connect(log.note("after"));
    assert_eq!(panic_of(|| emitter.emit()), "listener");
    assert_eq!(panic_of(|| emitter.collect()), "listener");
    assert_eq!(log.take(), ["before", "before"]);
    faulty.disconnect();
    assert_usable(&emitter, 2);
}

#[test]
fn a_once_listener_that_panics_is_used_up() {
    let emitter = Emitter::<fn()>::new();
    observe(&emitter).connect_once(|| fail("listener"));
    assert_eq!(panic_of(|| emitter.emit()), "listener");
    assert_usable(&emitter, 0);
}

#[test]
fn an_emit_that_panics_still_drops_what_it_disconnected() {
    let (emitter, tokens) = (Emitter::<fn()>::new(), Tokens::default());
    let victim = observe(&emitter).connect(holding(tokens.token()));
    observe(&emitter).connect_once(move || {
        victim.disconnect();
        fail("listener");
    });
    assert_eq!(panic_of(|| emitter.emit()), "listener");
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn emit_isolated_runs_everybody_and_returns_each_result() {
    let emitter = Emitter::<fn(&u32) -> u32>::new();
    for index in 0..4 {
        observe(&emitter).connect(move |n| {
            if index % 2 == 0 {
                fail("even");
            }
            n + index
        });
    }
    let results = emitter.emit_isolated(&10).into_iter();
    let results: Vec<_> =
        results.map(|result| result.map_err(|panic| *panic.downcast::<&str>().unwrap())).collect();
    assert_eq!(results, [Err("even"), Ok(11), Err("even"), Ok(13)]);
}

#[test]
fn a_destructor_panics_in_disconnect() {
    let emitter = Emitter::<fn()>::new();
    let connection = observe(&emitter).connect(bomb());
    observe(&emitter).connect(|| ());
    assert_eq!(panic_of(|| connection.disconnect()), "destructor");
    assert!(!connection.is_connected());
    assert_usable(&emitter, 1);
}

#[test]
fn a_destructor_panics_in_an_emit() {
    let emitter = Emitter::<fn()>::new();
    let bomb = bomb();
    observe(&emitter).connect_with_handle(move |own| {
        keep(&bomb);
        own.disconnect();
    });
    assert_eq!(panic_of(|| emitter.emit()), "destructor");
    assert_usable(&emitter, 0);
}

#[test]
fn several_destructors_panic_without_an_abort_or_a_leak() {
    let tokens = Tokens::default();
    let (emitter, set) = (Emitter::<fn()>::new(), ConnectionSet::new());
    let fill = || {
        for _ in 0..3 {
            set.add(observe(&emitter).connect(bomb()));
            set.add(observe(&emitter).connect(holding(tokens.token())));
        }
    };
    fill();
    assert_eq!((panic_of(|| emitter.disconnect_all()), tokens.alive()), ("destructor".into(), 0));
    assert_usable(&emitter, 0);
    fill();
    assert_eq!((panic_of(|| set.clear()), tokens.alive()), ("destructor".into(), 0));
    assert_usable(&emitter, 0);
    fill();
    assert_eq!((panic_of(|| drop(emitter)), tokens.alive()), ("destructor".into(), 0));
}
