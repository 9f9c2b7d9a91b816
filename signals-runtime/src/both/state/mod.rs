//! Values that tell of their changes.

mod immediately;
mod owner;
#[cfg(feature = "serde")]
mod serde;
mod shared;
mod signal;

pub use owner::{State, WeakState};
pub use signal::{StateReader, StateSignal};
