//! WebSocket connections, on tungstenite.

mod client;
mod close;
mod port;
mod server;
mod splitter;

pub use client::connect;
pub use port::WebSocketPort;
pub use server::accept;
