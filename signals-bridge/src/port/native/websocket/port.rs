use std::{
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
    time::{Duration, Instant},
};

use futures_core::Stream;
use futures_sink::Sink;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_tungstenite::{
    WebSocketStream,
    tungstenite::{
        Message,
        protocol::{
            CloseFrame, WebSocketConfig,
            frame::{
                Frame as Fragment,
                coding::{CloseCode, Data, OpCode},
            },
        },
    },
};

use super::close::{self, failure, start_of};
use crate::{
    Error, Fault, Limits, Port,
    port::{Frame, Incoming, Progress, Quirks, SendError, native::meter::Meter},
};

/// A longer message travels in fragments, because tungstenite's buffers grow to the longest
/// fragment and never shrink.
pub const FRAGMENT_BYTES: usize = 64 * 1024;
/// tungstenite fills its read buffer with zeros before each attempt to read. So that one is small,
/// and a larger one lies under it.
const READ_BYTES: usize = 4 * 1024;
/// How many reads that give the caller nothing are made before other work gets a turn.
const READS_PER_TURN: usize = 64;
const HEARTBEATS_PER_TIMEOUT: u32 = 8;

/// A port over an open WebSocket, with one frame in each text message.
///
/// [`Dial`](crate::port::Dial) and [`Serve`](crate::port::Serve) make these. Make one yourself for
/// a socket of your own, such as one over TLS; its origin check and its message size limit are
/// then yours to set.
///
/// The port cannot see the bytes under a socket of your own. A message from a peer that is not
/// this crate must then arrive whole within [`Limits::stall_timeout`].
///
/// ```
/// use signals_bridge::{Error, Link, port::WebSocketPort};
///
/// async fn serve(stream: tokio::net::TcpStream) -> Result<(), Error> {
///     let socket = tokio_tungstenite::accept_async(stream).await.map_err(Error::port)?;
///     Link::new(WebSocketPort::new(socket)).run().await
/// }
/// ```
#[derive(Debug)]
pub struct WebSocketPort<S> {
    pub(super) socket: WebSocketStream<S>,
    /// Counts the bytes under the socket, if we made it.
    meter: Option<Arc<Meter>>,
    /// The bytes of messages, which stand in for a meter.
    payloads: Progress,
    outgoing: Option<LongMessage>,
    heartbeat: Duration,
    input: Input,
    has_sent_close: bool,
}

#[derive(Debug)]
struct LongMessage {
    text: String,
    sent: usize,
    last_heartbeat: Instant,
}

#[derive(Debug)]
enum Input {
    Open,
    /// The peer has sent its close, which means this.
    Closed(Result<(), Error>),
    /// tungstenite reads no more. There is a code if the peer broke a rule.
    Failed(Option<CloseCode>),
}

pub fn config(limits: &Limits) -> Option<WebSocketConfig> {
    let size = Some(limits.max_frame_bytes);
    let config = WebSocketConfig::default().read_buffer_size(READ_BYTES);
    Some(config.max_message_size(size).max_frame_size(size))
}

impl<S> WebSocketPort<S> {
    /// A port over `socket`.
    pub fn new(socket: WebSocketStream<S>) -> Self {
        Self {
            socket,
            meter: None,
            payloads: Progress::default(),
            outgoing: None,
            heartbeat: Limits::default().stall_timeout / HEARTBEATS_PER_TIMEOUT,
            input: Input::Open,
            has_sent_close: false,
        }
    }

    pub(super) fn with_meter(socket: WebSocketStream<S>, meter: Arc<Meter>) -> Self {
        Self { meter: Some(meter), ..Self::new(socket) }
    }
}

impl<S: AsyncRead + AsyncWrite + Unpin> WebSocketPort<S> {
    /// Hands the socket what is left of a long message, as fast as it takes it.
    fn poll_fragments(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        let mut socket = Pin::new(&mut self.socket);
        while let Some(message) = &mut self.outgoing {
            ready!(socket.as_mut().poll_ready(cx)).map_err(failure)?;
            // A peer that sees only whole messages does see a pong between two fragments, and
            // need not answer it (RFC 6455, sections 5.4 and 5.5.3).
            if message.last_heartbeat.elapsed() > self.heartbeat {
                message.last_heartbeat = Instant::now();
                let pong = Message::Frame(Fragment::pong(Vec::new()));
                socket.as_mut().start_send(pong).map_err(failure)?;
                ready!(socket.as_mut().poll_ready(cx)).map_err(failure)?;
            }
            let kind = if message.sent == 0 { Data::Text } else { Data::Continue };
            let piece = start_of(&message.text[message.sent..], FRAGMENT_BYTES).to_owned();
            message.sent += piece.len();
            self.payloads.sent += piece.len() as u64;
            let is_last = message.sent == message.text.len();
            self.outgoing.take_if(|_| is_last);
            let fragment = Fragment::message(piece, OpCode::Data(kind), is_last);
            socket.as_mut().start_send(Message::Frame(fragment)).map_err(failure)?;
        }
        Poll::Ready(Ok(()))
    }

