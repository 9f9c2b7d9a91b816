//! Values that are worked out from others. The untyped half is in `graph/`.

#![expect(private_interfaces, reason = "a hidden method with a private type seals a trait")]

mod changed;
mod entry;
mod function;
mod handle;
mod inputs;
mod watch;

pub use changed::ChangedEntry;
pub use entry::ComputedEntry;
pub use handle::{Computed, computed};
pub(crate) use inputs::readable_through_deref;
pub use inputs::{Call, Dependencies, Readable};
pub use watch::Watch;

use super::{field, graph, primitives, signal, state};
