//! A port that can be connected again. The link decides when.

mod backoff;
mod dialer;

use std::{
    fmt,
    task::{Context, Poll, ready},
    time::Duration,
};

use backoff::Backoff;
use dialer::{Boxed, Dialer};

use super::{Frame, Incoming, Port, Progress, Quirks, SendError};
use crate::{Error, Limits, random::random_bits, timer::Timer};

const NEEDS_A_LINK: &str = "a `Redial` connects only as the port of a `Link`; for a `Channel`, \
    dial a port, add it, and dial again when its `closed()` returns";

/// A port with which a [`Link`](crate::Link) connects, and connects again whenever it must.
///
/// Mirrors and their listeners live on, their states catch up, and each outage is one
/// [`Fault::Gap`](crate::Fault::Gap). The link gives up only on an error that is not
/// [retryable](Error::is_retryable). [`Link::status`](crate::generic::Link::status) says how it
/// stands. A [`Channel`](crate::Channel) cannot use this port, and ends it with [`Error::Usage`].
///
/// `Dial::redial_tcp` and `Dial::redial_websocket` make one whose type is plain `Redial`.
///
/// ```
/// use signals_bridge::{Error, Link, port::{MemoryPort, Redial}};
///
/// #[signals_runtime::signals(remote, stepped(u64))]
/// struct Counter {}
///
/// async fn watch(dial: impl AsyncFn() -> Result<MemoryPort, Error>) -> Result<(), Error> {
///     let mut link = Link::new(Redial::new(dial));
///     let counter: CounterMirror = link.mirror().await?;
///     counter.stepped().connect(|step| println!("{step}"));
///     link.run().await
/// }
/// # fn main() {}
/// ```
#[must_use = "nothing is dialled until a link has this port"]
pub struct Redial<D: Dialer = Boxed> {
    dialer: D,
    port: Option<D::Port>,
    limits: Limits,
    backoff: Backoff,
    pause: Option<Timer>,
}

/// What a link asks of a [`Redial`].
pub trait Reconnect {
    /// Waits out the backoff, and makes one attempt.
    fn poll_connect(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>>;

    /// Ends an attempt, whose connection worked for `lasted`, and starts the backoff.
    fn disconnect(&mut self, lasted: Duration);
}

impl Redial {
    /// Calls `dial` for each connection, and gives it the link's handshake timeout. It may read a
    /// new address or token each time, and ends the link with an error that is not retryable.
    ///
    /// The result is `Send` if the closure, its future and its port are.
    pub fn new<P: Port>(
        dial: impl AsyncFnMut() -> Result<P, Error>,
    ) -> Redial<impl Dialer<Port = P>> {
        Redial::with_dialer(dialer::from_closure(dial))
    }

    #[cfg(feature = "tokio")]
    pub(super) fn boxed<P, F>(mut dial: impl FnMut() -> F + Send + 'static) -> Self
    where
        P: Port + Send + 'static,
        F: Future<Output = Result<P, Error>> + Send + 'static,
    {
        Self::with_dialer(Box::new(dialer::from_closure(move || {
            let opening = dial();
            async { Ok(Box::new(opening.await?) as Box<dyn Port + Send>) }
        })))
    }
}

impl<D: Dialer> Redial<D> {
    fn with_dialer(dialer: D) -> Self {
        let (limits, backoff) = (Limits::default(), Backoff::new(random_bits()));
        Self { dialer, port: None, limits, backoff, pause: None }
    }

    /// Sets the wait between attempts, which doubles from `first` to `longest`, less up to half at
    /// random. It starts over once a connection has worked for `longest`. Default: 100 ms and 5 s.
    pub fn backoff(mut self, first: Duration, longest: Duration) -> Self {
        (self.backoff.first, self.backoff.longest) = (first, longest);
        self
    }

    /// The default backoff, with jitter that a simulation can repeat.
    #[cfg(test)]
    pub(crate) fn seeded(self, seed: u64) -> Self {
        Self { backoff: Backoff::new(seed), ..self }
    }

    fn port(&mut self) -> Result<&mut D::Port, Error> {
        self.port.as_mut().ok_or_else(|| Error::Usage(NEEDS_A_LINK.into()))
    }
}

impl<D: Dialer> Reconnect for Redial<D> {
    fn poll_connect(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        if self.pause.as_mut().is_some_and(|pause| !pause.is_up(cx)) {
            return Poll::Pending;
        }
        self.port = Some(ready!(self.dialer.poll_dial(cx, &self.limits))?);
        Poll::Ready(Ok(()))
    }

    fn disconnect(&mut self, lasted: Duration) {
        self.port = None;
        self.pause = Some(Timer::after(self.backoff.next_wait(lasted)));
    }
}

impl<D: Dialer> Port for Redial<D> {
    fn quirks(&self) -> Quirks {
        self.port.as_ref().map(Port::quirks).unwrap_or_default()
    }
    fn set_limits(&mut self, limits: &Limits) {
        self.limits = *limits;
    }
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.port()?.poll_receive(cx)
    }
    fn __lend_frame(&mut self) -> Option<&str> {
        self.port.as_mut()?.__lend_frame()
    }
    fn __peer(&self) -> Option<std::net::SocketAddr> {
        self.port.as_ref()?.__peer()
    }
    fn __redial(&mut self) -> Option<&mut dyn Reconnect> {
        Some(self)
    }
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port()?.poll_ready(cx)
    }
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.port()?.send(frame)
    }
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port()?.poll_flush(cx)
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port()?.poll_close(cx)
    }
    fn poll_abort(&mut self, cx: &mut Context<'_>, cause: &Error) -> Poll<()> {
        self.port.as_mut().map_or(Poll::Ready(()), |port| port.poll_abort(cx, cause))
    }
    fn progress(&self) -> Progress {
        self.port.as_ref().map(Port::progress).unwrap_or_default()
    }
}

impl<D: Dialer> fmt::Debug for Redial<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_connected = self.port.is_some();
        formatter.debug_struct("Redial").field("connected", &is_connected).finish_non_exhaustive()
    }
}
