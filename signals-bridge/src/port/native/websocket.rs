use std::{
    net::SocketAddr,
    pin::Pin,
    task::{Context, Poll, ready},
};

use futures_core::Stream;
use futures_sink::Sink;
use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite},
    net::TcpStream,
};
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{
        self, Message,
        error::{CapacityError, ProtocolError},
        handshake::server::{Callback, ErrorResponse, Request, Response},
        http::{StatusCode, header::ORIGIN},
        protocol::WebSocketConfig,
    },
};

use super::{Serve, SocketPort};
use crate::{
    Error, Fault, Limits, Port,
    fault::printable,
    port::{Frame, Incoming, Quirks, SendError},
};

/// What a stranger may send before the secret is checked, the HTTP request included.
const UNCHECKED_BYTES: u64 = 64 * 1024;

/// A port over an open WebSocket, with one frame in each text message.
///
/// [`Dial`](super::Dial) and [`Serve`] make these. Make one yourself for a socket of your own,
/// such as one over TLS; its origin check and its message size limit are then yours to set.
#[derive(Debug)]
pub struct WebSocketPort<S> {
    socket: WebSocketStream<S>,
    peer_has_closed: bool,
}

impl<S> WebSocketPort<S> {
    /// A port over `socket`.
    pub fn new(socket: WebSocketStream<S>) -> Self {
        Self { socket, peer_has_closed: false }
    }
}

impl<S: AsyncRead + AsyncWrite + Unpin> Port for WebSocketPort<S> {
    fn quirks(&self) -> Quirks {
        Quirks { half_close: true, ..Quirks::default() }
    }

    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        while !self.peer_has_closed {
            return Poll::Ready(Ok(match ready!(Pin::new(&mut self.socket).poll_next(cx)) {
                Some(Ok(Message::Text(text))) => Incoming::Frame(text.as_str().into()),
                Some(Ok(Message::Binary(_))) => {
                    Incoming::Fault(Fault::malformed("a binary message"))
                }
                Some(Ok(Message::Close(_))) => {
                    self.peer_has_closed = true;
                    continue;
                }
                None => Incoming::End,
                Some(Ok(_)) => continue,
                Some(Err(error)) => return Poll::Ready(Err(failure(error))),
            }));
        }
        // Our answer to the close must leave, or the peer takes us for dead.
        Pin::new(&mut self.socket).poll_flush(cx).map(|_| Ok(Incoming::End))
    }

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Pin::new(&mut self.socket).poll_ready(cx).map_err(failure)
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        Ok(Pin::new(&mut self.socket).start_send(Message::text(frame.text)).map_err(failure)?)
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Pin::new(&mut self.socket).poll_flush(cx).map_err(failure)
    }

    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        Pin::new(&mut self.socket).poll_close(cx).map_err(failure)
    }
}

fn failure(error: tungstenite::Error) -> Error {
    match error {
        tungstenite::Error::Protocol(ProtocolError::ResetWithoutClosingHandshake) => {
            Error::PeerLost
        }
        tungstenite::Error::Capacity(CapacityError::MessageTooLong { max_size, .. }) => {
            Error::overflow("a WebSocket message (`max_frame_bytes`)", max_size)
        }
        other => Error::port(other),
    }
}

fn config(limits: &Limits) -> Option<WebSocketConfig> {
    let size = Some(limits.max_frame_bytes);
    Some(WebSocketConfig::default().max_message_size(size).max_frame_size(size))
}

pub(super) async fn connect(url: &str, limits: &Limits) -> Result<SocketPort, Error> {
    let opening = tokio_tungstenite::connect_async_with_config(url, config(limits), true);
    let (socket, _) = opening.await.map_err(failure)?;
    let peer = socket.get_ref().get_ref().peer_addr()?;
    Ok(SocketPort::new(WebSocketPort::new(socket), peer))
}

pub(super) async fn accept(
    stream: TcpStream,
    peer: SocketAddr,
    options: &Serve,
) -> Result<SocketPort, Error> {
    let (reader, writer) = stream.into_split();
    let stream = tokio::io::join(reader.take(UNCHECKED_BYTES), writer);
    let mut refused = None;
    let check = OriginCheck { allowed: &options.origins, refused: &mut refused };
    let opening =
        tokio_tungstenite::accept_hdr_async_with_config(stream, check, config(&options.limits));
    let mut port = match (opening.await, refused) {
        (Ok(socket), _) => WebSocketPort::new(socket),
        (_, Some(origin)) => {
            return Err(Error::Refused(format!("the origin {origin} is not allowed")));
        }
        (Err(error), None) => return Err(failure(error)),
    };
    if let Some(secret) = &options.secret {
        secret.require(&mut port, &options.limits).await?;
    }
    port.socket.get_mut().reader_mut().set_limit(u64::MAX);
    Ok(SocketPort::new(port, peer))
}

struct OriginCheck<'a> {
    allowed: &'a [String],
    refused: &'a mut Option<String>,
}

impl Callback for OriginCheck<'_> {
    fn on_request(self, request: &Request, response: Response) -> Result<Response, ErrorResponse> {
        let is_allowed = |origin: &[u8]| {
            self.allowed.iter().any(|allowed| allowed.as_bytes().eq_ignore_ascii_case(origin))
        };
        let mut origins = request.headers().get_all(ORIGIN).iter().map(|origin| origin.as_bytes());
        let Some(origin) = origins.find(|origin| !is_allowed(origin)) else { return Ok(response) };
        *self.refused = Some(printable(String::from_utf8_lossy(origin)));
        let mut refusal = ErrorResponse::new(None);
        *refusal.status_mut() = StatusCode::FORBIDDEN;
        Err(refusal)
    }
}
