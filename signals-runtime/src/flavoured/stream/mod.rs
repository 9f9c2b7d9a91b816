//! Signals as futures and streams, for any executor.

use super::{connection, list, primitives, signal};

mod buffer;

mod handle;

mod next;

mod subscribe;

pub(crate) use buffer::UNBOUNDED;
pub use handle::SignalStream;
pub use next::Next;
