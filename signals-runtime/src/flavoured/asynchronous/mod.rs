//! Async entries, whose emit awaits one listener at a time.
//!
//! They are built on an ordinary signal, which supplies the order, the connections and the mutes.
//! Each of its listeners replies with a weak pointer to an async listener. An emit collects those at
//! its first poll, and checks each again when its turn comes. So no lock or pin of the list is held
//! across an await, and a waiting emit keeps only the running listener alive.

mod accepts;
mod callee;
mod connect;
mod emit;
mod emitter;
mod listen;
mod observer;
mod turn;

pub use accepts::{AcceptsAsync, AcceptsAsyncAfter, AcceptsAsyncOnce};
pub use emit::EmitAsync;
pub use emitter::{AsyncEmitter, WeakAsyncEmitter};
pub use listen::AsyncListen;
pub use observer::AsyncSignal;

use super::{awaiting, connection, list, primitives, signal};