    fn poll_send_close(
        &mut self,
        cx: &mut Context<'_>,
        close: impl FnOnce() -> CloseFrame,
    ) -> Poll<Result<(), Error>> {
        let mut socket = Pin::new(&mut self.socket);
        if !std::mem::replace(&mut self.has_sent_close, true) {
            // This is refused if the peer closed first. Any other failure shows again below.
            let _ = socket.as_mut().start_send(Message::Close(Some(close())));
        }
        socket.poll_close(cx).map_err(failure)
    }

    /// Reads until the peer has answered our close. Dropping a socket with input unread would
    /// reset it, and the peer might never see the code.
    fn poll_discard(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        for _ in 0..READS_PER_TURN {
            match self.input {
                Input::Open => _ = ready!(self.poll_receive(cx)),
                Input::Closed(_) | Input::Failed(None) => return Poll::Ready(()),
                Input::Failed(Some(_)) => {
                    let mut stream = Pin::new(self.socket.get_mut());
                    let _ = ready!(stream.as_mut().poll_shutdown(cx));
                    let mut bytes = [0; 8192];
                    let mut bytes = ReadBuf::new(&mut bytes);
                    if ready!(stream.poll_read(cx, &mut bytes)).is_err()
                        || bytes.filled().is_empty()
                    {
                        self.input = Input::Failed(None);
                    }
                }
            }
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    }
}

impl<S: AsyncRead + AsyncWrite + Unpin> Port for WebSocketPort<S> {
    fn quirks(&self) -> Quirks {
        Quirks { half_close: true, ..Quirks::default() }
    }

    fn set_limits(&mut self, limits: &Limits) {
        self.heartbeat = limits.stall_timeout / HEARTBEATS_PER_TIMEOUT;
    }

    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        for _ in 0..READS_PER_TURN {
            if let Input::Closed(outcome) = &self.input {
                // Our answer to the close must leave, or the peer takes us for dead.
                let flush = Pin::new(&mut self.socket).poll_flush(cx);
                outcome.clone()?;
                return flush.map(|_| Ok(Incoming::End));
            }
            let message = match ready!(Pin::new(&mut self.socket).poll_next(cx)) {
                Some(Ok(message)) => message,
                Some(Err(error)) => {
                    self.input = Input::Failed(close::violation(&error));
                    return Poll::Ready(Err(failure(error)));
                }
                None => {
                    self.input = Input::Closed(Ok(()));
                    return Poll::Ready(Ok(Incoming::End));
                }
            };
            self.payloads.received += message.len().max(1) as u64;
            match message {
                Message::Text(text) => {
                    return Poll::Ready(Ok(Incoming::Frame(text.as_str().into())));
                }
                Message::Binary(_) => {
                    return Poll::Ready(Ok(Incoming::Fault(Fault::malformed("a binary message"))));
                }
                Message::Close(frame) => self.input = Input::Closed(close::outcome(frame)),
                _ => {}
            }
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        ready!(self.poll_fragments(cx))?;
        Pin::new(&mut self.socket).poll_ready(cx).map_err(failure)
    }

    fn send(&mut self, Frame { text, .. }: Frame<'_>) -> Result<(), SendError> {
        if text.len() > FRAGMENT_BYTES {
            self.outgoing =
                Some(LongMessage { text: text.into(), sent: 0, last_heartbeat: Instant::now() });
            return Ok(());
        }
        self.payloads.sent += text.len() as u64;
        Ok(Pin::new(&mut self.socket).start_send(Message::text(text)).map_err(failure)?)
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        ready!(self.poll_fragments(cx))?;
        Pin::new(&mut self.socket).poll_flush(cx).map_err(failure)
    }

    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        ready!(self.poll_fragments(cx))?;
        self.poll_send_close(cx, || CloseFrame { code: CloseCode::Normal, reason: "".into() })
    }

    fn poll_abort(&mut self, cx: &mut Context<'_>, cause: &Error) -> Poll<()> {
        self.outgoing = None;
        let violation = if let Input::Failed(code) = self.input { code } else { None };
        let sent = self.poll_send_close(cx, || close::frame_for(cause, violation));
        // A peer that has timed out is not waited for again.
        if matches!(cause, Error::Timeout { .. }) || matches!(sent, Poll::Ready(Err(_))) {
            return Poll::Ready(());
        }
        let _ = ready!(sent);
        self.poll_discard(cx)
    }

    fn progress(&self) -> Progress {
        self.meter.as_ref().map_or(self.payloads, |meter| meter.progress())
    }
}
