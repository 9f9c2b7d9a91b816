//! The part of a link that any thread can reach.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
};

use super::{matching::SharedMatching, requests::Requests};
use crate::{Error, Limits, session::Outbox, timer::SharedTimer};

/// Paces and closes a running link, from any thread. Dropping it changes nothing.
#[derive(Clone)]
pub struct LinkHandle(pub(super) Arc<Common>);

pub(super) struct Common {
    pub outbox: Arc<Outbox>,
    pub requests: Requests,
    pub limits: Limits,
    /// Serves the timeouts of all requests.
    pub timer: SharedTimer,
    /// Whether the peer's offer has calls, so that it knows the frame that cancels one.
    pub peer_has_calls: AtomicBool,
    pub matching: SharedMatching,
    last_key: AtomicUsize,
}

impl Common {
    pub fn new(limits: Limits, requests: Requests) -> Self {
        let outbox = Arc::new(Outbox::new(&limits));
        Self {
            outbox,
            requests,
            limits,
            timer: SharedTimer::default(),
            peer_has_calls: AtomicBool::new(false),
            matching: SharedMatching::default(),
            last_key: AtomicUsize::new(0),
        }
    }

    /// A key for an exported struct or state, which no other in the outgoing queue has.
    pub fn new_key(&self) -> usize {
        self.last_key.fetch_add(1, Ordering::Relaxed) + 1
    }
}

impl LinkHandle {
    /// Waits until the outgoing queue is short. A producer that awaits this between emits runs at
    /// the peer's pace, in flat memory. It stays pending while the link is not being run.
    ///
    /// # Errors
    /// If the link is closing or has ended.
    pub async fn room(&self) -> Result<(), Error> {
        self.0.outbox.room().await
    }

    /// Waits until the port has taken everything emitted so far. Long work on the link's own thread
    /// awaits this between its steps: [`room`](Self::room) gives the link no turn while the queue
    /// is short.
    ///
    /// # Errors
    /// If the link is closing or has ended.
    pub async fn sent(&self) -> Result<(), Error> {
        self.0.outbox.sent().await
    }

    /// Asks the link to send what was emitted so far, say goodbye and end. Later emits stay local.
    ///
    /// What the peer sent before it learnt of this is still delivered, so mirrors' listeners may
    /// run until [`closed`](Self::closed). Drop the `run` future to stop them at once.
    pub fn close(&self) {
        self.0.outbox.close();
    }

    /// Waits until the link has ended.
    ///
    /// # Errors
    /// The one that `run` returned, or [`Error::Closed`] if the link was dropped.
    pub async fn closed(&self) -> Result<(), Error> {
        self.0.outbox.outcome().await
    }
}

impl fmt::Debug for LinkHandle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("LinkHandle").finish_non_exhaustive()
    }
}
