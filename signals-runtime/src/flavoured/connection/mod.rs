//! The handles that disconnect and mute listeners. They know nothing of lists or shapes.

mod debug;
mod group;
mod handle;
mod set;

pub(crate) use debug::finish_debug;
pub(crate) use group::Group;
pub(crate) use handle::Control;
pub use handle::{Connection, ConnectionGuard, MuteGuard};
pub use set::ConnectionSet;

use super::primitives;
