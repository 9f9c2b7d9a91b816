//! The ports that run on tokio.

mod child;
mod dial;
mod lines;
mod listen;
mod stdio;
mod stream;
#[cfg(feature = "websocket")]
mod websocket;

pub use child::ChildPort;
pub use dial::Dial;
pub use listen::{Listen, Listener};
pub use stdio::stdio;
pub use stream::StreamPort;
#[cfg(feature = "websocket")]
pub use websocket::WebSocketPort;

/// A connection from [`Dial`] or a [`Listener`].
pub type SocketPort = Box<dyn super::Port + Send>;
