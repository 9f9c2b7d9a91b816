//! Polls the ports of a channel that were woken, and expires its buffer.

use std::{
    collections::BTreeMap,
    mem,
    sync::Arc,
    task::{Context, Poll, Waker},
};

use super::{
    inner::{Inner, PortSession},
    protocol::PortProtocol,
    ready::ReadyPorts,
    subscriptions::PortKey,
};
use crate::{Error, Fault, flavour::Flavour, lock, timer::Timer};

struct RunningPort<F: Flavour> {
    protocol: PortProtocol<F>,
    session: PortSession<F>,
    waker: Waker,
}

impl<F: Flavour> RunningPort<F> {
    fn poll(&mut self) -> Poll<Result<(), Error>> {
        let cx = &mut Context::from_waker(&self.waker);
        if self.session.poll(cx, &mut self.protocol)?.is_ready() {
            return Poll::Ready(Ok(()));
        }
        if !self.session.has_failed()
            && let Err(cause) = self.protocol.poll_timers(cx)
        {
            self.session.fail(cause);
            cx.waker().wake_by_ref();
        }
        Poll::Pending
    }
}

pub struct Driver<F: Flavour> {
    inner: Arc<Inner<F>>,
    ports: BTreeMap<PortKey, Box<RunningPort<F>>>,
    ready: ReadyPorts,
    /// The ports with lower keys have been told to close.
    first_open: PortKey,
    expiry: Option<Timer>,
    /// The first failure since the channel began to close.
    failure: Option<Error>,
}

impl<F: Flavour> Driver<F> {
    pub fn new(inner: Arc<Inner<F>>) -> Result<Self, Error> {
        if mem::replace(&mut lock(&inner.core.notices).has_driver, true) {
            return Err(Error::Usage("a channel can be run only once".into()));
        }
        let (ports, ready) = Default::default();
        Ok(Self { inner, ports, ready, first_open: 0, expiry: None, failure: None })
    }

    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        let is_closing = self.read_notices(cx);
        self.add_new_ports();
        for key in self.ready.take(cx.waker()) {
            if let Some(error) = self.poll_port(key) {
                self.failure = self.failure.take().or(is_closing.then_some(error));
            }
        }
        if is_closing && self.ports.is_empty() {
            let unsent = lock(&self.inner.core.router).buffer.expire_all();
            self.inner.report_all(&unsent);
            return Poll::Ready(self.failure.take().map_or(Ok(()), Err));
        }
        self.expire(cx);
        if is_closing && lock(&self.inner.core.router).buffer.is_empty() {
            for (key, port) in self.ports.range(self.first_open..) {
                port.session.outbox.close();
                self.first_open = key + 1;
            }
        }
        Poll::Pending
    }

    /// Reports the faults of emits, and says whether the channel is closing.
    fn read_notices(&self, cx: &Context<'_>) -> bool {
        let mut notices = lock(&self.inner.core.notices);
        notices.driver = Some(cx.waker().clone());
        let (faults, is_closed) = (notices.take_faults(), notices.is_closed);
        drop(notices);
        self.inner.report_all(&faults);
        is_closed
    }

    fn add_new_ports(&mut self) {
        let arrivals = lock(&self.inner.arrivals).as_mut().map(mem::take).unwrap_or_default();
        for session in arrivals {
            let (outbox, quirks) = (session.outbox.clone(), session.peer.quirks);
            let protocol = PortProtocol::new(self.inner.clone(), outbox, quirks);
            let waker = self.ready.waker(protocol.key);
            waker.wake_by_ref();
            self.ports.insert(protocol.key, Box::new(RunningPort { protocol, session, waker }));
        }
    }

    /// Removes the port if it has ended, and reports and gives its error if it failed.
    fn poll_port(&mut self, key: PortKey) -> Option<Error> {
        let port = self.ports.get_mut(&key)?;
        let Poll::Ready(outcome) = port.poll() else { return None };
        port.session.outbox.finish(outcome.clone());
        let _span = port.session.enter_span();
        self.ports.remove(&key);
        outcome.err().inspect(|error| self.inner.report_all(&[Fault::Port(error.clone())]))
    }

    fn expire(&mut self, cx: &mut Context<'_>) {
        while self.expiry.as_mut().is_none_or(|timer| timer.is_up(cx)) {
            let mut router = lock(&self.inner.core.router);
            let faults = router.buffer.expire(&self.inner.core.limits);
            self.expiry = router.buffer.next_expiry(&self.inner.core.limits).map(Timer::after);
            drop(router);
            self.inner.report_all(&faults);
            if self.expiry.is_none() {
                break;
            }
        }
    }
}

impl<F: Flavour> Drop for Driver<F> {
    fn drop(&mut self) {
        self.inner.shut_down();
    }
}
