//! Values that tell of their changes.

mod immediately;
mod observer;
mod owner;
#[cfg(feature = "serde")]
mod serde;
mod shared;

pub use immediately::OfState;
pub use observer::{StateReader, StateSignal};
pub use owner::{State, WeakState};

use super::{connection, list, primitives, record, signal, stream};
