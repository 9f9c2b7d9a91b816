//! Tells a peer why it is refused, on a port of any kind.

use std::task::{Context, Poll, ready};

use crate::{
    Error, Port,
    port::{Frame, FrameKind, Incoming},
};

/// How much of a refused peer's input is discarded before other work gets a turn.
const FRAMES_PER_TURN: u32 = 256;

/// What is left to do, in this order.
pub enum Refusal {
    Send(String),
    Flush,
    Abort,
    Close,
    /// Dropping a socket with input unread would reset it, and could destroy the reason.
    Discard,
}

impl Refusal {
    /// Ready once the peer has been told, or cannot be.
    pub fn poll(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        cause: &Error,
    ) -> Poll<Result<(), Error>> {
        loop {
            *self = match self {
                Self::Send(text) => {
                    ready!(port.poll_ready(cx))?;
                    // A port that skips the frame still has its own way to abort.
                    let _ = port.send(Frame { text, kind: FrameKind::Actor });
                    Self::Flush
                }
                Self::Flush => ready!(port.poll_flush(cx)).map(|()| Self::Abort)?,
                Self::Abort => {
                    ready!(port.poll_abort(cx, cause));
                    if !port.quirks().half_close {
                        return Poll::Ready(Ok(()));
                    }
                    Self::Close
                }
                Self::Close => ready!(port.poll_close(cx)).map(|()| Self::Discard)?,
                Self::Discard => {
                    for _ in 0..FRAMES_PER_TURN {
                        if let Incoming::End = ready!(port.poll_receive(cx))? {
                            return Poll::Ready(Ok(()));
                        }
                    }
                    cx.waker().wake_by_ref();
                    return Poll::Pending;
                }
            };
        }
    }
}
