//! What an inbox holds and does under great loads.

use std::task::Poll::Pending;

use allocation_counter::measure;

use super::flavour::Inbox;
use super::{Numbers, drained, feeding};
use crate::support::{Task, assert_flat, fail, panic_of, with};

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

fn counting(inbox: &Inbox<usize>) -> Numbers {
    let emitter = Numbers::new();
    emitter.signal().connect_queued(inbox, |count, _| *count += 1);
    emitter
}

#[track_caller]
fn assert_gives_back(burst: impl FnOnce()) {
    let used = measure(burst);
    assert!(used.bytes_max > 256 * 1_024 && used.bytes_current < 32 * 1_024, "{used:?}");
}

#[test]
fn a_burst_of_calls_is_given_back_by_its_drain() {
    let inbox = Inbox::new();
    let emitter = counting(&inbox);
    assert_gives_back(|| {
        (0..50_000).for_each(|n| emitter.emit(&n));
        (0..50_000).for_each(|_| inbox.post(|_| ()));
        assert_eq!(inbox.drain(&mut 0), 100_000);
    });
}

#[test]
fn a_burst_of_discarded_calls_is_given_back_by_the_next_connect() {
    let inbox = Inbox::new();
    assert_gives_back(|| {
        let (emitter, connection) = feeding(&inbox);
        (0..50_000).for_each(|n| emitter.emit(&n));
        connection.disconnect();
        feeding(&inbox);
    });
}

#[test]
fn a_burst_of_listeners_is_given_back_although_the_last_stays() {
    let (inbox, mut last) = (Inbox::new(), None);
    assert_gives_back(|| {
        let mut emitters = Vec::from_iter((0..20_000).map(|_| counting(&inbox)));
        emitters.iter().step_by(2).for_each(|emitter| emitter.emit(&1));
        last = emitters.pop();
        drop(emitters);
        assert_eq!(inbox.drain(&mut 0), 10_000);
    });
}

#[test]
fn a_load_that_repeats_allocates_nothing_and_is_given_back_once_it_ends() {
    let inbox = Inbox::new();
    let emitter = counting(&inbox);
    let frame = |calls| {
        (0..calls).for_each(|n| emitter.emit(&n));
        inbox.drain(&mut 0);
    };
    let uneven_frames = || [10_000, 1, 6_000, 10_000, 0, 20].repeat(2).into_iter().for_each(frame);
    assert_gives_back(|| {
        (0..3).for_each(|_| uneven_frames());
        assert_eq!(measure(uneven_frames).count_total, 1, "only the list of frames");
        (0..500).for_each(|_| frame(1));
    });
}

#[test]
fn leftovers_that_are_replaced_do_not_pile_up() {
    let (inbox, modal, progress) = (Inbox::<Vec<u32>>::new(), Numbers::new(), Numbers::new());
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    modal.signal().connect_queued(
        &inbox,
        with!([inbox] move |seen: &mut Vec<u32>, n| {
            if n == 0 {
                assert_flat(10_000, |n| {
                    progress.emit(&(n as u32));
                    assert_eq!(inbox.drain(seen), 0);
                });
            }
        }),
    );
    (0..2).for_each(|n| modal.emit(&n));
    inbox.drain(&mut Vec::new());
    assert_eq!(drained(&inbox), [9_999]);
}

/// A drain that moved its leftovers would have to find room for them again and again.
#[test]
fn drains_that_stop_early_do_not_move_the_calls_behind() {
    let inbox = Inbox::new();
    let emitter = counting(&inbox);
    (0..100).for_each(|_| inbox.post(|_| fail("post")));
    (0..50_000).for_each(|n| emitter.emit(&n));
    let used = measure(|| (0..100).for_each(|_| _ = panic_of(|| inbox.drain(&mut 0))));
    assert!(used.bytes_total < 64 * 1_024, "{used:?}");
    assert_eq!(inbox.drain(&mut 0), 50_000);
}

#[test]
fn thirty_thousand_waiters_are_each_woken_once_and_leave_nothing_behind() {
    let (inbox, task) = (Inbox::<()>::new(), Task::new());
    assert_gives_back(|| {
        let mut waiters = Vec::from_iter((0..30_000).map(|_| Box::pin(inbox.ready())));
        for _ in 0..2 {
            waiters.iter_mut().for_each(|waiter| assert_eq!(task.poll(waiter), Pending));
        }
        waiters.truncate(20_000);
        inbox.post(|_| ());
    });
    assert_eq!(task.wakes(), 20_000);
}

#[test]
fn disconnects_between_drains_leave_nothing_behind() {
    let inbox = Inbox::new();
    assert_flat(10_000, |_| {
        let (emitter, connection) = feeding(&inbox);
        emitter.emit(&1);
        connection.disconnect();
        inbox.post(|seen| seen.push(2));
        assert_eq!(drained(&inbox), [2]);
    });
}

#[test]
fn emits_behind_a_claimed_latest_call_leave_nothing_behind() {
    let (inbox, progress) = (Inbox::<Vec<u32>>::new(), Numbers::new());
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    assert_flat(10_000, |_| {
        let again = progress.downgrade();
        inbox.post(move |_| again.emit(&2));
        progress.emit(&1);
        let mut seen = Vec::new();
        assert_eq!([inbox.drain(&mut seen), inbox.drain(&mut seen)], [2, 1]);
        assert_eq!(seen, [1, 2]);
    });
}
