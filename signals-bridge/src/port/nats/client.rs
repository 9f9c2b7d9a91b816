//! What the port's parts ask of the NATS client alike.

use std::sync::atomic::Ordering;

use async_nats::{Client, connection::State};

use crate::Error;

pub fn client_closed() -> Error {
    Error::port("the NATS client was closed, or has given up reconnecting")
}

/// How often the client has connected.
pub fn connects(client: &Client) -> u64 {
    client.statistics().connects.load(Ordering::Relaxed)
}

pub fn is_connected(client: &Client) -> bool {
    client.connection_state() == State::Connected
}
