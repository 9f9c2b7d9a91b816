//! Telling dependants that something under them has changed, or is gone.

use std::collections::HashSet;
use std::mem;

use super::clock;
use super::node::{FINAL, Inner, MARKS, Node, STALE, UNTOLD};
use super::primitives::Ptr;
use crate::delivery::queue::{self, Place};
use crate::platform::spare::Spare;
use crate::platform::thread::per_thread;

/// Whether listeners are to hear of a change.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Told,
    Silent,
}

per_thread! { static SPARE: Spare<Option<Ptr<Node>>> = Spare::new(); }

/// The nodes that a walk has visited. Another thread may have let go of one meanwhile, so drop
/// this without a lock.
#[must_use]
pub(crate) struct Visited(Vec<Option<Ptr<Node>>>);

impl Visited {
    #[inline]
    fn new() -> Self {
        Self(SPARE.try_with(Spare::take).unwrap_or_default())
    }

    /// Visits the nodes that it has, and those that `visit` adds, breadth first.
    #[inline]
    fn walk(&mut self, mut visit: impl FnMut(&Ptr<Node>, &mut Self)) {
        let mut next = 0;
        while let Some(node) = self.0.get_mut(next).and_then(Option::take) {
            visit(&node, self);
            self.0[next] = Some(node);
            next += 1;
        }
    }

    #[inline]
    fn add_dependants(&mut self, of: &Inner) {
        of.dependants.iter().for_each(|dependant| self.0.push(Some(dependant)));
    }
}

impl Drop for Visited {
    #[inline]
    fn drop(&mut self) {
        self.0.clear();
        _ = SPARE.try_with(|spare| spare.keep(mem::take(&mut self.0)));
    }
}

/// Queues a node that has listeners, unless it is queued already.
#[inline]
pub(super) fn enqueue(node: &Ptr<Node>, inner: &mut Inner) {
    if inner.is_listened && !mem::replace(&mut inner.is_queued, true) {
        queue::push(Place::next_round(node.height.get()), node);
    }
}

/// Marks all that depends on a state or a list, which has just changed.
pub(super) fn mark(source: &Node, change: Change) -> Visited {
    let marks = if change == Change::Told { MARKS } else { STALE };
    let mut visited = Visited::new();
    clock::tick(|now| {
        source.changed_at.set(now);
        visited.add_dependants(&source.lock());
        visited.walk(|node, visited| {
            let mut inner = node.lock();
            if !node.has(marks) {
                node.flags.set(node.flags.get() | marks);
                if change == Change::Told && inner.is_listened {
                    inner.must_tell = true;
                    enqueue(node, &mut inner);
                }
                visited.add_dependants(&inner);
            }
        });
    });
    visited
}

/// Makes a node final if its inputs are, and so on for its dependants. Those with listeners are
/// queued, to be closed.
pub(super) fn spread_final(from: &Ptr<Node>) {
    let mut visited = Visited::new();
    visited.0.push(Some(Ptr::clone(from)));
    visited.walk(|node, visited| {
        let mut inner = node.lock();
        if !node.has(FINAL) && inner.inputs_are_final() {
            node.flags.set(node.flags.get() | FINAL);
            enqueue(node, &mut inner);
            visited.add_dependants(&inner);
        }
    });
}

/// Takes `UNTOLD` from a node and from the stale nodes under it, so that the next set reaches it
/// again. Tells whether any of their inputs has changed after `since`.
#[cold]
pub(super) fn withdraw_untold(from: &Ptr<Node>, since: u64) -> bool {
    let (mut visited, mut seen, mut has_changed) = (Visited::new(), HashSet::new(), false);
    visited.0.push(Some(Ptr::clone(from)));
    // Under the clock, so that no set is halfway through these nodes.
    clock::tick(|_| {
        visited.walk(|node, visited| {
            let inner = node.lock();
            node.flags.set(node.flags.get() & !UNTOLD);
            for edge in inner.inputs() {
                // In this order, since a refresh stores the time before it clears the mark.
                let is_stale = edge.input.has(STALE);
                has_changed |= edge.input.changed_at.get() > since;
                if is_stale && seen.insert(Ptr::as_ptr(&edge.input)) {
                    visited.0.push(Some(Ptr::clone(&edge.input)));
                }
            }
        });
    });
    has_changed
}
