//! Which calls run, and when.

use std::time::Duration;

use super::flavour::{Bus, Emitter, State, all, any};
use super::{Numbers, Seen, Time, debounced, drained, feeding, flushed, ms, throttled};
use crate::support::{Tokens, assert_flat, fail, keep, panic_of, with};

#[test]
fn a_debounced_call_is_due_once_the_signal_is_quiet() {
    let (time, inbox) = Time::with_inbox();
    let (emitter, _) = debounced(&inbox, 100);
    assert_eq!(inbox.next_due(), None);
    emitter.emit(&1);
    time.set(60);
    emitter.emit(&2);
    time.set(159);
    assert_eq!((inbox.next_due(), inbox.len(), drained(&inbox)), (Some(ms(1)), 1, vec![]));
    time.set(160);
    assert_eq!((inbox.next_due(), drained(&inbox), inbox.next_due()), (Some(ms(0)), vec![2], None));
}

#[test]
fn a_throttled_call_is_due_at_once_and_then_a_period_after_the_last_run() {
    let (time, inbox) = Time::with_inbox();
    let (emitter, _) = throttled(&inbox, 100);
    emitter.emit(&1);
    assert_eq!(inbox.next_due(), Some(ms(0)));
    time.set(30);
    assert_eq!(drained(&inbox), [1]);
    (2..=3).for_each(|n| emitter.emit(&n));
    assert_eq!((inbox.next_due(), drained(&inbox)), (Some(ms(100)), vec![]));
    time.set(130);
    assert_eq!(drained(&inbox), [3]);
    time.set(230);
    emitter.emit(&4);
    assert_eq!(drained(&inbox), [4]);
}

#[test]
fn a_period_starts_with_the_call_although_a_nested_drain_makes_it() {
    let (time, inbox): (_, Seen) = Time::with_inbox();
    let (emitter, _) = throttled(&inbox, 100);
    let again = emitter.downgrade();
    inbox.post(with!([inbox] move |seen: &mut Vec<u32>| {
        again.emit(&2);
        time.set(500);
        inbox.drain(seen);
    }));
    emitter.emit(&1);
    let mut seen = Vec::new();
    inbox.drain(&mut seen);
    assert_eq!((seen, inbox.next_due(), flushed(&inbox)), (vec![1], Some(ms(100)), vec![2]));
}

#[test]
fn a_throttled_call_that_a_panic_left_is_replaced_and_still_due() {
    for is_replaced_in_the_drain in [false, true] {
        let (_, inbox): (_, Seen) = Time::with_inbox();
        let (emitter, _) = throttled(&inbox, 100);
        let again = emitter.downgrade();
        inbox.post(move |_| {
            if is_replaced_in_the_drain {
                again.emit(&2);
            }
            fail("post");
        });
        emitter.emit(&1);
        panic_of(|| inbox.drain(&mut Vec::new()));
        if !is_replaced_in_the_drain {
            emitter.emit(&2);
        }
        assert_eq!((inbox.len(), drained(&inbox), inbox.next_due()), (1, vec![2], None));
    }
}

#[test]
fn due_calls_keep_their_emit_order_and_a_flush_runs_the_rest() {
    let (time, inbox) = Time::with_inbox();
    let sources =
        [debounced(&inbox, 50), feeding(&inbox), debounced(&inbox, 900), debounced(&inbox, 10)];
    let emit_all = || (0..).zip(&sources).for_each(|(n, (emitter, _))| emitter.emit(&n));
    emit_all();
    time.set(50);
    assert_eq!(drained(&inbox), [0, 1, 3]);
    emit_all();
    assert_eq!((flushed(&inbox), inbox.next_due()), (vec![0, 1, 2, 3], None));
}

