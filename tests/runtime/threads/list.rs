//! Emits that overlap changes on other threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use signals_runtime::sync::{Bus, Emitter, all};

use super::*;
use crate::support::{Log, Tokens, holding};

#[test]
fn a_running_listener_blocks_no_other_thread() {
    let (emitter, tokens, (here, there)) =
        (Emitter::<fn()>::new(), Tokens::default(), Baton::pair());
    let log = Log::new();
    emitter.signal().connect_once(move || there.pause());
    let victim = emitter.signal().connect(holding(tokens.token()));
    thread::scope(|scope| {
        scope.spawn(|| emitter.emit());
        here.wait();
        victim.disconnect();
        emitter.signal().connect(log.note("new"));
        emitter.emit();
        here.pass();
    });
    assert_eq!((log.take(), tokens.alive()), (vec!["new"], 0));
}

#[test]
fn a_closure_does_not_wait_for_emits_that_began_after_its_disconnect() {
    let (emitter, tokens) = (Emitter::<fn(&Baton)>::new(), Tokens::default());
    let token = holding(tokens.token());
    emitter.signal().connect(Baton::pause);
    let victim = emitter.signal().connect(move |_| token());
    thread::scope(|scope| {
        let emit_and_pause = || {
            let ((here, there), emitter) = (Baton::pair(), &emitter);
            let thread = scope.spawn(move || emitter.emit(&there));
            here.wait();
            (here, thread)
        };
        let (early, early_thread) = emit_and_pause();
        victim.disconnect();
        let (late, _) = emit_and_pause();
        early.pass();
        early_thread.join().unwrap();
        let alive = tokens.alive();
        late.pass();
        assert_eq!(alive, 0);
    });
}

#[test]
fn a_thread_that_has_emitted_and_idles_keeps_no_closure() {
    let (emitter, tokens, (here, there)) =
        (Emitter::<fn()>::new(), Tokens::default(), Baton::pair());
    let victim = emitter.signal().connect(holding(tokens.token()));
    thread::scope(|scope| {
        scope.spawn(|| {
            (0..100).for_each(|_| emitter.emit());
            there.pause();
        });
        here.wait();
        victim.disconnect();
        let alive = tokens.alive();
        here.pass();
        assert_eq!(alive, 0);
    });
}

#[test]
fn churn_on_four_threads_loses_and_repeats_no_call() {
    const ROUNDS: usize = 5_000;
    static STEADY: AtomicUsize = AtomicUsize::new(0);
    static ONCE: AtomicUsize = AtomicUsize::new(0);
    let (emitter, tokens) = (Emitter::<fn(&(usize, usize))>::new(), Tokens::default());
    emitter.signal().connect(|_| _ = STEADY.fetch_add(1, Ordering::Relaxed));
    on_four_threads(|index| {
        for round in 0..ROUNDS {
            emitter.signal().connect_once(|_| _ = ONCE.fetch_add(1, Ordering::Relaxed));
            let token = holding(tokens.token());
            let listener = move |from: &(usize, usize)| {
                token();
                assert!(from.0 != index || from.1 < round, "called after its disconnect");
            };
            match round % 2 {
                0 => emitter.signal().connect(listener).disconnect(),
                _ => emitter.scoped_signal().connect(listener).disconnect(),
            }
            emitter.emit(&(index, round));
        }
    });
    assert_eq!([&STEADY, &ONCE].map(|calls| calls.load(Ordering::Relaxed)), [4 * ROUNDS; 2]);
    assert_eq!((emitter.signal().listener_count(), tokens.alive()), (1, 0));
}

#[test]
fn racing_first_connects_share_one_list() {
    let emitters: Vec<_> = (0..2_000).map(|_| Emitter::<fn()>::new()).collect();
    on_four_threads(|_| emitters.iter().for_each(|emitter| drop(emitter.signal().connect(|| ()))));
    assert!(emitters.iter().all(|emitter| emitter.collect().len() == 4));
}

#[test]
fn all_and_a_bus_join_the_work_of_threads() {
    let (inputs, bus, log) = ([(); 4].map(|()| Emitter::<fn()>::new()), Bus::new(), Log::new());
    let tuple: (_, _, _, _) = inputs.each_ref().map(Emitter::signal).into();
    let done = bus.clone();
    all(tuple).connect(move || done.emit("done"));
    on_four_threads(|index| {
        let note = log.note(index);
        bus.on::<&str>(move |_, ()| note());
        inputs[index].emit();
    });
    let mut heard = log.take();
    heard.sort_unstable();
    assert_eq!(heard, [0, 1, 2, 3]);
}
