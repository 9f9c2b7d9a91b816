//! The order of calls, also across panics and nested drains.

use proptest::collection;
use proptest::prelude::*;

use super::flavour::{Emitter, Inbox, State};
use super::{Numbers, drained, feeding, wakes_of};
use crate::support::{Log, OnDrop, Tokens, fail, holding, keep, panic_of, seeded, with};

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

#[test]
fn after_a_panic_a_latest_listener_has_one_call() {
    let (state, inbox) = (State::new(0), Inbox::<Vec<(u32, u32)>>::new());
    state.signal().connect_queued_latest(&inbox, |seen, new, old| seen.push((old, new)));
    let again = state.downgrade();
    inbox.post(move |_| {
        again.set(2);
        fail("post");
    });
    state.set(1);
    assert_eq!(panic_of(|| inbox.drain(&mut Vec::new())), "post");
    assert_eq!((inbox.len(), drained(&inbox)), (1, vec![(0, 2)]));
}

#[test]
fn after_a_panic_in_a_nested_drain_a_latest_listener_has_one_call() {
    let (progress, inbox) = (Numbers::new(), Inbox::<Vec<u32>>::new());
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    let (again, nested) = (progress.downgrade(), inbox.clone());
    inbox.post(move |seen| {
        again.emit(&2);
        nested.drain(seen);
    });
    inbox.post(|_| fail("post"));
    progress.emit(&1);
    assert_eq!(panic_of(|| inbox.drain(&mut Vec::new())), "post");
    assert_eq!((inbox.len(), drained(&inbox)), (1, vec![2]));
}

#[test]
fn a_call_that_a_nested_drain_left_waits_for_the_next_drain() {
    for posts in 0..2 {
        let (emitter, inbox) = (Numbers::new(), Inbox::<Vec<u32>>::new());
        let (again, nested) = (emitter.downgrade(), inbox.clone());
        let _guard = emitter
            .signal()
            .connect_queued(&inbox, move |seen, n| {
                seen.push(n);
                if n == 1 {
                    (0..posts).for_each(|_| nested.post(|_| ()));
                    again.emit(&2);
                    assert_eq!(nested.drain(seen), posts);
                }
            })
            .guard();
        emitter.emit(&1);
        assert_eq!([drained(&inbox), drained(&inbox)], [[1], [2]]);
    }
}

#[test]
fn debug_names_the_inbox() {
    assert_eq!(format!("{:?}", Inbox::<()>::new()), "Inbox { .. }");
}

#[test]
fn dropping_the_inbox_drops_its_closures_oldest_first() {
    let (emitter, inbox, log) = (Numbers::new(), Inbox::<()>::new(), Log::new());
    for n in 0..20 {
        let captured = OnDrop(log.note(n));
        emitter.signal().connect_queued(&inbox, move |_, _| keep(&captured));
    }
    drop(inbox);
    assert_eq!(log.take(), Vec::from_iter(0..20));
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
