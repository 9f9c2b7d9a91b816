//! The signal of the option `changed`: a node that has no value, and tells of every change.
//!
//! The functions that reach its list are `#[inline]`, so only a crate that uses it compiles that list.

use std::fmt;

use super::field::Field;
use super::graph::{Anchor, Attempt, Function, Kind, Node, follow_listeners};
use super::primitives::{AnyPtr, Lazy, Ptr};
use super::signal::{Emitter, Signal};
use crate::delivery::Culprit;
use crate::platform::unwind::{FirstPanic, unwind_safe};

/// It is one word until its first use, and ends with its struct.
#[derive(Default)]
pub struct ChangedEntry(Lazy<Box<Made>>);

struct Made {
    anchor: Anchor,
    node: Ptr<Node>,
}

impl ChangedEntry {
    /// An entry that has not been used.
    #[must_use]
    pub const fn new() -> Self {
        Self(Lazy::new())
    }

    /// The signal, which follows `fields` from now on.
    #[inline]
    pub fn get(&self, fields: &[&dyn Field]) -> &Signal<fn()> {
        let nodes: Vec<_> = fields.iter().map(|field| field.node()).collect();
        let Made { anchor, node } = &**self.0.get_or_init(|| Box::new(Made::new(nodes.clone())));
        if !Anchor::is_bound(node, &nodes) {
            drop(anchor.rebind(node, nodes));
        }
        node.function_as::<Changed>().0.signal()
    }
}

impl Made {
    #[inline]
    fn new(fields: Vec<Ptr<Node>>) -> Self {
        let (anchor, changed) = (Anchor::new(), Box::new(Changed(Emitter::new())));
        let node = Node::derived(Kind::Entry, anchor.before(fields), changed);
        node.deliver_last();
        follow_listeners(&node, node.function_as::<Changed>().0.signal().list().extras());
        Self { anchor, node }
    }
}

struct Changed(Emitter<fn()>);

impl Function for Changed {
    #[inline]
    fn run(&self, attempt: &mut Attempt<'_>) {
        attempt.commit_unchanged();
    }

    #[inline]
    fn tell(&self, panic: &mut FirstPanic) {
        if let Some(list) = self.0.occupied_list() {
            list.emit_to_all((), panic);
        }
    }

    fn begin_listening(&self) -> Option<AnyPtr> {
        None
    }

    #[inline]
    fn close(&self) {
        self.0.close();
    }

    fn culprit(&self) -> Culprit {
        let advice = "a listener of it that sets a field must use `set_if_changed`";
        Culprit { kind: "a struct with the option", type_name: "changed", advice }
    }
}

unwind_safe!([] ChangedEntry);

impl fmt::Debug for ChangedEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ChangedEntry").finish_non_exhaustive()
    }
}
