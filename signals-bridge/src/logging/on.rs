//! The spans and events of the feature `tracing`.

use std::{
    net::SocketAddr,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

pub use tracing::span::EnteredSpan as Entered;
use tracing::{Level, Span};

use crate::{Error, Fault, wire::Outline};

const TARGET: &str = "signals_bridge";

/// Names the peer in all that is logged for it, by its listeners too.
#[derive(Default)]
pub struct PeerSpan(Option<(Span, Option<SocketAddr>)>);

impl PeerSpan {
    /// A port that has dialled again gets a new span if its peer has another address.
    pub fn enter(&mut self, address: impl FnOnce() -> Option<SocketAddr>) -> Entered {
        static LAST_ID: AtomicUsize = AtomicUsize::new(0);

        let address = address();
        self.0.take_if(|(_, known)| address.is_some() && address != *known);
        let (span, _) = self.0.get_or_insert_with(|| {
            let id = LAST_ID.fetch_add(1, Relaxed) + 1;
            // Any filter that lets a fault through must let its peer through too.
            let span = tracing::warn_span!(target: TARGET, "port", id, peer = address.map(tracing::field::display));
            (span, address)
        });
        span.clone().entered()
    }
}

/// Says whether a subscriber takes it.
pub fn fault(fault: &Fault) -> bool {
    tracing::warn!(target: TARGET, "{fault}");
    tracing::event_enabled!(target: TARGET, Level::WARN)
}

pub fn failure(cause: &Error) {
    tracing::debug!(target: TARGET, "the connection failed: {cause}");
}

#[inline]
pub fn received(frame: &str) {
    tracing::trace!(target: TARGET, bytes = frame.len(), "received {}", Outline(frame));
}

#[inline]
pub fn sent(frame: &str) {
    tracing::trace!(target: TARGET, bytes = frame.len(), "sent {}", Outline(frame));
}
