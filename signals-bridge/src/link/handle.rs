//! The part of a link that any thread can reach.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
};

use super::{gate::Gate, matching::SharedMatching, registry::Registry, requests::Requests};
use crate::{
    Error, Limits,
    fault::shortened,
    session::{Outbox, Tag},
    timer::SharedTimer,
};

/// Paces and closes a running link, from any thread. Dropping it changes nothing.
#[derive(Clone)]
pub struct LinkHandle(
    pub(super) Arc<Common>,
    /// Set if the frames that are queued with this handle belong to an exported instance.
    pub(super) Option<Arc<Gate>>,
);

pub(super) struct Common {
    pub outbox: Arc<Outbox>,
    pub requests: Requests,
    pub registry: Registry,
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
            registry: Registry::default(),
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
    pub(super) fn through(&self, gate: Arc<Gate>) -> Self {
        Self(self.0.clone(), Some(gate))
    }

    /// Whether an emit would be sent, which it is not for an instance without a mirror.
    #[inline]
    pub(super) fn is_wanted(&self) -> bool {
        self.1.as_ref().is_none_or(|gate| gate.is_open())
    }

    /// What ends each frame of an exported struct.
    #[inline]
    pub(super) fn tail(&self) -> &str {
        self.1.as_ref().map_or("}", |gate| &gate.tail)
    }

    /// Queues an entry of an exported struct.
    #[inline]
    pub(super) fn queue(&self, tag: Tag, frame: &[u8]) {
        let Common { outbox, registry, .. } = &*self.0;
        match (&self.1, tag) {
            (None, tag) => outbox.push(tag, frame),
            (Some(gate), Tag::OwnerGone(_)) => registry.remove(gate, outbox),
            (Some(gate), tag) => gate.push(outbox, tag, frame),
        }
    }

    /// The same for a state's value or a list's splice.
    #[inline]
    pub(super) fn queue_change(&self, tag: Tag, frame: &[u8]) {
        match &self.1 {
            None => self.0.outbox.push_change(tag, frame),
            Some(gate) => gate.push_change(&self.0.outbox, tag, frame, &self.0.limits),
        }
    }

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
    /// A set or batch whose first change is queued is still sent whole.
    ///
    /// What the peer sent before it learnt of this is still delivered, so mirrors' listeners may
    /// run until [`closed`](Self::closed). Drop the `run` future to stop them at once.
    pub fn close(&self) {
        self.0.outbox.close();
    }

    /// Ends the link at once, and tells the peer why. What is queued is not sent, and nothing more
    /// from the peer is delivered. This side ends with [`Error::Refused`] and the other with
    /// [`Error::RefusedByPeer`]. The first and last 120 characters of the reason are kept.
    ///
    /// The link must still be run for the peer to be told. A port with many peers tells nobody.
    ///
    /// ```
    /// # use signals_bridge::{Link, port};
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// # let (near, far) = port::pair();
    /// let (server, client) = (Link::new(near), Link::new(far));
    /// server.handle().refuse("the token has expired");
    /// let (_, outcome) = tokio::join!(server.run(), client.run());
    /// let error = outcome.unwrap_err();
    /// assert_eq!(error.to_string(), "the peer refused the link: the token has expired");
    /// # }
    /// ```
    pub fn refuse(&self, reason: impl fmt::Display) {
        self.0.outbox.refuse(&shortened(reason, 120));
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
