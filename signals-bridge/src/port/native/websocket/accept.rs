//! Accepts a WebSocket on the application's axum router.

use std::{
    fmt,
    io::Cursor,
    net::{Ipv4Addr, SocketAddr},
    sync::Arc,
};

use axum::{
    body::Body,
    extract::{ConnectInfo, Request},
    http::{StatusCode, header::SEC_WEBSOCKET_VERSION},
    response::{IntoResponse, Response},
    routing::{MethodRouter, get},
};
use hyper::upgrade::OnUpgrade;
use hyper_util::{rt::TokioIo, server::conn::auto::upgrade::downcast};
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite},
    net::TcpStream,
    sync::Semaphore,
};
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;

use super::{
    close::failure,
    origin,
    server::{UNCHECKED_BYTES, admit},
};
use crate::{
    Error, Fault, Limits, Secret,
    port::native::{
        admission::{Admission, Credential},
        meter::Metered,
        socket::SocketPort,
        tcp,
    },
    timer::within,
};

const UNKNOWN_PEER: SocketAddr = SocketAddr::new(std::net::IpAddr::V4(Ipv4Addr::UNSPECIFIED), 0);

/// Accepts WebSockets on an axum router, with the checks of [`Serve`](crate::port::Serve).
///
/// ```
/// use std::sync::Arc;
///
/// use axum::Router;
/// use signals_bridge::{Error, port::{Accept, SocketPort}, sync::Link};
///
/// #[signals_runtime::signals(sync, remote, stepped(u64))]
/// struct Counter {}
///
/// fn app(counter: Arc<Counter>) -> Router {
///     let accept = Accept::new().allow_origin("https://example.com");
///     Router::new().route("/signals", accept.route(async move |port| {
///         if let Err(error) = serve(&counter, port).await {
///             eprintln!("{error}");
///         }
///     }))
/// }
///
/// async fn serve(counter: &Counter, port: SocketPort) -> Result<(), Error> {
///     let mut link = Link::new(port);
///     link.export(counter)?;
///     link.run().await
/// }
/// # fn main() {}
/// ```
///
/// Each connection runs in a task of its own, which axum's graceful shutdown does not wait for.
/// Clones share the bound on connections being checked.
///
/// Under `axum::serve` with a `TcpListener`, the socket gets the options that `Serve` sets, and
/// [`SocketPort::peer_addr`] is its peer. Otherwise that is the request's
/// `ConnectInfo<SocketAddr>`, or `0.0.0.0:0` without one.
#[derive(Clone)]
#[must_use]
pub struct Accept {
    admission: Admission,
    pending: Arc<Semaphore>,
}

impl Accept {
    /// No secret, and the default limits. The only pages let in are those that this same server
    /// gave out under `localhost` or a loopback address.
    pub fn new() -> Self {
        Self { admission: Admission::default(), pending: permits(&Limits::default()) }
    }

    /// Lets pages from this origin, such as `https://example.com`, open a WebSocket. Others get
    /// status 403. Clients that send no `Origin` are not browsers, and are let in.
    pub fn allow_origin(mut self, origin: impl Into<String>) -> Self {
        self.admission.origins.push(origin.into());
        self
    }

    /// Accepts only peers that present this secret. It needs TLS on an untrusted network.
    pub fn secret(mut self, secret: Secret) -> Self {
        self.admission.credential = Credential::Secret(secret);
        self
    }

    /// Accepts only peers that present a token of their own. Any value gets this far: check
    /// [`SocketPort::token`] before you export anything. This takes the place of
    /// [`secret`](Self::secret).
    pub fn require_token(mut self) -> Self {
        self.admission.credential = Credential::Token;
        self
    }

    /// Sets the bounds on connections being checked, and the frame size, which cannot change
    /// later. A request that gets no turn within the handshake timeout gets status 503.
    pub fn limits(mut self, limits: Limits) -> Self {
        (self.admission.limits, self.pending) = (limits, permits(&limits));
        self
    }

    /// Sets who is told of refused connections, in place of standard error.
    pub fn on_fault(mut self, handler: impl Fn(&Fault) + Send + Sync + 'static) -> Self {
        self.admission.on_fault = Some(Arc::new(handler));
        self
    }

    /// A route that gives each peer that passes the checks to a clone of `serve`.
    pub fn route<S, F>(
        self,
        serve: impl FnOnce(SocketPort) -> F + Clone + Send + Sync + 'static,
    ) -> MethodRouter<S>
    where
        S: Clone + Send + Sync + 'static,
        F: Future<Output = ()> + Send + 'static,
    {
        get(move |request: Request| async move { self.upgrade(request, serve).await })
    }

