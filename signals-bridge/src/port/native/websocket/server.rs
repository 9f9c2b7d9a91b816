//! Accepts a WebSocket: the HTTP request, its origin, and the secret.

use std::{net::SocketAddr, sync::Arc};

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, Take, join},
    net::TcpStream,
};
use tokio_tungstenite::{
    WebSocketStream, accept_hdr_async,
    tungstenite::{
        self,
        handshake::server::{Callback, ErrorResponse, Request, Response},
        http::StatusCode,
        protocol::Role,
    },
};

use super::{
    close::failure,
    origin,
    port::{WebSocketPort, config},
    splitter::Splitter,
};
use crate::{
    Error,
    port::native::{
        admission::Admission,
        meter::{Meter, Metered},
        socket::SocketPort,
    },
};

/// What a stranger may send before the secret is checked, the HTTP request included.
pub const UNCHECKED_BYTES: u64 = 64 * 1024;

/// The answer to any other request (RFC 6455, sections 4.2.1 and 4.4).
const BAD_REQUEST: &[u8] = b"HTTP/1.1 400 Bad Request\r\nSec-WebSocket-Version: 13\r\n\
    Connection: close\r\nContent-Length: 0\r\n\r\n";

pub async fn accept(
    stream: TcpStream,
    peer: SocketAddr,
    admission: &Admission,
) -> Result<SocketPort, Error> {
    let (meter, (reader, writer)) = (Arc::default(), stream.into_split());
    let mut reader = Metered::new(reader, &meter).take(UNCHECKED_BYTES);
    let mut writer = Metered::new(writer, &meter);

    // The handshake refuses bytes after the request, so dropping its socket loses none.
    let mut refused = None;
    let check = OriginCheck { allowed: &admission.origins, refused: &mut refused };
    let opened = accept_hdr_async(join(&mut reader, &mut writer), check).await.map(drop);
    refused.map_or(Ok(()), Err)?;
    if let Err(error) = opened {
        if !matches!(error, tungstenite::Error::Io(_)) {
            // The request's fault is the one to report, even if the peer has left.
            let _ = writer.write_all(BAD_REQUEST).await;
        }
        return Err(failure(error));
    }
    admit(reader, writer, meter, peer, admission).await
}

/// Makes the port of an upgraded connection. The reader's limit is lifted once the peer is in.
pub async fn admit(
    reader: Take<impl AsyncRead + Unpin + Send + 'static>,
    writer: impl AsyncWrite + Unpin + Send + 'static,
    meter: Arc<Meter>,
    peer: SocketAddr,
    admission: &Admission,
) -> Result<SocketPort, Error> {
    let limits = &admission.limits;
    let stream = join(Splitter::new(reader, limits.max_frame_bytes), writer);
    let socket = WebSocketStream::from_raw_socket(stream, Role::Server, config(limits)).await;
    let mut port = WebSocketPort::with_meter(socket, meter);
    let token = admission.check(&mut port).await?;
    port.socket.get_mut().reader_mut().get_mut().set_limit(u64::MAX);
    Ok(SocketPort::new(port, peer).with_token(token))
}

struct OriginCheck<'a> {
    allowed: &'a [String],
    refused: &'a mut Option<Error>,
}

impl Callback for OriginCheck<'_> {
    fn on_request(self, request: &Request, response: Response) -> Result<Response, ErrorResponse> {
        let is_allowed = |origin: &[u8]| origin::is_listed(origin, self.allowed);
        let Err(error) = origin::check(request.headers(), is_allowed) else { return Ok(response) };
        *self.refused = Some(error);
        let mut refusal = ErrorResponse::new(None);
        *refusal.status_mut() = StatusCode::FORBIDDEN;
        Err(refusal)
    }
}
