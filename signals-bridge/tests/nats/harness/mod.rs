//! Servers, processes and the structs that the tests send through them.

mod buses;
mod door;
mod meters;
mod process;
mod server;

use std::time::Duration;

use async_nats::{Client, HeaderMap, Message, Subscriber};
pub use buses::{Member, Opened, Ping};
pub use door::{Door, options};
use futures_util::StreamExt;
pub use meters::{MeterMirror, Owner, Watcher};
pub use process::{Process, child_client, parent_url, say};
pub use server::Server;
use signals_bridge::Limits;

use crate::support::limits;

/// The default limits, with time for a loaded machine to work through a backlog.
fn unhurried() -> Limits {
    const LONG: Duration = Duration::from_secs(60);
    limits(|limits| (limits.handshake_timeout, limits.close_timeout) = (LONG, LONG))
}

/// Waits until the server has handled all that the client has sent, subscriptions included.
pub async fn settle(client: &Client) {
    let inbox = client.new_inbox();
    let mut echo = client.subscribe(inbox.clone()).await.unwrap();
    client.publish(inbox, "".into()).await.unwrap();
    echo.next().await.unwrap();
}

/// A plain client's subscription.
pub struct Tap(Subscriber);

impl Tap {
    pub async fn new(client: &Client, subject: &str) -> Self {
        let subscription = client.subscribe(subject.to_owned()).await.unwrap();
        settle(client).await;
        Self(subscription)
    }

    pub async fn next(&mut self) -> Message {
        self.0.next().await.unwrap()
    }

    /// Skips to the next message whose payload has this text.
    pub async fn find(&mut self, text: &str) -> Message {
        loop {
            let message = self.next().await;
            if String::from_utf8_lossy(&message.payload).contains(text) {
                return message;
            }
        }
    }
}

/// Publishes as a plain client would, with this stamp unless it is empty.
pub async fn publish(client: &Client, subject: &str, stamp: &str, payload: impl AsRef<[u8]>) {
    let mut headers = HeaderMap::new();
    if !stamp.is_empty() {
        headers.insert("Signals-Stamp", stamp);
    }
    let payload = payload.as_ref().to_vec().into();
    client.publish_with_headers(subject.to_owned(), headers, payload).await.unwrap();
}

/// The count in the text of a gap that has one.
pub fn missed(fault: &str) -> Option<u64> {
    fault.strip_prefix("lost ")?.strip_suffix(" frames on the way")?.parse().ok()
}

pub const UNCOUNTED_GAP: &str = "lost some frames on the way";
pub const OUTAGE: &str = "the port failed: lost the connection to the NATS server";
