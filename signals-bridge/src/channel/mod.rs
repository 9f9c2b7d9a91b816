//! The channel protocol: buses joined by subscriptions.

mod api;
mod buffer;
mod driver;
mod frames;
mod hub;
mod peers;
mod protocol;
mod router;
mod share;

pub use api::Channel;
pub use driver::PortHandle;
