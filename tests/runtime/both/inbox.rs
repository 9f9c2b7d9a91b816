//! Draining an inbox, and waking whoever does.

use std::pin::pin;
use std::task::Poll::{Pending, Ready};

use futures::executor::block_on;
use futures::future::join;
use proptest::collection;
use proptest::prelude::*;

use super::flavour::{Emitter, Inbox};
use super::queued::{Numbers, drained, feeding};
use crate::support::{
    Log, Task, Tokens, assert_flat, fail, holding, keep, panic_of, poll, seeded, with,
};

fn wakes_of<App>(inbox: &Inbox<App>) -> impl Fn() -> usize + use<App> {
    let log = Log::new();
    inbox.on_wake(log.note(()));
    move || log.take().len()
}

#[test]
fn calls_keep_emit_order_across_signals_and_flavours() {
    let inbox = Inbox::new();
    let (a, _) = feeding(&inbox);
    let b = signals_runtime::Emitter::<fn(&u32)>::new();
    let c = signals_runtime::sync::Emitter::<fn(&u32)>::new();
    b.signal().connect_queued(&inbox, |seen, n| seen.push(n));
    c.signal().connect_queued(&inbox, |seen, n| seen.push(n));
    for n in [0, 10] {
        a.emit(&n);
        a.emit(&(n + 1));
        c.emit(&(n + 2));
        b.emit(&(n + 3));
    }
    assert_eq!(drained(&inbox), [0, 1, 2, 3, 10, 11, 12, 13]);
}

#[test]
fn an_inbox_lives_inside_its_app() {
    struct App {
        inbox: Inbox<App>,
        total: u32,
    }
    let (emitter, mut app) = (Numbers::new(), App { inbox: Inbox::new(), total: 0 });
    emitter.signal().connect_queued(&app.inbox, |app, n| app.total += n);
    (1..=3).for_each(|n| emitter.emit(&n));
    assert_eq!(app.inbox.clone().drain(&mut app), 3);
    assert_eq!(app.total, 6);
}

#[test]
fn a_call_caused_in_a_drain_wakes_and_waits_for_the_next() {
    let (emitter, inbox) = (Numbers::new(), Inbox::<Vec<u32>>::new());
    let (again, wakes) = (emitter.downgrade(), wakes_of(&inbox));
    emitter.signal().connect_queued(&inbox, move |seen, n| {
        seen.push(n);
        if n < 10 {
            again.emit(&(n * 10));
        }
    });
    (1..=2).for_each(|n| emitter.emit(&n));
    assert_eq!(wakes(), 1);
    assert_eq!((drained(&inbox), wakes()), (vec![1, 2], 1));
    assert_eq!((drained(&inbox), wakes()), (vec![10, 20], 0));
    emitter.emit(&30);
    assert_eq!(wakes(), 1);
}

#[test]
fn a_hook_set_late_hears_of_waiting_calls_and_replaces_the_last() {
    let inbox = Inbox::new();
    let ((emitter, _), early) = (feeding(&inbox), wakes_of(&inbox));
    emitter.emit(&1);
    let late = wakes_of(&inbox);
    emitter.emit(&2);
    assert_eq!((early(), late()), (1, 1));
    drained(&inbox);
    emitter.emit(&3);
    assert_eq!((early(), late()), (0, 1));
}

#[test]
fn a_hook_may_emit() {
    let (emitter, inbox) =
        (signals_runtime::sync::Emitter::<fn(&u32)>::new(), Inbox::<Vec<u32>>::new());
    let again = emitter.downgrade();
    emitter.signal().connect_queued(&inbox, |seen, n| seen.push(n));
    inbox.on_wake(move || again.emit(&2));
    emitter.emit(&1);
    assert_eq!(drained(&inbox), [1, 2]);
}

#[test]
fn a_hook_that_panics_loses_no_call_and_is_tried_again() {
    let (inbox, tries) = (Inbox::new(), Log::new());
    let (emitter, _) = feeding(&inbox);
    inbox.on_wake(with!([tries] move || {
        tries.push(());
        fail("hook");
    }));
    (1..=2).for_each(|n| assert_eq!(panic_of(|| emitter.emit(&n)), "hook"));
    assert_eq!((tries.take().len(), drained(&inbox)), (2, vec![1, 2]));
}

