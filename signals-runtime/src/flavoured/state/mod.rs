//! Values that tell of their changes.

mod immediately;
mod observer;
mod owner;
mod preview;
#[cfg(feature = "serde")]
mod serde;
mod shared;
mod write;

pub use immediately::OfState;
pub use observer::{StateReader, StateSignal};
pub use owner::{State, WeakState};
pub(crate) use shared::Shared;

use super::{connection, graph, list, primitives, record, signal, stream};
