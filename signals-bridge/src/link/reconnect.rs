//! Takes a link whose port is a `Redial` from one connection to the next.

use std::{
    future::poll_fn,
    mem,
    pin::pin,
    sync::Arc,
    task::{Context, Poll, ready},
    time::Duration,
};

use super::{
    connection::{Connection, Handshake, Stage},
    handshake,
    protocol::LinkProtocol,
    remote::Mirror,
    status::Status,
    unsent::{self, Before},
};
use crate::{
    Error, Fault, Port,
    flavour::{Flavour, Holds},
    instance_host::InstanceHost,
    session::{Outbox, Protocol, Session},
    timer::{Stopwatch, Timer},
};

/// What a link remembers of its attempts to connect.
#[derive(Default)]
pub(super) struct Attempts {
    is_connected: bool,
    /// When the present connection began to deliver.
    running_since: Option<Stopwatch>,
    /// Those that failed since the link was last connected.
    failures: u32,
    last_cause: Option<Error>,
    /// Whether emits may have been lost, and the application has yet to be told.
    has_gap: bool,
}

pub(super) struct Reconnecting<'a, P, F: Flavour> {
    pub session: &'a mut Session<P>,
    pub protocol: &'a mut LinkProtocol<F>,
    pub attempts: &'a mut Attempts,
}

