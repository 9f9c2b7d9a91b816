//! The link's public face.

use std::{fmt, future::poll_fn};

use signals_runtime::sync::StateReader;

use super::{
    handle::LinkHandle,
    handshake,
    instances::{Instances, LiveInstances},
    matching::Matching,
    protocol::LinkProtocol,
    reconnect::{Attempts, Reconnecting},
    remote::{Mirror, Remote, RemoteWith},
    status::Status,
};
use crate::{
    Error, Fault, Limits, Port,
    flavour::{Flavour, Holds, Shares},
    session::Session,
};

/// Exports structs to the other end of a port, and mirrors the structs exported there.
///
/// Name it as [`Link`](crate::Link) or [`sync::Link`](crate::sync::Link). [`export`](Self::export)
/// first, then [`mirror`](Self::mirror) and connect listeners, then [`run`](Self::run). Nothing is
/// delivered, or lost, before `run`.
#[must_use = "a link does nothing until it is run"]
pub struct Link<P, F: Flavour> {
    session: Session<P>,
    protocol: LinkProtocol<F>,
    /// Set if the port is a `Redial`.
    attempts: Option<Box<Attempts>>,
}

impl<P: Port, F: Flavour> Link<P, F> {
    /// A link with the default limits.
    pub fn new(port: P) -> Self {
        Self::with_limits(port, Limits::default())
    }

    /// A link with these limits.
    ///
    /// ```
    /// use signals_bridge::{Limits, Link, port};
    ///
    /// let mut limits = Limits::default();
    /// limits.max_frame_bytes = 64 * 1024;
    /// let link = Link::with_limits(port::pair().0, limits);
    /// ```
    pub fn with_limits(mut port: P, limits: Limits) -> Self {
        port.set_limits(&limits);
        let quirks = port.quirks();
        let protocol = LinkProtocol::new(quirks, limits);
        let outbox = protocol.endpoint.handle.0.outbox.clone();
        let attempts = port.__redial().map(|_| Box::default());
        if attempts.is_some() {
            outbox.outlive_connections();
        }
        Self { session: Session::on_outbox(port, quirks, outbox, limits), protocol, attempts }
    }

    /// Sets how closely the peer's types must match ours. Call it before [`mirror`](Self::mirror).
    ///
    /// ```
    /// # let mut link = signals_bridge::Link::new(signals_bridge::port::pair().0);
    /// link.set_matching(signals_bridge::Matching::Compatible);
    /// ```
    pub fn set_matching(&mut self, matching: Matching) {
        self.protocol.endpoint.handle.0.matching.set(matching);
    }

    /// Sets who is told of what was skipped, in place of standard error.
    ///
    /// ```
    /// # let mut link = signals_bridge::Link::new(signals_bridge::port::pair().0);
    /// link.on_fault(|fault| eprintln!("the worker's link: {fault}"));
    /// ```
    pub fn on_fault<H: Fn(&Fault)>(&mut self, handler: H)
    where
        F: Shares<H>,
    {
        self.protocol.endpoint.on_fault = Some(F::on_fault(handler));
    }

    /// A handle to pace and close the link while it runs, and to send requests on.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), signals_bridge::Error> {
    /// # let link = signals_bridge::Link::new(signals_bridge::port::pair().0);
    /// let handle = link.handle();
    /// handle.close();
    /// link.run().await?;
    /// handle.closed().await
    /// # }
    /// ```
    pub fn handle(&self) -> LinkHandle {
        self.protocol.endpoint.handle.clone()
    }

    /// Whether the link is connected, as a state whose listeners run in the link's own task.
    ///
    /// ```
    /// # let link = signals_bridge::Link::new(signals_bridge::port::pair().0);
    /// link.status().connect(|status, _| eprintln!("{status}"));
    /// ```
    pub fn status(&self) -> StateReader<Status> {
        self.protocol.endpoint.status.reader()
    }

    /// A handle to export and mirror structs under names, also while the link runs.
    ///
    /// From now on the link stays open when the structs given to [`export`](Self::export) are
    /// dropped. End it with [`LinkHandle::close`].
    pub fn instances(&self) -> Instances<F>
    where
        F: Holds<LiveInstances<F>>,
    {
        self.protocol.endpoint.instances.handle()
    }

    /// Queues every emit of `owner` from now on, and its states with their current values.
    ///
    /// The link only listens: nothing the peer sends can emit on `owner`. Dropping `owner` ends
    /// its mirror, and closes a link that has nothing else to do.
    ///
    /// # Errors
    /// If one of its names is already exported on this link, or a state's value cannot travel.
    ///
    /// ```
    /// # use signals_bridge::{Link, port};
    /// #[signals_runtime::signals(remote, stepped(u64))]
    /// #[derive(Default)]
    /// struct Counter {}
    ///
    /// # fn main() -> Result<(), signals_bridge::Error> {
    /// # let (port, _far) = port::pair();
    /// let (counter, mut link) = (Counter::default(), Link::new(port));
    /// link.export(&counter)?;
    /// counter.emit().stepped(1); // queued until the link runs
    /// # Ok(())
    /// # }
    /// ```
    pub fn export<T: Remote>(&mut self, owner: &T) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
    {
        self.protocol.endpoint.export(owner, None)?;
        self.protocol.connection.greeting.offer();
        Ok(())
    }

