#[cfg(feature = "rustls")]
use std::sync::Arc;

use tokio::net::{TcpStream, ToSocketAddrs};
#[cfg(feature = "rustls")]
use tokio_rustls::rustls::ClientConfig;

use super::{socket::SocketPort, stream::StreamPort, tcp};
use crate::{Error, Limits, Secret, timer::within};

/// Options for connecting to a [`Server`](super::Server), or to any peer like one.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Dial {
    secret: Option<Secret>,
    /// Whether to ask the server to say so if it refuses the secret.
    pub(super) wants_reason: bool,
    limits: Limits,
    #[cfg(feature = "websocket")]
    headers: super::websocket::Headers,
    #[cfg(feature = "rustls")]
    tls: super::tls::Tls,
}

impl Dial {
    /// No secret, and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Presents this secret, or token, first. It needs TLS on an untrusted network.
    pub fn secret(self, secret: Secret) -> Self {
        Self { secret: Some(secret), ..self }
    }

    /// Sets the time to connect, and a WebSocket's frame size, which cannot change later.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets a header of the WebSocket's request, in place of any other of that name. TCP has none.
    ///
    /// If HTTP does not allow the name or value, dialling fails with an [`Error::Usage`] that
    /// names the header. No error and no `Debug` shows a value.
    ///
    /// ```
    /// let dial = signals_bridge::port::Dial::new().header("Authorization", "Bearer 4f1c");
    /// assert!(!format!("{dial:?}").contains("4f1c"));
    /// ```
    #[cfg(feature = "websocket")]
    pub fn header(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.headers.0.push((name.into(), value.into()));
        self
    }

    /// Uses this configuration of rustls 0.23 for `wss://` addresses and for TCP. A `ws://`
    /// address stays plain.
    ///
    /// ```
    /// # use tokio_rustls::rustls;
    /// use signals_bridge::{Error, port::{Dial, SocketPort}};
    ///
    /// # #[cfg(feature = "websocket")]
    /// async fn dial(config: rustls::ClientConfig) -> Result<SocketPort, Error> {
    ///     Dial::new().tls(config).websocket("wss://example.com/signals").await
    /// }
    /// ```
    #[cfg(feature = "rustls")]
    pub fn tls(mut self, config: impl Into<Arc<ClientConfig>>) -> Self {
        self.tls.config = Some(config.into());
        self
    }

    /// Sets the name that the server's certificate must have. Without it, that is the host of a
    /// `wss://` address, and over TCP the IP address that was reached.
    ///
    /// ```
    /// # use tokio_rustls::rustls::ClientConfig;
    /// use signals_bridge::{Error, port::{Dial, SocketPort}};
    ///
    /// async fn dial(config: ClientConfig) -> Result<SocketPort, Error> {
    ///     Dial::new().tls(config).tls_name("example.com").tcp("example.com:4000").await
    /// }
    /// ```
    #[cfg(feature = "rustls")]
    pub fn tls_name(mut self, name: impl Into<String>) -> Self {
        self.tls.name = Some(name.into());
        self
    }

    /// Connects over TCP.
    ///
    /// # Errors
    /// If that fails, or takes longer than the handshake timeout.
    pub async fn tcp(&self, address: impl ToSocketAddrs) -> Result<SocketPort, Error> {
        self.connect(async {
            let stream = TcpStream::connect(address).await?;
            tcp::configure(&stream)?;
            let peer = stream.peer_addr()?;
            #[cfg(feature = "rustls")]
            if self.tls.is_wanted() {
                let stream = self.tls.connect(&peer.ip().to_string(), stream).await?;
                return Ok(SocketPort::new(StreamPort::new(stream), peer));
            }
            let (reader, writer) = stream.into_split();
            Ok(SocketPort::new(StreamPort::from_halves(reader, writer), peer))
        })
        .await
    }

    /// Connects to a `ws://` address, or to `wss://` with `tls` or one of tokio-tungstenite's TLS
    /// features.
    ///
    /// # Errors
    /// If that fails, or takes longer than the handshake timeout. For `wss://` without a TLS
    /// feature or a rustls provider, an [`Error::Usage`] says what to enable. A missing provider
    /// shows only as a panic in rustls, which is caught here unless the program aborts on panics.
    #[cfg(feature = "websocket")]
    pub async fn websocket(&self, url: &str) -> Result<SocketPort, Error> {
        let opening = super::websocket::connect(
            url,
            &self.headers,
            #[cfg(feature = "rustls")]
            &self.tls,
            &self.limits,
        );
        self.connect(opening).await
    }

    async fn connect(
        &self,
        opening: impl Future<Output = Result<SocketPort, Error>>,
    ) -> Result<SocketPort, Error> {
        let mut port = within(self.limits.handshake_timeout, "the connection", opening).await?;
        if let Some(secret) = &self.secret {
            secret.present_asking(&mut port, &self.limits, self.wants_reason).await?;
        }
        Ok(port)
    }
}
