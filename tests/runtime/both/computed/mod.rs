//! Computed values, without the macro.

use super::Ptr;
use super::flavour::{self, Computed, State, StateSignal};
use crate::support::{Log, fail};

mod closing;
mod deep;
mod delivery;
mod entries;
mod handle;
mod listeners;
mod model;
mod panics;
mod tracking;

/// Logs each `(new, old)`.
fn changes(value: &StateSignal<u32>) -> Log<(u32, u32)> {
    let log = Log::new();
    let calls = log.clone();
    value.connect(move |new, old| calls.push((*new, *old)));
    log
}

/// A `map`, and the arguments of its runs after the first.
fn traced(input: &StateSignal<u32>, function: fn(u32) -> u32) -> (Computed<u32>, Log<u32>) {
    let runs = Log::new();
    let note = runs.copy();
    let value = input.map(move |input| {
        note(input);
        function(*input)
    });
    assert_eq!(runs.take().len(), 1, "it runs once when it is made");
    (value, runs)
}

fn fails_on_one(value: u32) -> u32 {
    if value == 1 {
        fail("one");
    }
    value
}

/// The value of `then` while `condition` is not zero, and otherwise zero.
fn only_if(condition: &State<u32>, then: &StateSignal<u32>) -> Computed<u32> {
    let (condition, then) = (condition.reader(), then.reader());
    Computed::tracking(move |watch| if watch.get(&condition) == 0 { 0 } else { watch.get(&then) })
}
