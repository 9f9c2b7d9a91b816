//! Turns an async closure into something that can be polled for one port after another.

use std::{
    future::poll_fn,
    pin::Pin,
    task::{Context, Poll, ready},
};

use crate::{Error, Limits, Port, timer::within};

/// A source of connections.
pub trait Dialer {
    type Port: Port;

    /// Goes on with the attempt that has begun, or begins one.
    fn poll_dial(
        &mut self,
        cx: &mut Context<'_>,
        limits: &Limits,
    ) -> Poll<Result<Self::Port, Error>>;
}

/// What a `Redial` has if its type is to have a name.
pub type Boxed = Box<dyn Dialer<Port = Box<dyn Port + Send>> + Send>;

impl<D: Dialer + ?Sized> Dialer for Box<D> {
    type Port = D::Port;

    fn poll_dial(&mut self, cx: &mut Context<'_>, limits: &Limits) -> Poll<Result<D::Port, Error>> {
        (**self).poll_dial(cx, limits)
    }
}

/// An async closure's future borrows the closure, so each attempt owns it and gives it back.
struct Attempts<C, F> {
    idle: Option<C>,
    running: Option<Pin<Box<F>>>,
    start: fn(C, Limits) -> F,
}

/// The result is `Send` if the closure, its future and its port are.
pub fn from_closure<P: Port>(dial: impl AsyncFnMut() -> Result<P, Error>) -> impl Dialer<Port = P> {
    Attempts { idle: Some(dial), running: None, start: attempt }
}

async fn attempt<P: Port, C: AsyncFnMut() -> Result<P, Error>>(
    mut dial: C,
    limits: Limits,
) -> (C, Result<P, Error>) {
    let opening = async {
        let mut port = dial().await?;
        if port.quirks().broadcast {
            return Err(Error::Usage("a `Redial` needs a port with one peer".into()));
        }
        port.set_limits(&limits);
        // A browser gives its WebSocket before that is open.
        poll_fn(|cx| port.poll_ready(cx)).await?;
        Ok(port)
    };
    let outcome = within(limits.handshake_timeout, "the connection", opening).await;
    (dial, outcome)
}

impl<P: Port, C, F: Future<Output = (C, Result<P, Error>)>> Dialer for Attempts<C, F> {
    type Port = P;

    fn poll_dial(&mut self, cx: &mut Context<'_>, limits: &Limits) -> Poll<Result<P, Error>> {
        if let Some(dial) = self.idle.take() {
            self.running = Some(Box::pin((self.start)(dial, *limits)));
        }
        let running = self.running.as_mut().expect("the closure is idle or running");
        let (dial, outcome) = ready!(running.as_mut().poll(cx));
        (self.idle, self.running) = (Some(dial), None);
        Poll::Ready(outcome)
    }
}
