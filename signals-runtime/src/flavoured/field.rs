//! What the options `changed`, `clone` and `assign` do with a `#[signals(state)]` field.

#![expect(private_interfaces, reason = "only this crate implements these traits")]

use super::graph::Node;
use super::primitives::Ptr;
use super::state::State;

/// A state or a list, for the option `changed`.
pub trait Field {
    /// Its node in the graph.
    fn node(&self) -> Ptr<Node>;
}

/// A state or a list, for the option `clone`.
pub trait Duplicate {
    /// A new one with the same value, and no listeners.
    fn duplicate(&self) -> Self;
}

/// A state or a list, for the option `assign`.
pub trait Assign {
    /// Takes the value of `other`, unless it is equal. A struct with `Drop` can only lend it.
    fn assign(&self, other: &mut Self);
}

impl<T> Field for State<T> {
    fn node(&self) -> Ptr<Node> {
        self.input_node()
    }
}

impl<T: Clone> Duplicate for State<T> {
    fn duplicate(&self) -> Self {
        Self::new(self.get())
    }
}

impl<T: PartialEq + 'static> Assign for State<T> {
    fn assign(&self, other: &mut Self) {
        self.shared.share_if_changed(other.shared.snapshot());
    }
}
