//! Where changes enter the graph: states, lists, and the structs that own computed entries.

use super::mark::{Change, Orphans, mark, spread_final};
use super::node::{Edge, FINAL, Kind, Node};
use super::primitives::Ptr;
use crate::delivery::scope;
use crate::platform::unwind::FirstPanic;

/// The node of a state or a list, for as long as anything depends on it.
///
/// It lies under that value's lock. Marking under the same lock as the store means that whoever
/// sees the new value also sees its dependants as stale.
#[derive(Default)]
pub(crate) struct Source(Option<Ptr<Node>>);

impl Source {
    /// The node, for a new dependant.
    pub(crate) fn node(&mut self, owner_is_gone: bool) -> Ptr<Node> {
        Ptr::clone(self.0.get_or_insert_with(|| {
            let node = Node::new(Kind::Fixed, None);
            node.flags.set(if owner_is_gone { FINAL } else { 0 });
            Ptr::new(node)
        }))
    }

    #[inline]
    pub(crate) fn has_dependants(&mut self) -> bool {
        self.0.take_if(|node| Ptr::strong_count(node) == 1);
        self.0.is_some()
    }

    /// Marks the dependants of a value that has just been stored. Then open a scope, and in it
    /// release the lock, tell the value's own listeners and drop the result.
    pub(crate) fn mark(&self, change: Change) -> Option<Orphans> {
        Some(mark(self.0.as_ref()?, change))
    }

    /// For when the owner is gone. Call [`Ending::run`] once the lock is released.
    #[inline]
    pub(crate) fn ending(&self) -> Ending {
        Ending(self.0.clone())
    }
}

/// Ends the dependants that nothing can change any more.
#[must_use]
pub(crate) struct Ending(Option<Ptr<Node>>);

impl Ending {
    #[inline]
    pub(crate) fn run(self, panic: &mut FirstPanic) {
        if let Some(node) = &self.0 {
            end(node, panic);
        }
    }
}

fn end(source: &Ptr<Node>, panic: &mut FirstPanic) {
    scope(panic, |panic| _ = panic.run(|| spread_final(source)));
}

/// The first input of a computed entry. It stands for the struct: it changes when a field is
/// replaced, and ends when it is dropped.
pub(crate) struct Anchor(Ptr<Node>);

impl Anchor {
    pub(crate) fn new() -> Self {
        Self(Ptr::new(Node::new(Kind::Fixed, None)))
    }

    /// The inputs of an entry with these fields.
    pub(crate) fn before(&self, mut fields: Vec<Ptr<Node>>) -> Vec<Ptr<Node>> {
        fields.insert(0, Ptr::clone(&self.0));
        fields
    }

    /// Whether these are the entry's fields.
    pub(crate) fn is_bound(entry: &Node, fields: &[Ptr<Node>]) -> bool {
        let inner = entry.lock();
        inner.inputs()[1..]
            .iter()
            .map(|edge| Ptr::as_ptr(&edge.input))
            .eq(fields.iter().map(Ptr::as_ptr))
    }

    /// Gives an entry other fields, and tells nobody. Drop the result without a lock.
    #[must_use]
    pub(crate) fn rebind(&self, entry: &Ptr<Node>, fields: Vec<Ptr<Node>>) -> impl Sized + use<> {
        let edges = Edge::link_all(self.before(fields), entry);
        let old = entry.lock().inputs.replace(edges);
        (old, mark(&self.0, Change::Silent))
    }
}

impl Drop for Anchor {
    fn drop(&mut self) {
        let mut panic = FirstPanic::default();
        end(&self.0, &mut panic);
        panic.resume();
    }
}
