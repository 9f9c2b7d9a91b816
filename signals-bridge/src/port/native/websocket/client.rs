//! Opens a WebSocket, with the application's rustls configuration or else tokio-tungstenite's TLS.

use std::{
    future::poll_fn,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    pin::pin,
    sync::Arc,
    task::Poll,
};

use tokio::{io::BufReader, net::TcpStream};
use tokio_tungstenite::{
    Connector, WebSocketStream,
    tungstenite::{
        self,
        client::{IntoClientRequest, uri_mode},
        error::UrlError,
        handshake::client::{Request, Response},
        protocol::WebSocketConfig,
        stream::Mode,
    },
};

use super::{
    close::failure,
    headers::Headers,
    port::{FRAGMENT_BYTES, WebSocketPort, config},
};
use crate::{
    Error, Limits,
    port::native::{meter::Metered, socket::SocketPort, tcp},
};

type Stream = BufReader<Metered<TcpStream>>;

const NO_TLS: &str = "a `wss://` address needs TLS: call `Dial::tls` (feature `rustls`), or depend on tokio-tungstenite with its feature \
    `native-tls`, or with `rustls-tls-webpki-roots` and on rustls with its feature `ring`";
const NO_PROVIDER: &str = "a `wss://` address needs a provider for rustls: depend on rustls with \
    one of its features `ring` and `aws-lc-rs`, or call `CryptoProvider::install_default` first";

pub async fn connect(
    url: &str,
    headers: &Headers,
    #[cfg(feature = "rustls")] tls: &crate::port::native::tls::Tls,
    limits: &Limits,
) -> Result<SocketPort, Error> {
    let mut request = url.into_client_request().map_err(failure)?;
    headers.add_to(request.headers_mut())?;
    let mode = uri_mode(request.uri()).map_err(failure)?;
    let usual_port = match mode {
        Mode::Plain => 80,
        Mode::Tls => 443,
    };
    let host = request.uri().host().ok_or_else(|| failure(UrlError::NoHostName.into()))?;
    let address = format!("{host}:{}", request.uri().port_u16().unwrap_or(usual_port));
    let stream = TcpStream::connect(address).await.map_err(|error| failure(error.into()))?;
    tcp::configure(&stream)?;
    let (peer, meter) = (stream.peer_addr()?, Arc::default());
    let stream = BufReader::with_capacity(FRAGMENT_BYTES, Metered::new(stream, &meter));

    #[cfg(feature = "rustls")]
    if matches!(mode, Mode::Tls) && tls.is_wanted() {
        let stream = tls.connect(host, stream).await?;
        let opening = tokio_tungstenite::client_async_with_config(request, stream, config(limits));
        let (socket, _) = opening.await.map_err(failure)?;
        return Ok(SocketPort::new(WebSocketPort::with_meter(socket, meter), peer));
    }

    let opening = {
        // No `cfg` can ask for another crate's features. This function is among that crate's
        // names only if it has TLS, and then hides ours below.
        #[allow(unused_imports)]
        use tokio_tungstenite::*;
        client_async_tls_with_config(request, stream, config(limits), None)
    };
    let (socket, _) = catching_missing_provider(opening).await?.map_err(|error| match error {
        tungstenite::Error::Url(UrlError::TlsFeatureNotEnabled) => Error::Usage(NO_TLS.into()),
        other => failure(other),
    })?;
    Ok(SocketPort::new(WebSocketPort::with_meter(socket, meter), peer))
}

#[allow(dead_code, reason = "tokio-tungstenite's takes its place if that has TLS")]
async fn client_async_tls_with_config(
    request: Request,
    stream: Stream,
    config: Option<WebSocketConfig>,
    _: Option<Connector>,
) -> tungstenite::Result<(WebSocketStream<Stream>, Response)> {
    match uri_mode(request.uri())? {
        Mode::Plain => tokio_tungstenite::client_async_with_config(request, stream, config).await,
        Mode::Tls => Err(UrlError::TlsFeatureNotEnabled.into()),
    }
}

/// rustls panics if it cannot choose a provider, and tokio-tungstenite has no way to ask first.
async fn catching_missing_provider<T>(opening: impl Future<Output = T>) -> Result<T, Error> {
    let mut opening = pin!(opening);
    poll_fn(|cx| match catch_unwind(AssertUnwindSafe(|| opening.as_mut().poll(cx))) {
        Ok(poll) => poll.map(Ok),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
            if !text.is_some_and(|text| text.contains("CryptoProvider")) {
                resume_unwind(panic);
            }
            Poll::Ready(Err(Error::Usage(NO_PROVIDER.into())))
        }
    })
    .await
}
