//! `on_wake` and `ready`.

use std::cell::RefCell;
use std::pin::pin;
use std::rc::Rc;
use std::task::Poll::{Pending, Ready};

use futures::executor::block_on;
use futures::future::join;

use super::flavour::Inbox;
use super::{Numbers, drained, feeding, wakes_of};
use crate::support::{Log, Task, fail, panic_of, poll, with};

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

/// An inbox whose only call was discarded: one that no drain saw, or one that a drain left.
fn with_a_discarded_call(is_leftover: bool) -> (Inbox<Vec<u32>>, impl Fn() -> usize) {
    let inbox = Inbox::new();
    let ((emitter, connection), wakes) = (feeding(&inbox), wakes_of(&inbox));
    if is_leftover {
        inbox.post(|_| fail("post"));
        emitter.emit(&1);
        panic_of(|| inbox.drain(&mut Vec::new()));
    } else {
        emitter.emit(&1);
    }
    connection.disconnect();
    assert_ne!(wakes(), 0);
    (inbox, wakes)
}

#[test]
fn ready_is_woken_after_a_call_was_discarded() {
    for is_leftover in [false, true] {
        let (inbox, wakes) = with_a_discarded_call(is_leftover);
        let ((emitter, _), task, mut ready) = (feeding(&inbox), Task::new(), pin!(inbox.ready()));
        assert_eq!(task.poll(&mut ready), Pending);
        emitter.emit(&2);
        assert_eq!((task.wakes(), wakes(), task.poll(&mut ready)), (1, 1, Ready(())));
    }
}

#[test]
fn a_loop_that_skips_the_drain_of_an_empty_inbox_is_woken_again() {
    for is_leftover in [false, true] {
        let (inbox, wakes) = with_a_discarded_call(is_leftover);
        assert!(inbox.is_empty());
        assert_eq!(poll(pin!(inbox.ready())), Pending);
        inbox.post(|_| ());
        assert_eq!(wakes(), 1);
    }
}

#[test]
fn a_discarded_call_makes_nobody_ready() {
    let (inbox, _) = with_a_discarded_call(false);
    assert_eq!((wakes_of(&inbox)(), poll(pin!(inbox.ready()))), (0, Pending));
}

#[test]
fn a_loop_that_was_told_that_nothing_is_due_is_woken_again() {
    for is_leftover in [false, true] {
        let (inbox, wakes) = with_a_discarded_call(is_leftover);
        assert_eq!(inbox.next_due(), None);
        inbox.post(|_| ());
        assert_eq!(wakes(), 1);
    }
}

#[test]
fn a_nested_drain_that_leaves_a_call_wakes_the_tasks() {
    let (emitter, inbox, task) = (Numbers::new(), Inbox::<Vec<u32>>::new(), Task::new());
    let (again, nested) = (emitter.downgrade(), inbox.clone());
    let _guard = emitter
        .signal()
        .connect_queued(&inbox, move |seen, _| {
            let ready = Rc::new(RefCell::new(Box::pin(nested.ready())));
            // The nested drain has claimed the second call by then, so the task has to wait.
            nested.post(with!([task, ready] move |_: &mut Vec<u32>| {
                assert_eq!(task.poll(&mut *ready.borrow_mut()), Pending);
            }));
            again.emit(&2);
            assert_eq!(nested.drain(seen), 1);
            assert_eq!((task.wakes(), task.poll(&mut *ready.borrow_mut())), (1, Ready(())));
        })
        .guard();
    emitter.emit(&1);
    assert_eq!(inbox.drain(&mut Vec::new()), 1);
}