#[test]
fn ready_wakes_every_task_that_still_waits_and_takes_nothing() {
    let inbox = Inbox::new();
    let (emitter, _) = feeding(&inbox);
    let tasks = [(); 3].map(|()| Task::new());
    let (mut a, mut b) = (pin!(inbox.ready()), pin!(inbox.ready()));
    assert_eq!([tasks[0].poll(&mut a), tasks[1].poll(&mut b)], [Pending; 2]);
    assert_eq!(tasks[2].poll(&mut pin!(inbox.ready())), Pending);
    emitter.emit(&1);
    assert_eq!(tasks.each_ref().map(|task| task.wakes()), [1, 1, 0]);
    assert_eq!([poll(a), poll(b), poll(pin!(inbox.ready()))], [Ready(()); 3]);
    assert_eq!(drained(&inbox), [1]);
    assert_eq!(poll(pin!(inbox.ready())), Pending);
}

async fn wait_and_drain() -> Vec<u32> {
    let inbox = Inbox::new();
    let (emitter, _) = feeding(&inbox);
    let wait = async {
        inbox.ready().await;
        drained(&inbox)
    };
    join(wait, async { emitter.emit(&1) }).await.0
}

#[tokio::test]
async fn a_task_drains_under_tokio() {
    assert_eq!(wait_and_drain().await, [1]);
}

#[test]
fn a_task_drains_under_the_futures_executor() {
    assert_eq!(block_on(wait_and_drain()), [1]);
}

#[test]
fn a_panic_keeps_the_later_calls_and_asks_for_another_drain() {
    let (faulty, inbox) = (Numbers::new(), Inbox::new());
    let ((emitter, _), wakes) = (feeding(&inbox), wakes_of(&inbox));
    faulty.signal().connect_queued(&inbox, |seen, n| match n {
        2 => fail("listener"),
        _ => seen.push(n),
    });
    emitter.emit(&1);
    faulty.emit(&2);
    emitter.emit(&3);
    faulty.emit(&4);
    let mut seen = Vec::new();
    assert_eq!((wakes(), panic_of(|| inbox.drain(&mut seen)), wakes()), (1, "listener".into(), 1));
    faulty.emit(&5);
    assert_eq!((seen, drained(&inbox)), (vec![1], vec![3, 4, 5]));
}

#[test]
fn a_drain_inside_a_listener_keeps_the_order_and_does_not_re_enter_it() {
    let (modal, inbox) = (Numbers::new(), Inbox::new());
    let (emitter, _) = feeding(&inbox);
    let connection = modal.signal().connect_queued(
        &inbox,
        with!([inbox] move |seen: &mut Vec<u32>, n| {
            seen.push(n);
            inbox.drain(seen);
            seen.push(n * 10);
        }),
    );
    modal.emit(&1);
    emitter.emit(&2);
    modal.emit(&3);
    emitter.emit(&4);
    let mut seen = Vec::new();
    inbox.drain(&mut seen);
    assert_eq!(seen, [1, 2, 10, 3, 4, 30]);
    connection.disconnect();
    assert!(drained(&inbox).is_empty());
}

#[test]
fn a_loop_of_drains_inside_a_listener_holds_no_used_calls() {
    let inbox = Inbox::new();
    let (opened, (ticks, _)) = (Numbers::new(), feeding(&inbox));
    let modal = inbox.clone();
    opened.signal().connect_queued(&inbox, move |seen, _| {
        assert_flat(10_000, |_| {
            ticks.emit(&1);
            assert_eq!((modal.drain(seen), seen.pop()), (1, Some(1)));
        });
    });
    opened.emit(&0);
    assert_eq!(inbox.drain(&mut Vec::new()), 1);
}

