//! The channel protocol: buses joined by subscriptions.

mod api;
mod buffer;
mod driver;
mod frames;
mod hub;
mod protocol;
mod router;

pub use api::Channel;
pub use driver::PortHandle;
