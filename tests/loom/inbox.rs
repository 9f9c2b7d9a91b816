//! Drains that race emits.

use std::sync::Arc;
use std::time::Duration;

use loom::future::block_on;
use signals_runtime::Inbox;
use signals_runtime::sync::{Connection, Emitter};

use crate::{Log, check, race};

fn feeding(inbox: &Inbox<Vec<u32>>) -> (Emitter<fn(&u32)>, Connection) {
    let emitter = Emitter::<fn(&u32)>::new();
    let connection = emitter.signal().connect_queued(inbox, |seen, n| seen.push(n));
    (emitter, connection)
}

#[test]
fn no_call_is_lost_although_the_owner_goes() {
    check(|| {
        let (inbox, mut seen, mut count) = (Inbox::new(), Vec::new(), 0);
        let (emitter, _) = feeding(&inbox);
        race(move || (1..=3).for_each(|n| emitter.emit(&n)), || count = inbox.drain(&mut seen));
        count += inbox.drain(&mut seen);
        assert_eq!((count, seen), (3, vec![1, 2, 3]));
    });
}

#[test]
fn calls_keep_their_order_across_signals() {
    check(|| {
        let (inbox, mut seen) = (Inbox::new(), Vec::new());
        let ((a, _), (b, _)) = (feeding(&inbox), feeding(&inbox));
        let (weak_a, weak_b) = (a.downgrade(), b.downgrade());
        race(
            move || {
                [(&weak_a, 1), (&weak_b, 2), (&weak_a, 3)].iter().for_each(|(to, n)| to.emit(n))
            },
            || _ = inbox.drain(&mut seen),
        );
        inbox.drain(&mut seen);
        assert_eq!(seen, [1, 2, 3]);
    });
}

#[test]
fn a_call_that_a_drain_leaves_behind_rings_the_hook() {
    check(|| {
        let (inbox, wakes, mut seen) = (Inbox::new(), Log::default(), Vec::new());
        let ((emitter, _), hook) = (feeding(&inbox), wakes.clone());
        inbox.on_wake(move || hook.push(()));
        emitter.emit(&1);
        let weak = emitter.downgrade();
        race(move || weak.emit(&2), || _ = inbox.drain(&mut seen));
        let left = inbox.drain(&mut seen);
        assert_eq!((wakes.items().len(), seen), (1 + left, vec![1, 2]));
    });
}

#[test]
fn ready_is_woken_for_every_call() {
    check(|| {
        let (inbox, mut seen) = (Inbox::new(), Vec::new());
        let (emitter, _) = feeding(&inbox);
        race(
            move || (1..=2).for_each(|n| emitter.emit(&n)),
            || {
                while seen.len() < 2 {
                    block_on(inbox.ready());
                    assert_ne!(inbox.drain(&mut seen), 0);
                }
            },
        );
        assert_eq!(seen, [1, 2]);
    });
}

#[test]
fn the_latest_call_is_never_the_one_lost() {
    check(|| {
        let (inbox, mut seen) = (Inbox::<Vec<u32>>::new(), Vec::new());
        let emitter = Emitter::<fn(&u32)>::new();
        emitter.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
        race(
            move || (1..=3).for_each(|n| emitter.emit(&n)),
            || assert!(inbox.drain(&mut seen) <= 1),
        );
        assert!(inbox.drain(&mut seen) <= 1);
        assert!(matches!(seen[..], [3] | [1 | 2, 3]), "{seen:?}");
    });
}

#[test]
fn a_disconnect_that_races_an_emit_leaves_no_call_and_no_closure() {
    check(|| {
        let (inbox, log) = (Inbox::<()>::new(), Log::default());
        let (emitter, calls) = (Emitter::<fn()>::new(), log.clone());
        let connection = emitter.signal().connect_queued(&inbox, move |()| calls.push(()));
        let weak = emitter.downgrade();
        race(move || weak.emit(), || connection.disconnect());
        assert_eq!((inbox.drain(&mut ()), Arc::strong_count(&log.0)), (0, 1));
    });
}

#[test]
fn ready_is_woken_for_a_call_that_follows_a_discarded_one() {
    check(|| {
        let (inbox, mut seen) = (Inbox::new(), Vec::new());
        let (discarded, connection) = feeding(&inbox);
        discarded.emit(&1);
        connection.disconnect();
        let (emitter, _) = feeding(&inbox);
        race(move || emitter.emit(&2), || block_on(inbox.ready()));
        inbox.drain(&mut seen);
        assert_eq!(seen, [2]);
    });
}

