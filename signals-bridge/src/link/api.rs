use std::{
    collections::BTreeMap,
    fmt,
    future::poll_fn,
    sync::{Arc, Mutex},
    task::Poll,
};

use super::{
    Entry, InitialStates, LinkHandle, Mirror, Remote, handle::Common, handshake::Backlog,
    protocol::Actor, requests::Requests,
};
use crate::{
    Error, Fault, Limits, Port,
    flavour::{Flavour, Holds, Shares},
    session::{Protocol, Session},
    timer::Timer,
};

/// Exports structs to the other end of a port, and mirrors the structs exported there.
///
/// Name it as [`Link`](crate::Link) or [`sync::Link`](crate::sync::Link). [`export`](Self::export)
/// first, then [`mirror`](Self::mirror) and connect listeners, then [`run`](Self::run). Nothing is
/// delivered, or lost, before `run`.
#[must_use = "a link does nothing until it is run"]
pub struct Link<P, F: Flavour> {
    session: Session<P>,
    actor: Actor<F>,
}

impl<P: Port, F: Flavour> Link<P, F> {
    /// A link with the default limits.
    pub fn new(port: P) -> Self {
        Self::with_limits(port, Limits::default())
    }

    /// A link with these limits.
    pub fn with_limits(port: P, limits: Limits) -> Self {
        let session = Session::new(port, limits);
        let requests = Mutex::new(Requests::new(session.peer.quirks));
        let common = Common { outbox: session.outbox.clone(), requests, limits };
        Self { session, actor: Actor::new(LinkHandle(Arc::new(common))) }
    }

    /// Sets who is told of what was skipped, in place of standard error.
    pub fn on_fault<H: Fn(&Fault)>(&mut self, handler: H)
    where
        F: Shares<H>,
    {
        self.actor.on_fault = Some(F::on_fault(handler));
    }

    /// A handle to pace and close the link while it runs, and to send requests on.
    pub fn handle(&self) -> LinkHandle {
        self.actor.link.clone()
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
        self.actor.exports.add(owner, &self.actor.link)?;
        self.actor.init_due = true;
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
        let entries = M::__entries();
        if let Some(Entry { name, .. }) = entries.iter().find(|e| self.actor.mirrors.has(e.name)) {
            return Err(Error::Usage(format!("`{name}` is already mirrored on this link")));
        }
        self.shake_hands(&entries).await?;

        let backlog = self.actor.backlog.get_or_insert_default();
        let mut states =
            InitialStates { backlog, limits: &self.actor.limits, taken: BTreeMap::new() };
        let mirror = M::__new(&mut states)?;
        self.actor.mirrors.add(mirror.clone(), entries, states.taken);
        Ok(mirror)
    }

    async fn shake_hands(&mut self, entries: &[Entry]) -> Result<(), Error> {
        let Self { session, actor } = self;
        let backlog = actor.backlog.get_or_insert_default();
        let states = entries.iter().filter(|entry| entry.is_state).map(|entry| entry.name);
        actor.missing_states = states.filter(|name| backlog.position(name).is_none()).collect();
        actor.ask_due |= actor.offer.is_none();

        let limit = actor.limits.handshake_timeout;
        let mut timer = Timer::after(limit);
        poll_fn(|cx| {
            let poll = session.poll_handshake(cx, actor)?;
            let awaited = match (&actor.offer, actor.missing_states.first()) {
                (None, _) => "the peer's `siginit`".into(),
                (Some(offer), state) => {
                    offer.check(entries)?;
                    state.map_or("the peer to read".into(), |name| format!("a value for `{name}`"))
                }
            };
            Poll::Ready(match poll {
                Poll::Ready(()) if actor.wants_input() => Err(Error::Handshake(format!(
                    "the port ended before {awaited} came; the peer has failed or refused us"
                ))),
                Poll::Ready(()) => Ok(()),
                Poll::Pending if timer.is_up(cx) => {
                    Err(Error::timeout(format!("{awaited} in the handshake"), limit))
                }
                Poll::Pending => return Poll::Pending,
            })
        })
        .await
    }

    /// Sends and delivers until either side closes. Mirrors' listeners run inside this future.
    ///
    /// However it ends, even by being dropped, mirrors' streams end and requests fail. Only
    /// [`LinkHandle::close`], or dropping the exported structs, first sends what is queued.
    ///
    /// # Errors
    /// If the port fails, the peer dies or stalls, or the outgoing queue overflows.
    pub async fn run(self) -> Result<(), Error> {
        // In this order, the outcome is known before requests fail with it.
        let Self { mut actor, mut session } = self;
        let mut backlog = actor.backlog.take().into_iter().flat_map(Backlog::into_frames);
        let outcome = match backlog.try_for_each(|frame| actor.receive(&frame, &mut session.peer)) {
            Ok(()) => poll_fn(|cx| session.poll(cx, &mut actor)).await,
            failure => failure,
        };
        session.outbox.finish(outcome.clone());
        outcome
    }
}

impl<P, F: Flavour> fmt::Debug for Link<P, F> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Link").finish_non_exhaustive()
    }
}
