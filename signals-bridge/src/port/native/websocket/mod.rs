//! WebSocket connections, on tungstenite.

#[cfg(feature = "axum")]
mod accept;
mod client;
mod close;
mod headers;
mod origin;
mod port;
mod server;
mod splitter;

#[cfg(feature = "axum")]
pub use accept::Accept;
pub use client::connect;
pub use headers::Headers;
pub use port::WebSocketPort;
pub use server::accept;
