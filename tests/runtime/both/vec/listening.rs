//! The ways to listen to a list.

use std::task::Poll;

use super::flavour::Inbox;
use super::*;
use crate::support::{fail, panic_of, poll, with};

#[test]
fn a_once_listener_gets_one_splice() {
    let (list, log) = (list(&[]), Log::new());
    list.connect_once(into(&log));
    assert!(list.has_listeners());
    list.push(1);
    list.push(2);
    assert_eq!((log.take(), list.has_listeners()), (vec![splice(0, &[], &[1])], false));
}

#[test]
fn a_weak_listener_ends_with_its_target() {
    let (list, log) = (list(&[]), Log::new());
    let target = Ptr::new(log.clone());
    let connection = list.connect_weak(&target, |log, at, _, _| log.push(*at));
    list.push(1);
    drop(target);
    assert!(!connection.is_connected());
    list.push(2);
    assert_eq!(log.take(), [0]);
}

#[test]
fn a_queued_listener_gets_every_splice_until_it_is_disconnected() {
    let (list, inbox, mut seen) = (list(&[]), Inbox::<Vec<Splice>>::new(), Vec::new());
    list.connect_queued(&inbox, |seen, at, removed, added| seen.push((at, removed, added)));
    list.push(1);
    list.set(0, 2);
    inbox.drain(&mut seen);
    list.push(3);
    assert_eq!(list.listener_count(), 1);
    list.disconnect_all();
    inbox.drain(&mut seen);
    assert_eq!(seen, [splice(0, &[], &[1]), splice(0, &[1], &[2])]);
    assert_eq!(list.listener_count(), 0);
}

#[test]
fn next_stream_and_record_give_owned_splices() {
    let list = list(&[1]);
    let (mut next, stream, recorder) = (list.next(), list.stream(), list.record());
    assert_eq!(poll(&mut next), Poll::Pending);
    list.set(0, 2);
    list.clear();
    let (expected, last) = ([splice(0, &[1], &[2]), splice(0, &[2], &[])], list.next());
    drop(list);
    assert_eq!(poll(next), Poll::Ready(Some(expected[0].clone())));
    assert_eq!(poll(last), Poll::Ready(None));
    assert_eq!(futures::executor::block_on_stream(stream).collect::<Vec<_>>(), expected);
    assert_eq!(recorder.take(), expected);
}

#[test]
fn an_immediate_listener_starts_with_what_is_there() {
    for items in [&[1, 2][..], &[]] {
        let (list, log) = (list(items), Log::new());
        let other = splices(&list);
        list.connect_immediately(into(&log));
        assert_eq!((log.take(), other.take()), (vec![splice(0, &[], items)], vec![]));
        list.insert(0, 3);
        assert_eq!(log.take(), [splice(0, &[], &[3])]);
    }
}

#[test]
fn an_immediate_listener_in_a_batch_gets_nothing_twice() {
    let (list, log) = (list(&[]), Log::new());
    let other = splices(&list);
    batch(|| {
        list.push(1);
        list.connect_immediately(into(&log));
        list.push(2);
        assert_eq!((log.take(), other.take()), (vec![splice(0, &[], &[1])], vec![]));
    });
    assert_eq!(log.take(), [splice(1, &[], &[2])]);
}

#[test]
fn a_change_in_the_first_call_is_told_after_it() {
    let (list, log) = (list(&[1]), Log::new());
    let weak = list.downgrade();
    list.connect_immediately(with!([log] move |at, removed, added| {
        _ = (added == [1]).then(|| weak.push(2));
        log.push(splice(*at, removed, added));
    }));
    assert_eq!(log.take(), [splice(0, &[], &[1]), splice(1, &[], &[2])]);
}

#[test]
fn the_other_listeners_also_wait_for_the_end_of_a_first_call() {
    let list = list(&[1]);
    let (weak, other) = (list.downgrade(), splices(&list));
    list.connect_immediately(with!([other] move |_, _, added| {
        if added == [1] {
            weak.push(2);
            assert_eq!(other.take(), []);
        }
    }));
    assert_eq!(other.take(), [splice(1, &[], &[2])]);
}

#[test]
fn a_first_call_that_panics_disconnects() {
    let list = list(&[1]);
    assert_eq!(panic_of(|| list.connect_immediately(|_, _, _| fail("first"))), "first");
    assert!(!list.has_listeners());
}
