//! `on_wake`, `ready` and `ready_with`.

use std::future::{pending, ready};
use std::pin::pin;
use std::task::Poll::{Pending, Ready};

use super::{Time, debounced, drained, feeding, ms, wakes_of};
use crate::support::{Log, Task, fail, panic_of, poll};

#[test]
fn the_hook_is_called_when_the_time_gets_shorter() {
    let (_, inbox) = Time::with_inbox();
    let [slow, quick, plain] = [debounced(&inbox, 90), debounced(&inbox, 10), feeding(&inbox)];
    let wakes = wakes_of(&inbox);
    let counts = [&slow, &slow, &quick, &slow, &plain, &plain].map(|(emitter, _)| {
        emitter.emit(&1);
        wakes()
    });
    assert_eq!(counts, [1, 0, 1, 0, 1, 0]);
    drained(&inbox);
    assert_eq!(wakes_of(&inbox)(), 1);
}

#[test]
fn a_hook_that_panics_is_tried_again() {
    let (_, inbox) = Time::with_inbox();
    let (emitter, _) = debounced(&inbox, 100);
    inbox.on_wake(|| fail("hook"));
    (1..=2).for_each(|n| assert_eq!(panic_of(|| emitter.emit(&n)), "hook"));
}

#[test]
fn ready_ignores_a_call_until_it_is_due() {
    let (time, inbox) = Time::with_inbox();
    debounced(&inbox, 100).0.emit(&1);
    assert_eq!(poll(inbox.ready()), Pending);
    time.set(100);
    assert_eq!(poll(inbox.ready()), Ready(()));
}

#[test]
fn ready_with_sleeps_towards_the_earliest_call() {
    let ((_, inbox), sleeps, task) = (Time::with_inbox(), Log::new(), Task::new());
    let mut waiting = pin!(inbox.ready_with(|time| {
        sleeps.push(time);
        pending::<()>()
    }));
    for wait in [u64::MAX, 30, 90] {
        assert_eq!(task.poll(&mut waiting), Pending);
        debounced(&inbox, wait).0.emit(&1);
    }
    assert_eq!((task.wakes(), task.poll(&mut waiting)), (2, Pending));
    assert_eq!(sleeps.take(), [ms(i32::MAX as u64), ms(30)]);
    inbox.post(|_| ());
    assert_eq!((task.wakes(), task.poll(&mut waiting)), (3, Ready(())));
}

#[test]
fn ready_with_goes_by_the_clock_and_yields_while_that_stands() {
    let ((time, inbox), task) = (Time::with_inbox(), Task::new());
    debounced(&inbox, 100).0.emit(&1);
    assert_eq!((task.poll(&mut pin!(inbox.ready_with(ready))), task.wakes()), (Pending, 1));
    let time = &time;
    let sleep = |left: std::time::Duration| async move { time.set(left.as_millis() as u64) };
    assert_eq!((poll(pin!(inbox.ready_with(sleep))), drained(&inbox)), (Ready(()), vec![1]));
}

#[test]
fn ready_with_sleeps_only_for_the_time_that_is_left() {
    let ((time, inbox), sleeps) = (Time::with_inbox(), Log::new());
    debounced(&inbox, 100).0.emit(&1);
    time.set(30);
    let waiting = pin!(inbox.ready_with(|time| {
        sleeps.push(time);
        pending::<()>()
    }));
    assert_eq!((poll(waiting), sleeps.take()), (Pending, vec![ms(70)]));
}
