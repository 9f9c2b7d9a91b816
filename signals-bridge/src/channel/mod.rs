//! The channel protocol: buses joined by subscriptions.
//!
//! An emit goes through `router` into the queues of the ports that want it. `driver` polls the
//! ports that were woken, and `protocol` handles their frames.

mod api;
mod buffer;
mod driver;
mod handle;
mod inner;
mod peers;
mod protocol;
mod ready;
mod router;
mod senders;
mod share;
mod sources;
mod subscriptions;

pub use api::Channel;
pub use handle::PortHandle;
