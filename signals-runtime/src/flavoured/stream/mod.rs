//! Signals as futures and streams, for any executor.

use super::{connection, list, primitives, signal};

mod buffer;

mod handle;

mod next;

mod subscribe;

pub(crate) use buffer::{UNBOUNDED, buffer_and_feed};
pub use handle::SignalStream;
pub use next::Next;