#[test]
fn ready_is_woken_although_a_disconnect_races_it() {
    check(|| {
        let (inbox, mut seen) = (Inbox::new(), Vec::new());
        let ((discarded, connection), (emitter, _)) = (feeding(&inbox), feeding(&inbox));
        discarded.emit(&1);
        race(
            move || {
                connection.disconnect();
                emitter.emit(&2);
            },
            || {
                // A connect purges the discarded call, if the disconnect came first.
                let _newcomer = feeding(&inbox);
                while seen.last() != Some(&2) {
                    block_on(inbox.ready());
                    inbox.drain(&mut seen);
                }
            },
        );
        assert!(inbox.is_empty());
    });
}

#[test]
fn the_hook_is_called_for_a_call_that_comes_after_the_inbox_was_found_empty() {
    check(|| {
        let (inbox, wakes, mut was_empty) = (Inbox::new(), Log::default(), false);
        let ((discarded, connection), (emitter, _)) = (feeding(&inbox), feeding(&inbox));
        let hook = wakes.clone();
        inbox.on_wake(move || hook.push(()));
        discarded.emit(&1);
        race(
            move || {
                connection.disconnect();
                emitter.emit(&2);
            },
            || was_empty = inbox.is_empty(),
        );
        assert_eq!((wakes.items().len(), inbox.len()), (1 + usize::from(was_empty), 1));
    });
}

#[test]
fn a_disconnect_that_races_a_drain_leaves_a_true_count() {
    check(|| {
        let inbox = Inbox::new();
        let (emitter, connection) = feeding(&inbox);
        (1..=2).for_each(|n| emitter.emit(&n));
        race(move || connection.disconnect(), || _ = inbox.drain(&mut Vec::new()));
        inbox.post(|_| ());
        assert_eq!(inbox.len(), 1);
    });
}

#[test]
fn emits_that_race_a_drain_that_stops_early_leave_one_latest_call() {
    check(|| {
        let (inbox, mut seen) = (Inbox::<Vec<u32>>::new(), Vec::new());
        let (modal, progress) = (Emitter::<fn()>::new(), Emitter::<fn(&u32)>::new());
        progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
        let (again, mut once) = (modal.downgrade(), Some((inbox.clone(), progress)));
        modal.signal().connect_queued(&inbox, move |seen| {
            let Some((inbox, progress)) = once.take() else { return };
            // The nested drain stops at this call, and leaves the progress behind it.
            again.emit();
            progress.emit(&1);
            race(move || (2..=3).for_each(|n| progress.emit(&n)), || _ = inbox.drain(seen));
        });
        modal.emit();
        inbox.drain(&mut seen);
        assert_eq!((inbox.len(), inbox.drain(&mut seen), seen), (2, 2, vec![3]));
    });
}

#[test]
fn a_throttled_emit_that_races_a_drain_replaces_the_call_or_waits_a_period() {
    check(|| {
        let (inbox, period) = (Inbox::with_clock(|| Duration::ZERO), Duration::from_secs(1));
        let (emitter, mut seen) = (Emitter::<fn(&u32)>::new(), Vec::new());
        emitter.signal().connect_throttled(&inbox, period, |seen: &mut Vec<u32>, n| seen.push(n));
        emitter.emit(&1);
        race(move || emitter.emit(&2), || assert_eq!(inbox.drain(&mut seen), 1));
        let is_replaced = seen == [2];
        assert_eq!(inbox.next_due(), (!is_replaced).then_some(period));
        inbox.flush(&mut seen);
        assert_eq!(seen, if is_replaced { vec![2] } else { vec![1, 2] });
    });
}

#[test]
fn a_loop_learns_of_a_debounced_emit_from_next_due_or_from_the_hook() {
    check(|| {
        let (inbox, wait) = (Inbox::with_clock(|| Duration::ZERO), Duration::from_secs(1));
        let (emitter, wakes) = (Emitter::<fn()>::new(), Log::default());
        emitter.signal().connect_debounced(&inbox, wait, |()| ());
        let hook = wakes.clone();
        inbox.on_wake(move || hook.push(()));
        race(
            move || emitter.emit(),
            || {
                assert_eq!(inbox.drain(&mut ()), 0);
                assert!(inbox.next_due().is_none_or(|time| time == wait));
            },
        );
        assert_eq!((wakes.items().len(), inbox.next_due()), (1, Some(wait)));
        assert_eq!(inbox.flush(&mut ()), 1);
    });
}