    /// Answers one request, for a handler that first runs extractors of its own. `serve` is called
    /// if the peer passes the checks.
    ///
    /// ```
    /// use axum::{
    ///     extract::{Request, State},
    ///     http::{HeaderMap, StatusCode},
    ///     response::Response,
    /// };
    /// use signals_bridge::{port::Accept, sync::Link};
    /// # fn user_of(_: &HeaderMap) -> Option<String> { None }
    ///
    /// async fn signals(
    ///     State(accept): State<Accept>,
    ///     headers: HeaderMap,
    ///     request: Request,
    /// ) -> Result<Response, StatusCode> {
    ///     let user = user_of(&headers).ok_or(StatusCode::UNAUTHORIZED)?;
    ///     let serve = async move |port| {
    ///         let outcome = Link::new(port).run().await;
    ///         println!("{user} has left: {outcome:?}");
    ///     };
    ///     Ok(accept.upgrade(request, serve).await)
    /// }
    /// # let _: axum::routing::MethodRouter<Accept> = axum::routing::get(signals);
    /// ```
    pub async fn upgrade<F>(
        &self,
        request: Request,
        serve: impl FnOnce(SocketPort) -> F + Send + 'static,
    ) -> Response
    where
        F: Future<Output = ()> + Send + 'static,
    {
        let mut request = request.map(drop);
        let known = request.extensions().get::<ConnectInfo<SocketAddr>>();
        let mut peer = known.map(|known| known.0);
        let headers = request.headers();
        let is_allowed = |page: &[u8]| {
            origin::is_listed(page, &self.admission.origins)
                || origin::is_own_on_loopback(page, headers)
        };
        if let Err(error) = origin::check(headers, is_allowed) {
            return self.refuse(peer, StatusCode::FORBIDDEN, error);
        }
        let response = match create_response_with_body(&request, Body::empty) {
            Ok(response) => response,
            Err(error) => return self.refuse(peer, StatusCode::BAD_REQUEST, failure(error)),
        };
        let Some(upgrade) = request.extensions_mut().remove::<OnUpgrade>() else {
            let error = Error::Usage("the HTTP server does not upgrade connections".into());
            return self.refuse(peer, StatusCode::INTERNAL_SERVER_ERROR, error);
        };
        let timeout = self.admission.limits.handshake_timeout;
        let turn = async { self.pending.clone().acquire_owned().await.map_err(Error::port) };
        let turn = match within(timeout, "a turn (`max_pending_connections`)", turn).await {
            Ok(turn) => turn,
            Err(error) => return self.refuse(peer, StatusCode::SERVICE_UNAVAILABLE, error),
        };
        let this = self.clone();
        tokio::spawn(async move {
            let opening = this.open(upgrade, &mut peer);
            let port = within(timeout, "a new connection's handshake", opening).await;
            drop(turn);
            match port {
                Ok(port) => serve(port).await,
                Err(error) => this.admission.report(peer, error),
            }
        });
        response
    }

    /// Sets `known` if the connection tells who its peer is.
    async fn open(
        &self,
        upgrade: OnUpgrade,
        known: &mut Option<SocketAddr>,
    ) -> Result<SocketPort, Error> {
        match downcast::<TokioIo<TcpStream>>(upgrade.await.map_err(Error::port)?) {
            Ok(parts) => {
                let stream = parts.io.into_inner();
                tcp::configure(&stream)?;
                let peer = *known.insert(stream.peer_addr()?);
                let (reader, writer) = stream.into_split();
                self.admit(Cursor::new(parts.read_buf).chain(reader), writer, peer).await
            }
            Err(other) => {
                let (reader, writer) = tokio::io::split(TokioIo::new(other));
                self.admit(reader, writer, known.unwrap_or(UNKNOWN_PEER)).await
            }
        }
    }

    async fn admit(
        &self,
        reader: impl AsyncRead + Unpin + Send + 'static,
        writer: impl AsyncWrite + Unpin + Send + 'static,
        peer: SocketAddr,
    ) -> Result<SocketPort, Error> {
        let meter = Arc::default();
        let reader = Metered::new(reader, &meter).take(UNCHECKED_BYTES);
        let writer = Metered::new(writer, &meter);
        admit(reader, writer, meter, peer, &self.admission).await
    }

    fn refuse(&self, peer: Option<SocketAddr>, status: StatusCode, error: Error) -> Response {
        self.admission.report(peer, error);
        (status, [(SEC_WEBSOCKET_VERSION, "13")]).into_response()
    }
}

fn permits(limits: &Limits) -> Arc<Semaphore> {
    Arc::new(Semaphore::new(limits.max_pending_connections.clamp(1, Semaphore::MAX_PERMITS)))
}

impl Default for Accept {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Accept {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Accept")
            .field("origins", &self.admission.origins)
            .finish_non_exhaustive()
    }
}
