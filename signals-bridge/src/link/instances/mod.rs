//! Structs that are exported and mirrored under a name.
//!
//! On the owner's side each has a `gate`, and the `registry` finds it by name. On the other side
//! a mirror is `wanted` while any task waits for it, and `live` once the link's task has it.
//!
//! Locks are taken in the order registry or wanted, gate, outbox. No user code runs under them.

mod api;
mod lazy;
mod live;
mod shared;
mod wanted;

pub use api::Instances;
pub(super) use lazy::LazyInstances;
pub(super) use live::LiveInstances;