    /// Exports a struct that has calls, with what answers them on this link.
    ///
    /// The answers run inside [`run`](Self::run), concurrently, so they must not block. One is
    /// dropped where it waits if its caller gives up or the connection ends. What it emits reaches
    /// the mirror before its reply, and a panic fails that call alone.
    ///
    /// # Errors
    /// As [`export`](Self::export), or if the port has many peers.
    ///
    /// ```
    /// # use signals_bridge::{Link, port};
    /// #[signals_runtime::signals(remote, call greet(name: &str) -> String)]
    /// #[derive(Default)]
    /// struct Greeter {}
    ///
    /// struct English;
    ///
    /// impl GreeterCalls for English {
    ///     async fn greet(&self, name: &str) -> String {
    ///         format!("Hello, {name}")
    ///     }
    /// }
    ///
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() -> Result<(), signals_bridge::Error> {
    /// # let (near, far) = port::pair();
    /// let (greeter, mut server) = (Greeter::default(), Link::new(near));
    /// server.export_with(&greeter, English)?;
    ///
    /// let client = async {
    ///     let mut link = Link::new(far);
    ///     let greeter: GreeterMirror = link.mirror().await?;
    ///     let handle = link.handle();
    ///     tokio::try_join!(link.run(), async {
    ///         assert_eq!(greeter.call().greet("Ada").await?, "Hello, Ada");
    ///         handle.close();
    ///         Ok(())
    ///     })
    /// };
    /// tokio::try_join!(server.run(), client)?;
    /// # Ok(())
    /// # }
    /// ```
    pub fn export_with<T: RemoteWith<A>, A>(&mut self, owner: &T, answerer: A) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
        T::Answerer: Into<F::Answerer>,
    {
        self.protocol.check_one_peer("calls")?;
        self.protocol.endpoint.export(owner, Some(T::__answerer(answerer).into()))?;
        self.protocol.connection.greeting.offer();
        Ok(())
    }

    /// Shakes hands, and gives a mirror whose states have their values.
    ///
    /// Our own emits stay queued meanwhile, so a peer that is still loading misses none. The
    /// future may be dropped and the call made again.
    ///
    /// # Errors
    /// If the peer exports nothing, lacks one of the mirror's names, has another shape or protocol
    /// version, ends, or makes no progress for the handshake timeout. A
    /// [`Redial`](crate::port::Redial) is dialled for that long, and the error names the last cause.
    ///
    /// ```
    /// # use signals_bridge::{Error, Link, Port};
    /// #[signals_runtime::signals(remote, stepped(u64))]
    /// struct Counter {}
    ///
    /// async fn watch(port: impl Port) -> Result<(), Error> {
    ///     let mut link = Link::new(port);
    ///     let counter: CounterMirror = link.mirror().await?;
    ///     counter.stepped().connect(|step| println!("{step}"));
    ///     link.run().await
    /// }
    /// # fn main() {}
    /// ```
    pub async fn mirror<M: Mirror>(&mut self) -> Result<M, Error>
    where
        F: Holds<M>,
    {
        let Self { session, protocol, attempts } = self;
        let mirror = match attempts {
            Some(attempts) => Reconnecting { session, protocol, attempts }.mirror().await?,
            None => handshake::mirror(session, protocol).await?,
        };
        protocol.endpoint.status.set(Status::Connected);
        Ok(mirror)
    }

    /// Sends and delivers until either side closes. Mirrors' listeners run inside this future.
    ///
    /// However it ends, even by being dropped, mirrors' streams end and requests fail. Only
    /// [`LinkHandle::close`], or dropping the exported structs, first sends what is queued.
    ///
    /// # Errors
    /// If the port fails, the peer dies or stalls, or the outgoing queue overflows. With a
    /// [`Redial`](crate::port::Redial) it connects again after these, and after the peer closes.
    ///
    /// ```
    /// # use signals_bridge::{Error, port, sync::Link};
    /// # #[tokio::main(flavor = "current_thread")]
    /// # async fn main() {
    /// # let (port, _) = port::pair();
    /// let link = Link::new(port);
    /// match tokio::spawn(link.run()).await.unwrap() {
    ///     Ok(()) => println!("closed"),
    ///     Err(Error::PeerLost) => eprintln!("the peer died"),
    ///     Err(error) => eprintln!("{error}"),
    /// }
    /// # }
    /// ```
    pub async fn run(self) -> Result<(), Error> {
        let Self { mut protocol, mut session, attempts } = self;
        let (session, protocol) = (&mut session, &mut protocol);
        let outcome = if let Some(attempts) = &mut { attempts } {
            Reconnecting { session, protocol, attempts }.run().await
        } else {
            session.finish_handshake(protocol.start_running().into_frames());
            protocol.endpoint.status.set(Status::Connected);
            poll_fn(|cx| session.poll(cx, protocol)).await
        };
        protocol.endpoint.handle.0.outbox.finish(outcome.clone());
        outcome
    }
}

impl<P, F: Flavour> fmt::Debug for Link<P, F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Link").finish_non_exhaustive()
    }
}
