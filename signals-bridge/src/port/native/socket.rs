use std::{
    fmt,
    net::SocketAddr,
    task::{Context, Poll},
};

use crate::{
    Error, Limits, Port, Secret,
    port::{Frame, Incoming, Progress, Quirks, SendError},
};

/// A connection from [`Dial`](super::Dial) or a [`Server`](super::Server).
pub struct SocketPort {
    port: Box<dyn Port + Send>,
    peer: SocketAddr,
    token: Option<Secret>,
}

impl SocketPort {
    pub(super) fn new(port: impl Port + Send + 'static, peer: SocketAddr) -> Self {
        Self { port: Box::new(port), peer, token: None }
    }

    pub(super) fn with_token(self, token: Option<Secret>) -> Self {
        Self { token, ..self }
    }

    /// The client's own token, if the server was told to
    /// [`require_token`](super::Serve::require_token). Nothing has checked its value.
    pub fn token(&self) -> Option<&Secret> {
        self.token.as_ref()
    }

    /// The address of the connection's other end. Behind a proxy, that is the proxy's.
    pub fn peer_addr(&self) -> SocketAddr {
        self.peer
    }
}

impl Port for SocketPort {
    fn quirks(&self) -> Quirks {
        self.port.quirks()
    }
    fn set_limits(&mut self, limits: &Limits) {
        self.port.set_limits(limits);
    }
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.port.poll_receive(cx)
    }
    fn __lend_frame(&mut self) -> Option<&str> {
        self.port.__lend_frame()
    }
    fn __peer(&self) -> Option<SocketAddr> {
        Some(self.peer)
    }
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port.poll_ready(cx)
    }
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.port.send(frame)
    }
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port.poll_flush(cx)
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.port.poll_close(cx)
    }
    fn poll_abort(&mut self, cx: &mut Context<'_>, cause: &Error) -> Poll<()> {
        self.port.poll_abort(cx, cause)
    }
    fn progress(&self) -> Progress {
        self.port.progress()
    }
}

impl fmt::Debug for SocketPort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("SocketPort").field("peer", &self.peer).finish_non_exhaustive()
    }
}
