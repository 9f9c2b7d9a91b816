//! The clock, which is the user's code.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::flavour::Inbox;
use super::{Seen, Time, debounced, drained, feeding, flushed, ms, throttled};
use crate::support::{Log, Tokens, fail, keep, panic_of, poll, with};

#[test]
fn the_clock_is_not_read_without_a_timed_listener() {
    let readings = Log::new();
    let inbox = Inbox::with_clock(with!([readings] move || {
        readings.push(());
        ms(0)
    }));
    let (emitter, _) = feeding(&inbox);
    assert!(poll(inbox.ready()).is_pending());
    emitter.emit(&1);
    assert_eq!(
        (inbox.next_due(), drained(&inbox), flushed(&inbox)),
        (Some(ms(0)), vec![1], vec![])
    );
    assert!(readings.take().is_empty());
}

#[test]
fn the_default_clock_holds_a_call_back() {
    let (inbox, day) = (Inbox::new(), 86_400_000);
    let (emitter, _) = debounced(&inbox, day);
    emitter.emit(&1);
    assert!((ms(day / 2)..=ms(day)).contains(&inbox.next_due().unwrap()));
    assert_eq!((drained(&inbox), flushed(&inbox)), (vec![], vec![1]));
}

#[test]
fn a_step_back_counts_as_no_time() {
    let (time, inbox) = Time::with_inbox();
    let (emitter, _) = debounced(&inbox, 100);
    time.set(5_000);
    emitter.emit(&1);
    time.set(20);
    assert_eq!(inbox.next_due(), Some(ms(100)));
    time.set(120);
    assert_eq!(drained(&inbox), [1]);
}

#[test]
fn a_clock_that_panics_loses_no_call() {
    let is_broken = Arc::new(AtomicBool::new(true));
    let inbox = Inbox::with_clock(with!([is_broken] move || {
        if is_broken.load(Ordering::SeqCst) {
            fail("clock");
        }
        ms(100)
    }));
    let (sources, mut seen) = ([throttled(&inbox, 100), debounced(&inbox, 100)], Vec::new());
    for (n, (emitter, _)) in (1..).zip(&sources) {
        assert_eq!(panic_of(|| emitter.emit(&n)), "clock");
    }
    assert_eq!(panic_of(|| inbox.next_due()), "clock");
    assert_eq!(panic_of(|| inbox.drain(&mut seen)), "clock");
    is_broken.store(false, Ordering::SeqCst);
    assert_eq!((seen, drained(&inbox)), (vec![1], vec![2]));
}

#[test]
fn a_clock_may_emit_to_a_timed_listener() {
    let emitter = signals_runtime::sync::Emitter::<fn(&u32)>::new();
    let again = emitter.downgrade();
    let inbox: Seen = Inbox::with_clock(move || {
        again.emit(&2);
        ms(0)
    });
    emitter.signal().connect_throttled(&inbox, ms(100), |seen, n| seen.push(n));
    emitter.emit(&1);
    assert_eq!((drained(&inbox), inbox.next_due()), (vec![2], Some(ms(100))));
}

#[test]
fn a_connection_does_not_keep_the_clock() {
    let tokens = Tokens::default();
    let token = tokens.token();
    let inbox = Inbox::with_clock(move || {
        keep(&token);
        ms(0)
    });
    let _source = debounced(&inbox, 100);
    drop(inbox);
    assert_eq!(tokens.alive(), 0);
}