#[test]
fn the_last_emit_outlives_its_owner_and_then_the_listener_is_freed() {
    let ((time, inbox), emitter, tokens) = (Time::with_inbox(), Numbers::new(), Tokens::default());
    let token = tokens.token();
    emitter.signal().connect_debounced(&inbox, ms(100), move |seen: &mut Vec<u32>, n| {
        keep(&token);
        seen.push(n);
    });
    emitter.emit(&1);
    drop(emitter);
    assert_eq!((drained(&inbox), inbox.next_due()), (vec![], Some(ms(100))));
    time.set(100);
    assert_eq!((drained(&inbox), tokens.alive()), (vec![1], 0));
}

#[test]
fn disconnecting_discards_the_call() {
    let (_, inbox) = Time::with_inbox();
    for (emitter, connection) in [debounced(&inbox, 100), throttled(&inbox, 100)] {
        emitter.emit(&1);
        connection.disconnect();
        assert_eq!((inbox.next_due(), inbox.len(), flushed(&inbox)), (None, 0, vec![]));
    }
}

#[test]
fn disconnect_all_discards_the_call() {
    let (_, inbox) = Time::with_inbox();
    for (emitter, _) in [debounced(&inbox, 100), throttled(&inbox, 100)] {
        emitter.emit(&1);
        emitter.disconnect_all();
        assert_eq!((inbox.next_due(), inbox.len(), flushed(&inbox)), (None, 0, vec![]));
    }
}

#[test]
fn old_is_that_of_the_first_emit_that_was_replaced() {
    let ((_, inbox), state) = (Time::with_inbox::<Vec<_>>(), State::new(0));
    state.signal().connect_debounced(&inbox, ms(9), |seen, new, old| seen.push((old, new)));
    state.signal().connect_throttled(&inbox, ms(9), |seen, new, old| seen.push((old, new)));
    [1, 2, 0].into_iter().for_each(|n| state.set(n));
    assert_eq!(flushed(&inbox), [(0, 0); 2]);
}

#[test]
fn every_kind_of_signal_takes_a_timed_listener() {
    let (_, inbox): (_, Seen) = Time::with_inbox();
    let (a, b, state) = (Emitter::<fn()>::new(), Emitter::<fn()>::new(), State::new(0));
    let (bus, wait) = (Bus::new(), ms(9));
    a.scoped_signal().connect_debounced(&inbox, wait, |seen| seen.push(1));
    a.signal().listen().once().connect_throttled(&inbox, wait, |seen| seen.push(2)).unwrap();
    all((a.signal(), b.signal())).connect_debounced(&inbox, wait, |seen| seen.push(3));
    any((a.signal(), b.signal())).connect_throttled(&inbox, wait, |seen| seen.push(4));
    state.signal().map(|n| n + 1).connect_debounced(&inbox, wait, |seen, n, _| seen.push(n));
    bus.signal::<u32>().connect_throttled(&inbox, wait, |seen, n, ()| seen.push(n));
    a.emit();
    b.emit();
    state.set(4);
    bus.emit(6_u32);
    assert_eq!((drained(&inbox), flushed(&inbox)), (vec![2, 4, 6], vec![1, 3, 5]));
}

#[test]
fn the_longest_wait_and_period_end_only_with_a_flush() {
    let ((time, inbox), emitter): ((_, Seen), _) = (Time::with_inbox(), Numbers::new());
    emitter.signal().connect_debounced(&inbox, Duration::MAX, |seen, n| seen.push(n));
    emitter.signal().connect_throttled(&inbox, Duration::MAX, |seen, n| seen.push(10 * n));
    time.set(5);
    emitter.emit(&1);
    assert_eq!(drained(&inbox), [10]);
    emitter.emit(&2);
    time.set(u64::MAX);
    assert_eq!((drained(&inbox), flushed(&inbox)), (vec![], vec![2, 20]));
}

#[test]
fn timed_listeners_that_left_hold_no_memory() {
    let (_, inbox) = Time::with_inbox();
    assert_flat(10_000, |round| {
        let (emitter, connection) = debounced(&inbox, 100);
        if round % 2 == 0 {
            emitter.emit(&1);
            connection.disconnect();
        }
    });
}
