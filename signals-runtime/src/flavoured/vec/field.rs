//! What the options `changed`, `clone` and `assign` do with a list.

#![expect(private_interfaces, reason = "only this crate implements these traits")]

use super::graph::Node;
use super::owner::StateVec;
use super::primitives::Ptr;
use super::{Assign, Duplicate, Field};

impl<T> Field for StateVec<T> {
    fn node(&self) -> Ptr<Node> {
        self.shared.node()
    }
}

impl<T: Clone> Duplicate for StateVec<T> {
    fn duplicate(&self) -> Self {
        self.to_vec().into()
    }
}

impl<T: Clone + PartialEq + 'static> Assign for StateVec<T> {
    fn assign(&self, other: &mut Self) {
        if self != other {
            let items = other.shared.snapshot();
            *other = Self::new();
            self.replace(Ptr::unwrap_or_clone(items));
        }
    }
}
