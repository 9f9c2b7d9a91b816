//! States and batches.

use signals_runtime::batch;

use super::flavour::{State, StateReader, StateSignal, WeakState};
use crate::support::Log;

mod batches;
mod closing;
mod delivery;
mod immediately;
mod model;
mod runaway;
mod values;
mod waiting;

type Changes = Log<(u32, u32)>;

/// A listener that logs `(new, old)`.
fn into(log: &Changes) -> impl Fn(&u32, &u32) + use<> {
    let log = log.clone();
    move |new, old| log.push((*new, *old))
}

fn changes(state: &StateSignal<u32>) -> Changes {
    let log = Log::new();
    state.connect(into(&log));
    log
}
