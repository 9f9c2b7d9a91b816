use std::{
    fmt,
    future::poll_fn,
    io::{self, ErrorKind},
    net::{IpAddr, Ipv4Addr, SocketAddr},
    sync::Arc,
    task::{Context, Poll, ready},
    time::Duration,
};

use tokio::{
    net::{TcpListener, TcpStream},
    task::JoinSet,
};

use super::{
    admission::{Admission, Credential},
    socket::SocketPort,
    stream::StreamPort,
    tcp,
};
use crate::{
    Error, Fault, Limits, Secret,
    timer::{Timer, within},
};

/// The wait after a failed `accept` doubles from the first of these to the second.
const SHORTEST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// Options for a [`Server`]. It binds to loopback unless told otherwise.
#[derive(Clone)]
#[must_use]
pub struct Serve {
    address: SocketAddr,
    admission: Admission,
}

impl Serve {
    /// Listens on this port of 127.0.0.1. With 0 the system picks a free one.
    pub fn on_port(port: u16) -> Self {
        Self { address: (Ipv4Addr::LOCALHOST, port).into(), admission: Admission::default() }
    }

    /// Binds to this address in place of loopback.
    pub fn address(mut self, address: IpAddr) -> Self {
        self.address.set_ip(address);
        self
    }

    /// Accepts only peers that present this secret. It needs TLS on an untrusted network.
    pub fn secret(mut self, secret: Secret) -> Self {
        self.admission.credential = Credential::Secret(secret);
        self
    }

    /// Accepts only peers that present a token of their own, as [`Dial::secret`](super::Dial::secret)
    /// does. Any value gets this far: check [`SocketPort::token`] before you export anything.
    /// This takes the place of [`secret`](Self::secret).
    ///
    /// ```no_run
    /// use signals_bridge::{Error, Secret, port::Serve};
    ///
    /// async fn serve(users: &[(Secret, String)]) -> Result<(), Error> {
    ///     let mut server = Serve::on_port(4000).require_token().tcp().await?;
    ///     loop {
    ///         let port = server.accept().await?;
    ///         if let Some((_, user)) = users.iter().find(|(token, _)| port.token() == Some(token)) {
    ///             println!("{user} has connected");
    ///         }
    ///     }
    /// }
    /// ```
    pub fn require_token(mut self) -> Self {
        self.admission.credential = Credential::Token;
        self
    }

    /// Sets the bounds on connections being checked, and a WebSocket's frame size, which cannot
    /// change later.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.admission.limits = limits;
        self
    }

    /// Lets pages from this origin, such as `https://example.com`, open a WebSocket. All other
    /// origins are refused. Clients that send no `Origin` are not browsers, and are let in.
    #[cfg(feature = "websocket")]
    pub fn allow_origin(mut self, origin: impl Into<String>) -> Self {
        self.admission.origins.push(origin.into());
        self
    }

    /// Sets who is told of refused connections and failures to accept, in place of standard error.
    pub fn on_fault(mut self, handler: impl Fn(&Fault) + Send + Sync + 'static) -> Self {
        self.admission.on_fault = Some(Arc::new(handler));
        self
    }

    /// Listens for TCP connections with one frame on each line.
    ///
    /// # Errors
    /// If the address cannot be bound.
    pub async fn tcp(self) -> Result<Server, Error> {
        self.bind(Framing::Lines).await
    }

    /// Listens for WebSocket connections, on any path.
    ///
    /// # Errors
    /// If the address cannot be bound.
    #[cfg(feature = "websocket")]
    pub async fn websocket(self) -> Result<Server, Error> {
        self.bind(Framing::WebSocket).await
    }

    async fn bind(self, framing: Framing) -> Result<Server, Error> {
        let socket = TcpListener::bind(self.address).await?;
        let address = socket.local_addr()?;
        let options = Arc::new(Self { address, ..self });
        Ok(Server {
            socket,
            framing,
            options,
            checks: JoinSet::new(),
            pause: None,
            next_pause: SHORTEST_PAUSE,
        })
    }

    async fn check(
        self: Arc<Self>,
        stream: TcpStream,
        peer: SocketAddr,
        framing: Framing,
    ) -> Result<SocketPort, Error> {
        tcp::configure(&stream)?;
        let admission = &self.admission;
        within(admission.limits.handshake_timeout, "a new connection's handshake", async {
            match framing {
                Framing::Lines => {
                    let (reader, writer) = stream.into_split();
                    let mut port = StreamPort::from_halves(reader, writer).refusing_http();
                    let token = admission.check(&mut port).await?;
                    Ok(SocketPort::new(port, peer).with_token(token))
                }
                #[cfg(feature = "websocket")]
                Framing::WebSocket => super::websocket::accept(stream, peer, admission).await,
            }
        })
        .await
    }
}

