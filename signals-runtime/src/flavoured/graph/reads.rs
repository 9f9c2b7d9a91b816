//! Finding a tracking function's inputs from what it reads.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use super::clock;
use super::mark::{withdraw_final, withdraw_untold};
use super::node::{Attempt, Edge, FINAL, Node, STALE, UNTOLD};
use super::primitives::{Ptr, Weak};

/// What one run has read so far.
pub(crate) struct Reads {
    node: Weak<Node>,
    now: u64,
    /// The inputs of the last run. Most runs read the same, and then no edge changes.
    old: Ptr<[Edge]>,
    /// How many reads, from the first on, were the same as in the last run.
    matched: Cell<usize>,
    /// The reads after those.
    others: RefCell<Vec<Edge>>,
    /// The reads that are under way, or ended in a panic.
    unfinished: Cell<usize>,
}

impl Reads {
    /// Makes a node an input, and refreshes it.
    pub(crate) fn add(&self, input: Ptr<Node>) {
        let mut others = self.others.borrow_mut();
        let expected = self.old.get(self.matched.get());
        if others.is_empty() && expected.is_some_and(|edge| Ptr::ptr_eq(&edge.input, &input)) {
            self.matched.set(self.matched.get() + 1);
        } else {
            others.push(Edge::link(Ptr::clone(&input), self.node.clone()));
        }
        drop(others);
        self.unfinished.set(self.unfinished.get() + 1);
        input.refresh_as_of(self.now);
        self.unfinished.set(self.unfinished.get() - 1);
    }

    /// Replaces each new input that depends on this node by what else it depends on. An edge to it
    /// would close a ring, which would never end or be freed.
    #[cold]
    fn break_cycles(&mut self) {
        let link = |input| Edge::link(input, self.node.clone());
        for edge in self.others.take() {
            match inputs_beside_cycle(&edge.input, &self.node) {
                Some(inputs) => self.others.get_mut().extend(inputs.into_iter().map(link)),
                None => self.others.get_mut().push(edge),
            }
        }
    }

    /// The edges to the first `kept` inputs of the last run, and then to the other reads.
    fn into_edges(self, kept: usize) -> Ptr<[Edge]> {
        let others = self.others.into_inner();
        if kept == self.old.len() && others.is_empty() {
            return self.old;
        }
        let relink = |edge: &Edge| Edge::link(Ptr::clone(&edge.input), self.node.clone());
        self.old[..kept].iter().map(relink).chain(others).collect()
    }
}

/// If stale nodes lead from `from` to `target`, the nearest nodes under `from` that are not stale.
fn inputs_beside_cycle(from: &Ptr<Node>, target: &Weak<Node>) -> Option<Vec<Ptr<Node>>> {
    let (mut waiting, mut seen) = (vec![Ptr::clone(from)], HashSet::new());
    let (mut beside, mut is_cycle) = (Vec::new(), false);
    while let Some(node) = waiting.pop() {
        if Ptr::as_ptr(&node) == target.as_ptr() {
            is_cycle = true;
        } else if node.has(STALE) {
            let inner = node.lock();
            let unseen = inner.inputs().iter().filter(|edge| seen.insert(Ptr::as_ptr(&edge.input)));
            waiting.extend(unseen.map(|edge| Ptr::clone(&edge.input)));
        } else {
            beside.push(node);
        }
    }
    is_cycle.then_some(beside)
}

impl Attempt<'_> {
    /// Begins the reads of a tracking function. [`Self::end_reads`] must follow, even after a panic.
    pub(crate) fn begin_reads(&self) -> Reads {
        Reads {
            node: Ptr::downgrade(self.node),
            now: self.now,
            old: self.node.lock().inputs.clone().unwrap_or_default(),
            matched: Cell::new(0),
            others: RefCell::default(),
            unfinished: Cell::new(0),
        }
    }

    pub(crate) fn end_reads(&mut self, mut reads: Reads, has_returned: bool) {
        if reads.unfinished.get() != 0 {
            reads.break_cycles();
        }
        if has_returned {
            let matched = reads.matched.get();
            self.has_failed_read = reads.unfinished.get() != 0;
            self.inputs = Some(reads.into_edges(matched));
        } else {
            self.keep_reads_after_panic(reads);
        }
    }

    /// A change to an old input or to a new one may cure the panic, so the node follows both.
    #[cold]
    fn keep_reads_after_panic(&mut self, mut reads: Reads) {
        let mut known: HashSet<_> = reads.old.iter().map(|edge| Ptr::as_ptr(&edge.input)).collect();
        reads.others.get_mut().retain(|edge| known.insert(Ptr::as_ptr(&edge.input)));
        let kept = reads.old.len();
        self.inputs = Some(reads.into_edges(kept));

        let node = self.node;
        let mut inner = node.lock();
        if node.verified_at.get() != self.began_from {
            return;
        }
        std::mem::swap(&mut inner.inputs, &mut self.inputs);
        inner.must_run = true;
        let is_revived = node.has(FINAL) && !inner.inputs_are_final();
        if is_revived {
            node.flags.set(node.flags.get() & !FINAL);
        }
        drop(inner);
        if is_revived {
            withdraw_final(node);
        }
        if !node.has(UNTOLD) {
            withdraw_untold(node, clock::now());
        }
    }
}
