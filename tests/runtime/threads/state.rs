//! One state, and several threads.

use std::sync::atomic::{AtomicU32, Ordering};

use futures::executor::block_on;
use signals_runtime::sync::{State, batch};

use super::*;
use crate::support::{Log, with};

#[test]
fn racing_updates_lose_nothing_and_listeners_see_an_unbroken_chain() {
    static LAST: AtomicU32 = AtomicU32::new(0);
    let state = State::new(0);
    state.connect(|new, old| {
        assert!(new > old);
        assert_eq!(LAST.swap(*new, Ordering::Relaxed), *old);
    });
    on_four_threads(|index| {
        for _ in 0..5_000 {
            let add = || state.update(|n| *n += 1);
            if index == 0 { batch(add) } else { add() }
        }
    });
    assert_eq!((state.get(), LAST.load(Ordering::Relaxed)), (20_000, 20_000));
}

#[test]
fn readers_do_not_wait_for_an_update() {
    let (state, (here, there)) = (State::new(0), Baton::pair());
    thread::scope(|scope| {
        scope.spawn(|| {
            state.update(|n| {
                *n = 1;
                there.pause();
            });
        });
        here.wait();
        assert_eq!((state.get(), state.previous()), (0, None));
        here.pass();
        state.update(|n| *n += 10);
    });
    assert_eq!(state.get(), 11);
}

#[test]
fn many_sets_during_a_slow_delivery_return_at_once_and_are_no_runaway() {
    const ROUNDS: u32 = 2_000;
    let (state, log, (here, there)) = (State::new(0), Log::new(), Baton::pair());
    state.connect(with!([log] move |new: &u32, _: &u32| {
        log.push((*new, thread::current().id()));
        there.pause();
    }));
    let deliverer = thread::scope(|scope| {
        let deliverer = scope.spawn(|| state.set(0)).thread().id();
        for round in 0..=ROUNDS {
            here.wait();
            (1..=50).filter(|_| round < ROUNDS).for_each(|n| state.set(round * 50 + n));
            here.pass();
        }
        deliverer
    });
    assert_eq!(log.take(), Vec::from_iter((0..=ROUNDS).map(|round| (round * 50, deliverer))));
}

#[test]
fn a_state_set_and_dropped_during_another_threads_delivery_gives_its_last_value() {
    let (state, (here, there)) = (State::new("idle"), Baton::pair());
    state.connect_once(move |_, _| there.pause());
    let (done, stream) = (state.wait_for(|phase| *phase == "done"), state.stream());
    let weak = state.downgrade();
    let deliverer = thread::spawn(move || weak.set("running"));
    here.wait();
    state.set("done");
    drop(state);
    here.pass();
    assert_eq!(block_on(done), Some("done"));
    assert_eq!(Vec::from_iter(std::iter::from_fn(|| stream.blocking_next())), ["running", "done"]);
    deliverer.join().unwrap();
}

#[test]
fn a_batch_holds_back_its_own_thread_alone_and_hides_nothing() {
    let (state, other) = (State::new(0), State::new(0));
    let (seen, seen_other) = (state.record(), other.record());
    batch(|| {
        state.set(1);
        thread::scope(|scope| drop(scope.spawn(|| other.set(state.get()))));
        assert_eq!((seen.take(), seen_other.take()), (vec![], vec![1]));
    });
    assert_eq!(seen.take(), [1]);
}

#[test]
fn an_immediate_listener_catches_up_with_deliveries_and_gets_each_once() {
    let (state, log) = (State::new(0), Log::new());
    let ((here, there), weak) = (Baton::pair(), state.downgrade());
    // The other thread's delivery pauses after each round.
    state.listen().last().connect(move |_, _| there.pause()).unwrap();
    thread::scope(|scope| {
        scope.spawn(|| state.set(1));
        here.wait();
        let here = std::sync::Arc::new(here);
        let listener = with!([log, here] move |new: &u32, old: &u32| {
            if new == old {
                weak.set(2);
                here.pause();
                weak.set(3);
            }
            log.push((*new, *old));
        });
        state.listen().immediately().connect(listener).unwrap();
        here.pause();
        here.pass();
    });
    assert_eq!(log.take(), [(1, 1), (2, 1), (3, 2)]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn a_spawned_task_waits_for_a_worker_that_finishes_in_a_batch() {
    let state = State::new("running");
    let reader = state.reader();
    let task = tokio::spawn(async move { reader.wait_for(|phase| *phase == "done").await });
    thread::spawn(move || batch(move || state.set("done")));
    assert_eq!(tokio::time::timeout(PATIENCE, task).await.unwrap().unwrap(), Some("done"));
}

#[test]
fn a_state_dropped_during_another_threads_delivery_lets_it_finish() {
    let state = State::new(0);
    let turns = std::sync::Arc::new(std::sync::Barrier::new(2));
    let listener_turns = turns.clone();
    state.connect(move |_, _| {
        listener_turns.wait();
        listener_turns.wait();
    });
    let (later, handle) = (state.record(), state.downgrade());
    let setter = thread::spawn(move || handle.set(1));
    turns.wait();
    drop(state);
    turns.wait();
    setter.join().unwrap();
    assert_eq!(later.take(), [1]);
}
