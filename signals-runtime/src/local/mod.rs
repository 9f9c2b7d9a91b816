//! The default flavour: one thread, no atomics, any `'static` closure.

#[path = "../both/mod.rs"]
pub(crate) mod both;
mod connect_mut;
mod entry;
mod primitives;
mod sync_connection;
