//! The default flavour: one thread, no atomics, any `'static` closure.

mod connect_mut;
mod entry;
#[path = "../flavoured/mod.rs"]
pub(crate) mod flavoured;
mod primitives;
mod sync_connection;
