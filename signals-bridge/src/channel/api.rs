use std::{fmt, future::poll_fn, sync::Arc};

use serde::Serialize;

use super::{PortHandle, driver::Driver, frames::random_id, hub::Hub};
use crate::{
    Error, Fault, Limits, Port,
    flavour::{Flavour, Holds, Shares},
    lock,
    session::Session,
};

/// Joins a `Bus` to the buses at the other ends of any number of ports.
///
/// Name it as [`Channel`](crate::Channel) or [`sync::Channel`](crate::sync::Channel). Clones are
/// handles to one channel. `share` each event type, [`add_port`](Self::add_port), and spawn
/// [`run`](Self::run).
///
/// An event goes only to the ports that subscribed to it. With no subscriber it waits in a bounded
/// buffer for the first one, until the buffer timeout. Received events are not relayed.
pub struct Channel<F: Flavour> {
    pub(super) hub: Arc<Hub<F>>,
}

impl<F: Flavour> Channel<F> {
    /// A channel with a random id and the default limits.
    pub fn new() -> Self {
        Self::with_limits(Limits::default())
    }

    /// A channel with a random id and these limits.
    pub fn with_limits(limits: Limits) -> Self {
        Self::with_id(random_id(), limits)
    }

    /// A channel that peers can target by a known id. No other channel may have that id.
    pub fn with_id(id: impl Into<String>, limits: Limits) -> Self {
        Self { hub: Arc::new(Hub::new(id.into(), limits)) }
    }

    /// The `source` of this channel's frames, and the `target` that reaches it.
    pub fn id(&self) -> &str {
        &self.hub.core.frames.id
    }

    /// Sets who is told of what was skipped and of ports that fail, in place of standard error.
    pub fn on_fault<H: Fn(&Fault)>(&self, handler: H)
    where
        F: Shares<H>,
    {
        let replaced = lock(&self.hub.on_fault).replace(F::on_fault(handler));
        drop(replaced);
    }

    /// Adds a port, before or while the channel runs. A port that fails or ends leaves the channel,
    /// and the others carry on.
    pub fn add_port<P: Port>(&self, port: P) -> PortHandle
    where
        F: Holds<P>,
    {
        let session = Session::new(F::port(port), self.hub.core.limits);
        let handle = PortHandle(session.outbox.clone());
        if let Some(arrivals) = &mut *lock(&self.hub.arrivals) {
            arrivals.push(session);
        }
        self.hub.core.tell_driver(None);
        handle
    }

    /// Emits the event `name` to the peers that listen for it, and to the local listeners if an
    /// event type is shared under that name. Pass `&()` for no data.
    ///
    /// # Errors
    /// If the data cannot travel, or the channel is closed.
    pub fn emit_by_name<T: Serialize + ?Sized>(&self, name: &str, data: &T) -> Result<(), Error> {
        self.hub.core.emit(name, None, data)?;
        if lock(&self.hub.events).contains_key(name) {
            let data =
                serde_json::to_string(data).map_err(|cause| Fault::unsendable(name, cause))?;
            self.hub.report_all(self.hub.deliver(name, &data).err().as_slice());
        }
        Ok(())
    }

    /// Emits the event `name` to the channel whose id is `target`, and to no other. Other peers on
    /// a broadcast port can still read the frame.
    ///
    /// # Errors
    /// If the data cannot travel, or the channel is closed.
    pub fn emit_to<T: Serialize + ?Sized>(
        &self,
        target: &str,
        name: &str,
        data: &T,
    ) -> Result<(), Error> {
        self.hub.core.emit(name, Some(target), data)
    }

    /// Waits until some peer listens for the event `name`. A producer that starts with more than
    /// the buffer holds awaits this first.
    ///
    /// # Errors
    /// If the channel is closed.
    pub async fn subscribed(&self, name: &str) -> Result<(), Error> {
        loop {
            let changed = self.hub.core.subscribers_changed.listen();
            self.hub.core.check_open()?;
            if lock(&self.hub.core.router).has_subscriber(name) {
                return Ok(());
            }
            changed.await;
        }
    }

    /// Waits until every port's outgoing queue is short. A producer that awaits this between emits
    /// runs at the pace of the slowest peer that has subscribed.
    ///
    /// # Errors
    /// If the channel is closed.
    pub async fn room(&self) -> Result<(), Error> {
        let outboxes = lock(&self.hub.core.router).outboxes();
        for outbox in outboxes {
            // A port that has ended holds nobody up.
            let _ = outbox.room().await;
        }
        self.hub.core.check_open()
    }

    /// Asks the channel to send what was emitted so far, remove its ports and end. Buffered events
    /// first get the rest of their time to find a subscriber. Later emits stay local.
    pub fn close(&self) {
        lock(&self.hub.core.notices).is_closed = true;
        self.hub.core.tell_driver(None);
    }

    /// Sends and delivers until [`close`](Self::close). Listeners of received events run inside
    /// this future. Dropping it drops the ports at once.
    ///
    /// # Errors
    /// If a port fails while closing, or the channel has been run before.
    pub fn run(&self) -> impl Future<Output = Result<(), Error>> + use<F> {
        let driver = Driver::new(self.hub.clone());
        async move {
            let mut driver = driver?;
            poll_fn(|cx| driver.poll(cx)).await
        }
    }
}

impl<F: Flavour> Clone for Channel<F> {
    fn clone(&self) -> Self {
        Self { hub: self.hub.clone() }
    }
}

impl<F: Flavour> Default for Channel<F> {
    fn default() -> Self {
        Self::new()
    }
}

impl<F: Flavour> fmt::Debug for Channel<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Channel").field("id", &self.id()).finish_non_exhaustive()
    }
}
