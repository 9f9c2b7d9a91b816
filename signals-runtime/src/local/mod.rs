//! The default flavour: one thread, no atomics, any `'static` closure.

#[path = "../both/mod.rs"]
pub(crate) mod both;
mod connect_mut;
mod entries;
mod primitives;
mod sync_connection;
