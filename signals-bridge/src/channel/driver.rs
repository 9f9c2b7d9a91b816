//! Polls a channel's ports, and expires its buffer.

use std::{
    fmt, mem,
    sync::Arc,
    task::{Context, Poll},
    time::Duration,
};

use super::{
    hub::{Hub, PortSession},
    protocol::Member,
};
use crate::{
    Error, Fault,
    flavour::Flavour,
    lock,
    session::{Outbox, Presence},
    timer::Timer,
};

/// How long a peer that has started has to send its list, before we start again to ask for it.
const LIST_PATIENCE: Duration = Duration::from_millis(250);

/// One port of a channel. Dropping this leaves the port in the channel.
#[derive(Clone)]
pub struct PortHandle(pub(super) Arc<Outbox>);

impl PortHandle {
    /// Sends what is queued for the port and a `closeEvent`, and then drops it.
    pub fn remove(&self) {
        self.0.close();
    }

    /// Waits until the port has left the channel.
    ///
    /// # Errors
    /// If it failed, or its peer died, stalled or never spoke.
    pub async fn closed(&self) -> Result<(), Error> {
        self.0.outcome().await
    }
}

impl fmt::Debug for PortHandle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PortHandle").finish_non_exhaustive()
    }
}

struct Attached<F: Flavour> {
    member: Member<F>,
    session: PortSession<F>,
    greeting: Timer,
    patience: Option<Timer>,
    absence: Option<Timer>,
}

impl<F: Flavour> Attached<F> {
    fn poll(&mut self, cx: &mut Context<'_>, hub: &Hub<F>) -> Poll<Result<(), Error>> {
        if self.session.poll(cx, &mut self.member)?.is_ready() {
            return Poll::Ready(Ok(()));
        }
        if self.member.unlisted.is_empty() {
            self.patience = None;
        } else if self.patience.get_or_insert_with(|| Timer::after(LIST_PATIENCE)).is_up(cx) {
            self.patience = None;
            self.member.ask_unlisted();
            cx.waker().wake_by_ref();
        }

        let peer = &self.session.peer;
        if peer.quirks.broadcast || peer.presence() == Presence::OwesGoodbye {
            self.absence = None;
        } else if peer.presence() == Presence::Unheard {
            if self.greeting.is_up(cx) {
                let limit = hub.core.limits.handshake_timeout;
                return Poll::Ready(Err(Error::timeout("the peer's `startEvent`", limit)));
            }
        } else if self
            .absence
            .get_or_insert_with(|| Timer::after(hub.core.limits.stall_timeout))
            .is_up(cx)
        {
            // The only peer has closed, and a message port has no other way to end.
            self.session.outbox.close();
        }
        Poll::Pending
    }
}

pub struct Driver<F: Flavour> {
    hub: Arc<Hub<F>>,
    ports: Vec<Attached<F>>,
    expiry: Option<Timer>,
    /// The first failure since the channel began to close.
    failure: Option<Error>,
}

impl<F: Flavour> Driver<F> {
    pub fn new(hub: Arc<Hub<F>>) -> Result<Self, Error> {
        if mem::replace(&mut lock(&hub.core.notices).has_driver, true) {
            return Err(Error::Usage("a channel can be run only once".into()));
        }
        Ok(Self { hub, ports: Vec::new(), expiry: None, failure: None })
    }

    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        let is_closing = self.admit(cx);
        self.ports.retain_mut(|port| {
            let Poll::Ready(outcome) = port.poll(cx, &self.hub) else { return true };
            port.session.outbox.finish(outcome.clone());
            if let Err(error) = outcome {
                self.hub.report_all(&[Fault::Port(error.clone())]);
                self.failure = self.failure.take().or(is_closing.then_some(error));
            }
            false
        });
        if is_closing && self.ports.is_empty() {
            let unsent = lock(&self.hub.core.router).buffer.expire_all();
            self.hub.report_all(&unsent);
            return Poll::Ready(self.failure.take().map_or(Ok(()), Err));
        }
        self.expire(cx);
        if is_closing && lock(&self.hub.core.router).buffer.is_empty() {
            self.ports.iter().for_each(|port| port.session.outbox.close());
        }
        Poll::Pending
    }

    /// Takes in new ports, and says whether the channel is closing.
    fn admit(&mut self, cx: &Context<'_>) -> bool {
        let mut notices = lock(&self.hub.core.notices);
        notices.driver = Some(cx.waker().clone());
        let (faults, is_closed) = (notices.take_faults(), notices.is_closed);
        drop(notices);
        self.hub.report_all(&faults);

        let arrivals = lock(&self.hub.arrivals).as_mut().map(mem::take).unwrap_or_default();
        self.ports.extend(arrivals.into_iter().map(|session| Attached {
            member: Member::new(self.hub.clone(), session.outbox.clone()),
            session,
            greeting: Timer::after(self.hub.core.limits.handshake_timeout),
            patience: None,
            absence: None,
        }));
        is_closed
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        while self.expiry.as_mut().is_none_or(|timer| timer.is_up(cx)) {
            let mut router = lock(&self.hub.core.router);
            let faults = router.buffer.expire(&self.hub.core.limits);
            self.expiry = router.buffer.next_expiry(&self.hub.core.limits).map(Timer::after);
            drop(router);
            self.hub.report_all(&faults);
            if self.expiry.is_none() {
                break;
            }
        }
    }
}

impl<F: Flavour> Drop for Driver<F> {
    fn drop(&mut self) {
        self.hub.shut_down();
    }
}
