//! The link's public face.

use std::{fmt, future::poll_fn};

use super::{
    handle::LinkHandle,
    handshake,
    protocol::LinkProtocol,
    remote::{Mirror, Remote},
};
use crate::{
    Error, Fault, Limits, Port,
    flavour::{Flavour, Holds, Shares},
    session::{Protocol, Session},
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
}

impl<P: Port, F: Flavour> Link<P, F> {
    /// A link with the default limits.
    pub fn new(port: P) -> Self {
        Self::with_limits(port, Limits::default())
    }

    /// A link with these limits.
    pub fn with_limits(mut port: P, limits: Limits) -> Self {
        port.set_limits(&limits);
        let quirks = port.quirks();
        let protocol = LinkProtocol::new(quirks, limits);
        let outbox = protocol.endpoint.handle.0.outbox.clone();
        Self { session: Session::on_outbox(port, quirks, outbox, limits), protocol }
    }

    /// Sets who is told of what was skipped, in place of standard error.
    pub fn on_fault<H: Fn(&Fault)>(&mut self, handler: H)
    where
        F: Shares<H>,
    {
        self.protocol.endpoint.on_fault = Some(F::on_fault(handler));
    }

    /// A handle to pace and close the link while it runs, and to send requests on.
    pub fn handle(&self) -> LinkHandle {
        self.protocol.endpoint.handle.clone()
    }

    /// Queues every emit of `owner` from now on, and its states with their current values.
    ///
    /// The link only listens: nothing the peer sends can emit on `owner`. Dropping `owner` ends
    /// its mirror, and closes a link that has nothing else to do.
    ///
    /// # Errors
    /// If one of its names is already exported on this link, or a state's value cannot travel.
    pub fn export<T: Remote>(&mut self, owner: &T) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
    {
        self.protocol.endpoint.export(owner)?;
        self.protocol.connection.greeting.offer();
        Ok(())
    }

    /// Shakes hands, and gives a mirror whose states have their values.
    ///
    /// Our own emits stay queued meanwhile, so a peer that is still loading misses none. The
    /// future may be dropped and the call made again.
    ///
    /// # Errors
    /// If the peer lacks one of the mirror's names, has another shape or protocol version, ends,
    /// or does not answer within the handshake timeout.
    pub async fn mirror<M: Mirror>(&mut self) -> Result<M, Error>
    where
        F: Holds<M>,
    {
        handshake::mirror(&mut self.session, &mut self.protocol).await
    }

    /// Sends and delivers until either side closes. Mirrors' listeners run inside this future.
    ///
    /// However it ends, even by being dropped, mirrors' streams end and requests fail. Only
    /// [`LinkHandle::close`], or dropping the exported structs, first sends what is queued.
    ///
    /// # Errors
    /// If the port fails, the peer dies or stalls, or the outgoing queue overflows.
    pub async fn run(self) -> Result<(), Error> {
        let Self { mut protocol, mut session } = self;
        let outcome = run_connection(&mut session, &mut protocol).await;
        session.outbox.finish(outcome.clone());
        outcome
    }
}

/// Delivers what the handshake kept, and then runs until the connection ends.
async fn run_connection<F: Flavour>(
    session: &mut Session<impl Port>,
    protocol: &mut LinkProtocol<F>,
) -> Result<(), Error> {
    for frame in protocol.connection.start_running().into_frames() {
        protocol.receive(&frame, &mut session.peer)?;
    }
    poll_fn(|cx| session.poll(cx, protocol)).await
}

impl<P, F: Flavour> fmt::Debug for Link<P, F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Link").finish_non_exhaustive()
    }
}
