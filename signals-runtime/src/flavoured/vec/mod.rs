//! Lists that tell of each change as a splice.
//!
//! # Invariants
//!
//! 1. Splices are numbered as they are stored, and one thread at a time tells them in that order.
//! 2. A listener is connected first, and learns the number of its first splice under the list's
//!    lock. So every splice from that one on finds that the list has a listener.
//! 3. No user code runs under the lock. A writer that must run some takes a turn instead, which
//!    keeps out other writers and no reader.

mod splice;

mod shared;

mod turn;

mod write;

mod gate;

mod observer;

mod connect;
mod immediately;

mod each;
mod whole;

mod owner;
mod weak;

mod field;
mod input;
#[cfg(feature = "serde")]
mod serde;

pub use observer::{VecReader, VecSignal};
pub use owner::StateVec;
pub use weak::WeakStateVec;
pub use whole::observe_whole;

use super::field::{Assign, Duplicate, Field};
use super::{clock, computed, connection, graph, list, primitives, record, signal, stream};