impl<P: Port, F: Flavour> Reconnecting<'_, P, F> {
    /// Dials for as long as the handshake timeout. A handshake that has begun has its own.
    pub async fn mirror<M: Mirror>(&mut self) -> Result<M, Error>
    where
        F: Holds<M>,
    {
        let limit = self.protocol.endpoint.limits.handshake_timeout;
        let mut timer = Timer::after(limit);
        loop {
            let dialled = poll_fn(|cx| match timer.is_up(cx) {
                true => Poll::Ready(None),
                false => self.poll_dial(cx).map(Some),
            });
            match dialled.await {
                Some(outcome) => outcome?,
                None => return Err(self.timeout(limit)),
            }
            let watch = self.watch();
            match watch.during(handshake::mirror(self.session, self.protocol)).await {
                Err(cause) if cause.is_retryable() => self.disconnect(cause),
                outcome => return outcome.inspect(|_| self.attempts.failures = 0),
            }
        }
    }

    pub async fn run(&mut self) -> Result<(), Error> {
        let outcome = self.run_connections().await;
        if self.attempts.running_since.is_none() {
            if self.attempts.has_gap && self.protocol.role().exports {
                self.protocol.endpoint.report(&Fault::gap(None));
            }
            unsent::sweep(self.protocol, Before::Ending);
        }
        outcome
    }

    async fn run_connections(&mut self) -> Result<(), Error> {
        loop {
            match self.connect().await {
                // A close ends the wait for a connection, and is no failure.
                Err(Error::Closed) if self.is_closed() => return Ok(()),
                outcome => outcome?,
            }
            self.start_running();
            let outcome = poll_fn(|cx| self.session.poll(cx, self.protocol)).await;
            match outcome {
                _ if self.is_closed() || self.has_nothing_left() => return outcome,
                Err(cause) if cause.is_retryable() => self.disconnect(cause),
                Ok(()) => self.disconnect(Error::port("the peer closed the connection")),
                Err(_) => return outcome,
            }
        }
    }

    /// Keeps trying until there is a connection, with a value for each of the mirrors' states.
    async fn connect(&mut self) -> Result<(), Error> {
        while !self.attempts.is_connected {
            poll_fn(|cx| self.poll_dial(cx)).await?;
            if !self.protocol.role().mirrors {
                break;
            }
            let watch = self.watch();
            match watch.during(handshake::resume(self.session, self.protocol)).await {
                Err(cause) if cause.is_retryable() => self.disconnect(cause),
                outcome => outcome?,
            }
        }
        Ok(())
    }

    /// Ready once the port has a connection, or trying again cannot help.
    fn poll_dial(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        while !self.attempts.is_connected {
            match self.watch().check(cx) {
                Err(Error::Overflow { .. }) if !self.is_closed() => {
                    unsent::sweep(self.protocol, Before::Greeting);
                    continue;
                }
                outcome => outcome?,
            }
            match ready!(self.session.poll_connect(cx)) {
                Ok(()) => self.greet(),
                Err(cause) if cause.is_retryable() => self.disconnect(cause),
                Err(cause) => return Poll::Ready(Err(cause)),
            }
        }
        Poll::Ready(Ok(()))
    }

    fn greet(&mut self) {
        self.attempts.is_connected = true;
        // A first connection gets every value that was queued, as on any other port.
        if self.attempts.last_cause.is_some() {
            unsent::sweep(self.protocol, Before::Greeting);
        }
        if self.protocol.role().exports {
            self.protocol.connection.greeting.offer();
        }
    }

    fn start_running(&mut self) {
        let _span = self.session.enter_span();
        unsent::sweep(self.protocol, Before::Running);
        (self.attempts.running_since, self.attempts.failures) = (Some(Stopwatch::start()), 0);
        let mut backlog = self.protocol.start_running();
        // These go ahead of the calls that were made meanwhile.
        self.protocol.connection.greeting.send(self.protocol.endpoint.ask_again());
        if mem::take(&mut self.attempts.has_gap) {
            self.protocol.endpoint.report(&Fault::gap(None));
            let entries = self.protocol.endpoint.mirrors.entries();
            let states = entries.iter().filter(|entry| entry.is_state);
            let outcome = signals_runtime::batch(|| {
                self.protocol.reset_unoffered();
                let mut values = states.filter_map(|state| backlog.take(state.name));
                values.try_for_each(|frame| self.protocol.receive(&frame, &mut self.session.peer))
            });
            if let Err(cause) = outcome {
                return self.session.fail(cause);
            }
        }
        self.session.finish_handshake(backlog.into_frames());
        self.protocol.endpoint.status.set(Status::Connected);
    }

    /// Gives up the present connection or attempt, and all that belonged to it.
    fn disconnect(&mut self, cause: Error) {
        let Self { session, protocol, attempts } = self;
        let lasted = attempts.running_since.take().map(|since| since.elapsed());
        attempts.has_gap |= protocol.role().mirrors || lasted.is_some() && session.was_used();
        attempts.is_connected = false;
        attempts.failures = attempts.failures.saturating_add(1);
        attempts.last_cause = Some(cause.clone());

        let link = &protocol.endpoint.handle.0;
        session.disconnect(link.outbox.clone(), lasted.unwrap_or_default());
        // No request leaves before a connection runs.
        if lasted.is_some() {
            link.requests.fail_pending(&Error::Interrupted(Arc::new(cause.clone())));
        }
        protocol.endpoint.cancel_calls();
        protocol.connection = Connection::new(Stage::Handshake(Handshake::default()));
        protocol.endpoint.exports.forget_peer();
        if let Some(instances) = protocol.endpoint.instances.get_mut() {
            instances.forget_peer();
        }
        unsent::sweep(protocol, Before::Greeting);
        let (attempt, cause) = (attempts.failures, cause.to_string());
        protocol.endpoint.status.set(Status::Reconnecting { attempt, cause });
    }

    fn timeout(&self, limit: Duration) -> Error {
        match &self.attempts.last_cause {
            Some(cause) => {
                Error::timeout(format!("a connection; the last attempt: {cause}"), limit)
            }
            None => Error::timeout("the connection", limit),
        }
    }

    fn is_closed(&self) -> bool {
        self.protocol.endpoint.handle.0.outbox.check_open().is_err()
    }

    /// Whether every struct that was mirrored is gone, and nothing is exported.
    fn has_nothing_left(&self) -> bool {
        self.protocol.endpoint.mirrors.are_all_gone()
            && !self.protocol.role().exports
            && !self.protocol.endpoint.instances.are_used()
    }

    fn watch(&self) -> QueueWatch {
        let outbox = self.protocol.endpoint.handle.0.outbox.clone();
        QueueWatch { outbox, is_first_attempt: self.attempts.last_cause.is_none() }
    }
}

/// Notices a close or an overflow while no session looks at the queue.
struct QueueWatch {
    outbox: Arc<Outbox>,
    is_first_attempt: bool,
}

impl QueueWatch {
    fn check(&self, cx: &Context<'_>) -> Result<(), Error> {
        // A program may emit, close and only then run its link, which gets one attempt to send.
        match self.outbox.watch(cx.waker())? {
            true if !self.is_first_attempt || self.outbox.is_empty() => Err(Error::Closed),
            _ => Ok(()),
        }
    }

    async fn during<T>(self, work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
        let mut work = pin!(work);
        poll_fn(|cx| {
            self.check(cx)?;
            work.as_mut().poll(cx)
        })
        .await
    }
}
