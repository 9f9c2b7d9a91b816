//! The two sides of a signal, and the ways to connect to one.

mod combined;
mod connect;
mod emit;
mod emitter;
mod forward;
mod handlers;
mod listen;
mod listener_count;
mod observer;
mod route;

pub use combined::Combined;
pub(crate) use combined::Source;
pub(crate) use connect::for_each_connector;
pub use emit::Emit;
pub use emitter::{Emitter, WeakEmitter};
pub(crate) use handlers::Once;
pub use listen::Listen;
pub use observer::{ScopedSignal, Signal};
pub use route::{Direct, Route, Scoped};

use super::{connection, list, primitives};
