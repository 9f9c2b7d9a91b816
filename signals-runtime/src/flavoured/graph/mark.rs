//! Telling dependants that something under them has changed, or is gone.

use std::collections::HashSet;
use std::mem;

use super::clock;
use super::node::{FINAL, Inner, MARKS, Node, STALE, UNTOLD};
use super::primitives::Ptr;
use super::queue;
use crate::delivery::queue::Place;
use crate::platform::spare::Spare;
use crate::platform::thread::per_thread;

/// Whether listeners are to hear of a change.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Told,
    Silent,
}

per_thread! { static SPARE: Spare<Option<Ptr<Node>>> = Spare::new(); }

/// The nodes whose other owners let go of them during a walk. Drop this without a lock.
#[must_use]
pub(crate) struct Orphans(Vec<Node>);

/// The nodes that a walk has found. Those that it has visited are `None`.
struct Walk(Vec<Option<Ptr<Node>>>);

impl Walk {
    #[inline]
    fn new() -> Self {
        Self(SPARE.try_with(Spare::take).unwrap_or_default())
    }

    #[inline]
    fn add(&mut self, node: &Ptr<Node>) {
        self.0.push(Some(Ptr::clone(node)));
    }

    #[inline(always)]
    fn add_dependants(&mut self, of: &Inner) {
        of.dependants.append_to(&mut self.0);
    }

    /// Visits the nodes that it has, and those that `visit` adds, breadth first.
    #[inline]
    fn run(mut self, mut visit: impl FnMut(&Ptr<Node>, &mut Self)) -> Orphans {
        let (mut next, mut orphans) = (0, Orphans(Vec::new()));
        while let Some(node) = self.0.get_mut(next).and_then(Option::take) {
            visit(&node, &mut self);
            if let Some(orphan) = Ptr::into_inner(node) {
                orphans.0.push(orphan);
            }
            next += 1;
            // A deep, narrow graph then needs only a small buffer.
            if next >= 64 && next >= self.0.len() - next {
                self.0.drain(..mem::take(&mut next));
            }
        }
        self.0.clear();
        _ = SPARE.try_with(|spare| spare.keep(self.0));
        orphans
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
pub(super) fn mark(source: &Node, change: Change) -> Orphans {
    let marks = if change == Change::Told { MARKS } else { STALE };
    let mut walk = Walk::new();
    clock::tick(|now| {
        source.changed_at.set(now);
        walk.add_dependants(&source.lock());
        walk.run(|node, walk| {
            let mut inner = node.lock();
            if !node.has(marks) {
                node.flags.set(node.flags.get() | marks);
                if change == Change::Told && inner.is_listened {
                    inner.must_tell = true;
                    enqueue(node, &mut inner);
                }
                walk.add_dependants(&inner);
            }
        })
    })
}

/// Makes a node final if its inputs are, and so on for its dependants. Those with listeners are
/// queued, to be closed.
pub(super) fn spread_final(from: &Ptr<Node>) {
    let mut walk = Walk::new();
    walk.add(from);
    let _orphans = walk.run(|node, walk| {
        let mut inner = node.lock();
        if !node.has(FINAL) && inner.inputs_are_final() {
            node.flags.set(node.flags.get() | FINAL);
            enqueue(node, &mut inner);
            walk.add_dependants(&inner);
        }
    });
}

/// Takes `FINAL` from all that depends on a node which has lost it. A refresh would do so too, but
/// a panic may end that halfway.
#[cold]
pub(super) fn withdraw_final(from: &Node) {
    let mut walk = Walk::new();
    walk.add_dependants(&from.lock());
    let _orphans = walk.run(|node, walk| {
        let inner = node.lock();
        if node.has(FINAL) && !inner.inputs_are_final() {
            node.flags.set(node.flags.get() & !FINAL);
            walk.add_dependants(&inner);
        }
    });
}

/// Takes `UNTOLD` from a node and from the stale nodes under it, so that the next set reaches it
/// again. Tells whether any of their inputs has changed after `since`.
#[cold]
pub(super) fn withdraw_untold(from: &Ptr<Node>, since: u64) -> bool {
    let (mut walk, mut seen, mut has_changed) = (Walk::new(), HashSet::new(), false);
    walk.add(from);
    // Under the clock, so that no set is halfway through these nodes.
    let _orphans = clock::tick(|_| {
        walk.run(|node, walk| {
            let inner = node.lock();
            node.flags.set(node.flags.get() & !UNTOLD);
            for edge in inner.inputs() {
                // In this order, since a refresh stores the time before it clears the mark.
                let is_stale = edge.input.has(STALE);
                has_changed |= edge.input.changed_at.get() > since;
                if is_stale && seen.insert(Ptr::as_ptr(&edge.input)) {
                    walk.add(&edge.input);
                }
            }
        })
    });
    has_changed
}
