//! Random programs run on an inbox and on a plain list of calls, which must agree at each step.

use proptest::collection;
use proptest::prelude::*;

use super::{Time, debounced, drained, feeding, flushed, ms, throttled, wakes_of};
use crate::support::seeded;

#[derive(Clone, Copy, Debug)]
enum Kind {
    Queued,
    Debounced(u64),
    Throttled(u64),
}
use Kind::{Debounced, Queued, Throttled};

const KINDS: [Kind; 7] =
    [Queued, Debounced(0), Debounced(3), Debounced(8), Throttled(0), Throttled(4), Throttled(9)];

#[derive(Clone, Copy, Debug)]
enum Step {
    Emit(usize),
    Reconnect(usize),
    Advance(u64),
    Drain,
    Flush,
}

fn steps() -> impl Strategy<Value = Step> {
    prop_oneof![
        8 => (0..KINDS.len()).prop_map(Step::Emit),
        1 => (0..KINDS.len()).prop_map(Step::Reconnect),
        4 => (1..5_u64).prop_map(Step::Advance),
        5 => Just(Step::Drain),
        1 => Just(Step::Flush),
    ]
}

struct Call {
    source: usize,
    value: u32,
    due: u64,
}

fn run(program: Vec<Step>) {
    let (time, inbox) = Time::with_inbox();
    let connect = |kind| match kind {
        Queued => feeding(&inbox),
        Debounced(wait) => debounced(&inbox, wait),
        Throttled(period) => throttled(&inbox, period),
    };
    let (mut sources, wakes) = (KINDS.map(connect), wakes_of(&inbox));
    let (mut calls, mut last_runs) = (Vec::<Call>::new(), [None; KINDS.len()]);
    let (mut now, mut time_left) = (0, None);
    for (value, step) in (0..).zip(program) {
        match step {
            Step::Emit(source) => {
                sources[source].0.emit(&value);
                let due = match KINDS[source] {
                    Queued => now,
                    Debounced(wait) => now + wait,
                    Throttled(period) => last_runs[source].map_or(now, |ran: u64| ran + period),
                };
                calls.retain(|call| call.source != source || matches!(KINDS[source], Queued));
                calls.push(Call { source, value, due });
            }
            Step::Reconnect(source) => {
                sources[source].1.disconnect();
                (sources[source], last_runs[source]) = (connect(KINDS[source]), None);
                calls.retain(|call| call.source != source);
            }
            Step::Advance(by) => {
                now += by;
                time.set(now);
            }
            Step::Drain | Step::Flush => {
                let is_flush = matches!(step, Step::Flush);
                let due = Vec::from_iter(calls.extract_if(.., |call| is_flush || call.due <= now));
                due.iter().for_each(|call| last_runs[call.source] = Some(now));
                let seen = if is_flush { flushed(&inbox) } else { drained(&inbox) };
                assert_eq!(seen, Vec::from_iter(due.iter().map(|call| call.value)));
            }
        }
        let before = time_left;
        time_left = calls.iter().map(|call| call.due.saturating_sub(now)).min();
        let is_shorter = time_left.unwrap_or(u64::MAX) < before.unwrap_or(u64::MAX);
        let is_wake_owed = is_shorter && matches!(step, Step::Emit(_));
        assert!(wakes() == 1 || !is_wake_owed, "the hook missed a shorter time");
        assert_eq!((inbox.next_due(), inbox.len()), (time_left.map(ms), calls.len()));
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn timed_calls_behave_as_their_model(program in collection::vec(steps(), 0..120)) {
        run(program);
    }
}
