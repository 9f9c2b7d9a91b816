//! Lists, and their splices.

use signals_runtime::batch;

use super::Ptr;
use super::flavour::{self, Connection, StateVec, VecSignal, WeakStateVec};
use crate::support::Log;

mod changes;
mod clones;
mod delivery;
mod each;
mod inputs;
mod listening;
mod model;

type Splice = (usize, Vec<u32>, Vec<u32>);

fn splice(at: usize, removed: &[u32], added: &[u32]) -> Splice {
    (at, removed.to_vec(), added.to_vec())
}

fn list(items: &[u32]) -> StateVec<u32> {
    items.to_vec().into()
}

/// A listener that logs each splice.
fn into(log: &Log<Splice>) -> impl Fn(&usize, &[u32], &[u32]) + use<> {
    let log = log.clone();
    move |at, removed, added| log.push(splice(*at, removed, added))
}

fn splices(list: &VecSignal<u32>) -> Log<Splice> {
    let log = Log::new();
    list.connect(into(&log));
    log
}
