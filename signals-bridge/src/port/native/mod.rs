//! The ports that run on tokio.

mod blocking;
mod child;
mod dial;
mod glued;
mod lines;
mod meter;
mod serve;
mod socket;
mod stdio;
mod stream;
mod tcp;
#[cfg(feature = "websocket")]
mod websocket;

pub use child::ChildPort;
pub use dial::Dial;
pub use serve::{Serve, Server};
pub use socket::SocketPort;
pub use stdio::stdio;
pub use stream::StreamPort;
#[cfg(feature = "websocket")]
pub use websocket::WebSocketPort;
