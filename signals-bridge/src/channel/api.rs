//! The channel's public methods.

use std::{fmt, future::poll_fn, sync::Arc};

use serde::Serialize;

use super::{driver::Driver, handle::PortHandle, inner::Inner};
use crate::{
    Error, Fault, Limits, Port,
    flavour::{Flavour, Holds, Shares},
    lock,
    random::random_id,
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
///
/// ```
/// use signals_bridge::{Channel, Error, port};
/// use signals_runtime::Bus;
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Count(u64);
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Error> {
/// let (near, far) = port::pair();
/// let (here, sender) = (Bus::new(), Channel::new());
/// sender.share::<Count>(&here)?;
/// sender.add_port(near);
///
/// let (there, receiver) = (Bus::new(), Channel::new());
/// receiver.share::<Count>(&there)?;
/// receiver.add_port(far);
/// let running = receiver.run();
/// there.on::<Count>(move |count, _| {
///     assert_eq!(count.0, 5);
///     receiver.close();
/// });
///
/// here.emit(Count(5));
/// sender.close();
/// tokio::try_join!(sender.run(), running)?;
/// # Ok(())
/// # }
/// ```
pub struct Channel<F: Flavour> {
    pub(super) inner: Arc<Inner<F>>,
}

impl<F: Flavour> Channel<F> {
    /// A channel with a random id and the default limits.
    pub fn new() -> Self {
        Self::with_limits(Limits::default())
    }

    /// A channel with a random id and these limits.
    ///
    /// ```
    /// use signals_bridge::{Channel, Limits};
    ///
    /// let mut limits = Limits::default();
    /// limits.max_buffered_events = 10;
    /// let channel = Channel::with_limits(limits);
    /// ```
    pub fn with_limits(limits: Limits) -> Self {
        Self::with_id(random_id(), limits)
    }

    /// A channel that peers can target by a known id. No other channel may have that id.
    ///
    /// ```
    /// use signals_bridge::{Channel, Limits};
    ///
    /// let channel = Channel::with_id("billing", Limits::default());
    /// assert_eq!(channel.id(), "billing");
    /// ```
    pub fn with_id(id: impl Into<String>, limits: Limits) -> Self {
        Self { inner: Arc::new(Inner::new(id.into(), limits)) }
    }

    /// The `source` of this channel's frames, and the `target` that reaches it.
    pub fn id(&self) -> &str {
        &self.inner.core.frames.id
    }

    /// Sets who is told of what was skipped and of ports that fail, in place of standard error.
    ///
    /// ```
    /// let channel = signals_bridge::Channel::new();
    /// channel.on_fault(|fault| eprintln!("orders: {fault}"));
    /// ```
    pub fn on_fault<H: Fn(&Fault)>(&self, handler: H)
    where
        F: Shares<H>,
    {
        let replaced = lock(&self.inner.on_fault).replace(F::on_fault(handler));
        drop(replaced);
    }

    /// Adds a port, before or while the channel runs. A port that fails or ends leaves the channel,
    /// and the others carry on.
    ///
    /// ```
    /// # use signals_bridge::{Channel, Error, port};
    /// # use signals_runtime::Bus;
    /// # #[derive(serde::Serialize, serde::Deserialize)]
    /// # struct Count(u64);
    /// # async fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
    /// let (near, far) = port::pair();
    /// let port = channel.add_port(near);
    /// if let Err(error) = port.closed().await {
    ///     eprintln!("the peer has gone: {error}");
    /// }
    /// # Ok(())
    /// # }
    /// ```
    pub fn add_port<P: Port>(&self, port: P) -> PortHandle
    where
        F: Holds<P>,
    {
        let session = Session::new(F::port(port), self.inner.core.limits);
        let handle = PortHandle(session.outbox.clone());
        if let Some(arrivals) = &mut *lock(&self.inner.arrivals) {
            arrivals.push(session);
        }
        self.inner.core.tell_driver(None);
        handle
    }

    /// Emits the event `name` to the peers that listen for it, and to the local listeners if an
    /// event type is shared under that name. Pass `&()` for no data.
    ///
    /// # Errors
    /// If the data cannot travel, or the channel is closed.
    ///
    /// ```
    /// # use signals_bridge::{Channel, Error, port};
    /// # use signals_runtime::Bus;
    /// # #[derive(serde::Serialize, serde::Deserialize)]
    /// # struct Count(u64);
    /// # fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
    /// channel.emit_by_name("Count", &5)?;
    /// channel.emit_by_name("Saved", &())?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn emit_by_name<T: Serialize + ?Sized>(&self, name: &str, data: &T) -> Result<(), Error> {
        self.inner.core.emit(name, None, data)?;
        if lock(&self.inner.events).contains_key(name) {
            let data =
                serde_json::to_string(data).map_err(|cause| Fault::unsendable(name, cause))?;
            self.inner.report_all(self.inner.deliver(name, &data).err().as_slice());
        }
        Ok(())
    }

    /// Emits the event `name` to the channel whose id is `target`, and to no other. Other peers on
    /// a broadcast port can still read the frame.
    ///
    /// # Errors
    /// If the data cannot travel, or the channel is closed.
    ///
    /// ```
    /// # use signals_bridge::{Channel, Error, port};
    /// # use signals_runtime::Bus;
    /// # #[derive(serde::Serialize, serde::Deserialize)]
    /// # struct Count(u64);
    /// # fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
    /// channel.emit_to("billing", "Count", &Count(5))?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn emit_to<T: Serialize + ?Sized>(
        &self,
        target: &str,
        name: &str,
        data: &T,
    ) -> Result<(), Error> {
        self.inner.core.emit(name, Some(target), data)
    }

    /// Waits until some peer listens for the event `name`. A producer that starts with more than
    /// the buffer holds awaits this first.
    ///
    /// # Errors
    /// If the channel is closed.
    ///
    /// ```
    /// # use signals_bridge::{Channel, Error, port};
    /// # use signals_runtime::Bus;
    /// # #[derive(serde::Serialize, serde::Deserialize)]
    /// # struct Count(u64);
    /// # async fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
    /// channel.subscribed("Count").await?;
    /// bus.emit(Count(5));
    /// # Ok(())
    /// # }
    /// ```
    pub async fn subscribed(&self, name: &str) -> Result<(), Error> {
        loop {
            let changed = self.inner.core.subscribers_changed.listen();
            self.inner.core.check_open()?;
            if lock(&self.inner.core.router).has_subscriber(name) {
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
    ///
    /// ```
    /// # use signals_bridge::{Channel, Error, port};
    /// # use signals_runtime::Bus;
    /// # #[derive(serde::Serialize, serde::Deserialize)]
    /// # struct Count(u64);
    /// # async fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
    /// for count in 0..1_000_000 {
    ///     channel.room().await?;
    ///     bus.emit(Count(count));
    /// }
    /// # Ok(())
    /// # }
    /// ```
    pub async fn room(&self) -> Result<(), Error> {
        let outboxes = lock(&self.inner.core.router).congested();
        for outbox in outboxes {
            // A port that has ended holds nobody up.
            let _ = outbox.room().await;
        }
        self.inner.core.check_open()
    }

    /// Asks the channel to send what was emitted so far, remove its ports and end. Buffered events
    /// first get the rest of their time to find a subscriber. Later emits stay local.
    ///
    /// The peers' events are still delivered until [`run`](Self::run) ends. To stop that at once,
    /// disconnect the listeners or drop `run`'s future.
    ///
    /// ```
    /// # use signals_bridge::{Channel, Error, port};
    /// # use signals_runtime::Bus;
    /// # #[derive(serde::Serialize, serde::Deserialize)]
    /// # struct Count(u64);
    /// # async fn example(channel: Channel, bus: Bus) -> Result<(), Error> {
    /// bus.emit(Count(5));
    /// channel.close();
    /// channel.run().await?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn close(&self) {
        lock(&self.inner.core.notices).is_closed = true;
        self.inner.core.tell_driver(None);
    }

    /// Sends and delivers until [`close`](Self::close). Listeners of received events run inside
    /// this future. Dropping it drops the ports at once.
    ///
    /// # Errors
    /// If a port fails while closing, or the channel has been run before.
    ///
    /// # Panics
    /// A panic in a listener or in the fault handler unwinds through this future, and so ends every
    /// port. Catch it in the listener, or use a queued listener, which runs elsewhere.
    ///
    /// ```
    /// # async fn example() -> Result<(), Box<dyn std::error::Error>> {
    /// let channel = signals_bridge::sync::Channel::new();
    /// let running = tokio::spawn(channel.run());
    /// channel.close();
    /// running.await??;
    /// # Ok(())
    /// # }
    /// ```
    pub fn run(&self) -> impl Future<Output = Result<(), Error>> + use<F> {
        let driver = Driver::new(self.inner.clone());
        async move {
            let mut driver = driver?;
            poll_fn(|cx| driver.poll(cx)).await
        }
    }
}

impl<F: Flavour> Clone for Channel<F> {
    fn clone(&self) -> Self {
        Self { inner: self.inner.clone() }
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
