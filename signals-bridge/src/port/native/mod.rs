//! The ports that run on tokio.

mod admission;
mod blocking;
mod child;
mod dial;
mod glued;
mod lines;
mod meter;
mod redial;
mod serve;
mod socket;
mod stdio;
mod stream;
mod tcp;
#[cfg(feature = "rustls")]
mod tls;
#[cfg(feature = "websocket")]
mod websocket;

pub use child::ChildPort;
pub use dial::Dial;
pub use serve::{Serve, Server};
pub use socket::SocketPort;
pub use stdio::stdio;
pub use stream::StreamPort;
#[cfg(feature = "axum")]
pub use websocket::Accept;
#[cfg(feature = "websocket")]
pub use websocket::WebSocketPort;
