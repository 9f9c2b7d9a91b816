use tokio::net::{TcpStream, ToSocketAddrs};

use super::{socket::SocketPort, stream::StreamPort, tcp};
use crate::{Error, Limits, Secret, timer::within};

/// Options for connecting to a [`Server`](super::Server), or to any peer like one.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Dial {
    secret: Option<Secret>,
    limits: Limits,
}

impl Dial {
    /// No secret, and the default limits.
    pub fn new() -> Self {
        Self::default()
    }

    /// Presents this secret first. It needs TLS on an untrusted network.
    pub fn secret(self, secret: Secret) -> Self {
        Self { secret: Some(secret), ..self }
    }

    /// Sets the time to connect, and a WebSocket's frame size, which cannot change later.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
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
            let (reader, writer) = stream.into_split();
            Ok(SocketPort::new(StreamPort::from_halves(reader, writer), peer))
        })
        .await
    }

    /// Connects to a `ws://` address, or to `wss://` if one of tokio-tungstenite's TLS features is on.
    ///
    /// # Errors
    /// If that fails, or takes longer than the handshake timeout. For `wss://` without a TLS
    /// feature or a rustls provider, an [`Error::Usage`] says what to enable. A missing provider
    /// shows only as a panic in rustls, which is caught here unless the program aborts on panics.
    #[cfg(feature = "websocket")]
    pub async fn websocket(&self, url: &str) -> Result<SocketPort, Error> {
        self.connect(super::websocket::connect(url, &self.limits)).await
    }

    async fn connect(
        &self,
        opening: impl Future<Output = Result<SocketPort, Error>>,
    ) -> Result<SocketPort, Error> {
        let mut port = within(self.limits.handshake_timeout, "the connection", opening).await?;
        if let Some(secret) = &self.secret {
            secret.present(&mut port, &self.limits).await?;
        }
        Ok(port)
    }
}