impl fmt::Debug for Serve {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Serve").field("address", &self.address).finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, Debug)]
enum Framing {
    Lines,
    #[cfg(feature = "websocket")]
    WebSocket,
}

/// A listening socket, made by [`Serve`].
pub struct Server {
    socket: TcpListener,
    framing: Framing,
    options: Arc<Serve>,
    checks: JoinSet<Result<SocketPort, (SocketAddr, Error)>>,
    pause: Option<Timer>,
    next_pause: Duration,
}

impl Server {
    /// The address that was bound.
    pub fn local_addr(&self) -> SocketAddr {
        self.options.address
    }

    /// The next peer that passes the checks. Several are checked at once, so that a silent one
    /// does not hold up the rest; those refused go to `on_fault`. Dropping the future loses none.
    ///
    /// A failure that may pass, such as a lack of file descriptors, goes to `on_fault` too. The
    /// server tries again after a pause, which grows from 10 ms to a second.
    ///
    /// # Errors
    /// If the socket no longer listens, or its runtime has shut down.
    pub async fn accept(&mut self) -> Result<SocketPort, Error> {
        poll_fn(|cx| self.poll_accept(cx)).await
    }

    fn poll_accept(&mut self, cx: &mut Context<'_>) -> Poll<Result<SocketPort, Error>> {
        let most_checks = self.options.admission.limits.max_pending_connections.max(1);
        loop {
            let (peer, refusal) = match self.checks.poll_join_next(cx) {
                Poll::Ready(Some(Ok(Ok(port)))) => return Poll::Ready(Ok(port)),
                Poll::Ready(Some(Ok(Err((peer, error))))) => (Some(peer), error),
                Poll::Ready(Some(Err(error))) => (None, Error::port(error)),
                _ if self.checks.len() >= most_checks => return Poll::Pending,
                _ if self.pause.as_mut().is_some_and(|pause| !pause.is_up(cx)) => {
                    return Poll::Pending;
                }
                _ => match ready!(self.socket.poll_accept(cx)) {
                    Ok((stream, peer)) => {
                        self.next_pause = SHORTEST_PAUSE;
                        let check = self.options.clone().check(stream, peer, self.framing);
                        self.checks
                            .spawn(async move { check.await.map_err(|error| (peer, error)) });
                        continue;
                    }
                    Err(error) if is_about_one_peer(error.kind()) => (None, error.into()),
                    Err(error) if is_final(&error) => return Poll::Ready(Err(error.into())),
                    Err(error) => {
                        self.pause = Some(Timer::after(self.next_pause));
                        self.next_pause = LONGEST_PAUSE.min(2 * self.next_pause);
                        (None, error.into())
                    }
                },
            };
            self.options.admission.report(peer, refusal);
        }
    }
}

/// `EINVAL` means that the socket does not listen, and an error without a code is the runtime's.
fn is_final(error: &io::Error) -> bool {
    error.kind() == ErrorKind::InvalidInput || error.raw_os_error().is_none()
}

fn is_about_one_peer(kind: ErrorKind) -> bool {
    matches!(kind, ErrorKind::ConnectionAborted | ErrorKind::ConnectionReset)
}

impl fmt::Debug for Server {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Server")
            .field("address", &self.local_addr())
            .finish_non_exhaustive()
    }
}