#[test]
fn a_blocked_drain_leaves_later_calls_to_be_replaced_and_woken_for() {
    let inbox = Inbox::<Vec<u32>>::new();
    let (opened, progress) = (Numbers::new(), Numbers::new());
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    let (modal, log) = (inbox.clone(), Log::new());
    inbox.on_wake(log.note(()));
    let wakes = log.clone();
    opened.signal().connect_queued(&inbox, move |seen, clicks| {
        if clicks == 1 {
            for n in 1..=100 {
                progress.emit(&n);
                assert_eq!(modal.drain(seen), 0);
            }
            assert_eq!(wakes.take().len(), 101, "once for the clicks, and once for each emit");
        }
    });
    opened.emit(&1);
    opened.emit(&2);
    assert_eq!(inbox.drain(&mut Vec::new()), 2);
    assert_eq!(log.take().len(), 1);
    assert_eq!(drained(&inbox), [100]);
}

#[test]
fn an_undrained_inbox_holds_no_calls_of_listeners_that_left() {
    let (inbox, emitter) = (Inbox::new(), Numbers::new());
    let (lasting, _) = feeding(&inbox);
    lasting.emit(&7);
    assert_flat(10_000, |_| {
        let _guard = emitter.signal().connect_queued(&inbox, |seen, n| seen.push(n)).guard();
        emitter.emit(&1);
    });
    assert_eq!(drained(&inbox), [7]);
}

#[test]
fn replaced_calls_of_many_listeners_do_not_pile_up() {
    let (inbox, emitter) = (Inbox::new(), Numbers::new());
    for index in 0..20 {
        emitter
            .signal()
            .connect_queued_latest(&inbox, move |seen: &mut Vec<u32>, n| seen.push(n + index));
    }
    assert_flat(2_000, |round| emitter.emit(&(round as u32)));
    assert_eq!(drained(&inbox), Vec::from_iter(1_999..2_019));
}

#[test]
fn dropping_the_inbox_disconnects_and_drops_its_closures() {
    let (emitter, inbox, tokens) = (Emitter::<fn()>::new(), Inbox::<()>::new(), Tokens::default());
    let token = tokens.token();
    let connection = emitter.signal().connect_queued(&inbox, move |_| keep(&token));
    inbox.on_wake(holding(tokens.token()));
    emitter.emit();
    drop(inbox.clone());
    assert!(connection.is_connected());
    drop(inbox);
    assert_eq!((tokens.alive(), emitter.signal().listener_count()), (0, 0));
    assert!(!connection.is_connected());
}

proptest! {
    #![proptest_config(seeded())]

    /// The listeners 0 and 1 keep every call, and 2 and 3 their latest.
    #[test]
    fn an_inbox_behaves_as_a_plain_queue(steps in collection::vec((0..10, 0..4_usize), 0..60)) {
        let inbox = Inbox::<Vec<u32>>::new();
        let connect = |index| {
            let (emitter, push) = (Numbers::new(), |seen: &mut Vec<u32>, n| seen.push(n));
            let connection = match index {
                0 | 1 => emitter.signal().connect_queued(&inbox, push),
                _ => emitter.signal().connect_queued_latest(&inbox, push),
            };
            (emitter, connection)
        };
        let (mut listeners, wakes) = ([0, 1, 2, 3].map(connect), wakes_of(&inbox));
        // The listener of each call, unless its owner is gone.
        let mut queue: Vec<(Option<usize>, u32)> = Vec::new();
        let mut has_emitted = false;
        for (n, (action, index)) in (0..).zip(steps.into_iter().chain([(0, 0)])) {
            match action {
                0 => {
                    prop_assert_eq!(wakes(), usize::from(std::mem::take(&mut has_emitted)));
                    prop_assert_eq!(drained(&inbox), Vec::from_iter(queue.drain(..).map(|call| call.1)));
                }
                1 => {
                    listeners[index].1.disconnect();
                    listeners[index] = connect(index);
                    queue.retain(|call| call.0 != Some(index));
                }
                2 => {
                    listeners[index] = connect(index);
                    queue.iter_mut().for_each(|call| call.0 = call.0.filter(|of| *of != index));
                }
                _ => {
                    listeners[index].0.emit(&n);
                    queue.retain(|call| index < 2 || call.0 != Some(index));
                    queue.push((Some(index), n));
                    has_emitted = true;
                }
            }
        }
    }
}
