//! Transports: the [`Port`] trait, and the ports that come with the crate.

mod memory;
#[cfg(feature = "tokio")]
mod native;
#[cfg(feature = "nats")]
mod nats;
mod peer_event;
mod redial;
#[cfg(feature = "web")]
mod web;

use std::{
    net::SocketAddr,
    task::{Context, Poll},
};

pub use memory::{MemoryPort, pair};
#[cfg(feature = "tokio")]
pub use native::*;
#[cfg(feature = "nats")]
pub use nats::NatsPort;
pub(crate) use peer_event::PeerEvent;
pub use redial::Redial;
#[cfg(feature = "web")]
pub use web::{SharedWorkerScope, WebPort};

use crate::{Error, Fault, Limits};

/// A stream and a sink of frames, each the text of one JSON object.
///
/// A port moves text and knows no protocol. One task polls it. Dropping it releases the transport.
/// It should hold on to what arrives from the moment it is made, within a bound.
pub trait Port {
    /// What the protocols must know about this transport. Asked once.
    fn quirks(&self) -> Quirks {
        Quirks::default()
    }

    /// Tells the port its limits, before it is first polled. The protocols check a frame's size
    /// too, but only a port can refuse one without holding it whole.
    fn set_limits(&mut self, limits: &Limits) {
        let _ = limits;
    }

    /// The next thing that arrived. Not called again after an error or [`Incoming::End`].
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>>;

    /// Lends the next frame if it is at hand, which saves `poll_receive` a copy. Not a public API.
    #[doc(hidden)]
    fn __lend_frame(&mut self) -> Option<&str> {
        None
    }

    /// Lets a link connect a [`Redial`]. Not a public API.
    #[doc(hidden)]
    fn __redial(&mut self) -> Option<&mut dyn redial::Reconnect> {
        None
    }

    /// The peer's address, for the log. Not a public API.
    #[doc(hidden)]
    fn __peer(&self) -> Option<SocketAddr> {
        None
    }

    /// Waits until [`send`](Self::send) may be called once.
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>>;

    /// Takes one frame. It need not leave before [`poll_flush`](Self::poll_flush).
    ///
    /// # Errors
    /// If this frame cannot be sent, or the transport has failed.
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError>;

    /// Waits until every frame taken has left.
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>>;

    /// Ends the sending side. Called after the last flush.
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>>;

    /// Tells the peer why we give up, if the transport has a way to, as a WebSocket's close code.
    /// Called when a link or channel ends with an error, for a short time before the port is dropped.
    fn poll_abort(&mut self, cx: &mut Context<'_>, cause: &Error) -> Poll<()> {
        let _ = (cx, cause);
        Poll::Ready(())
    }

    /// The bytes moved so far, so that a frame that takes long to travel is not taken for a stall.
    /// Without this, only whole frames count as progress.
    fn progress(&self) -> Progress {
        Progress::default()
    }
}

impl<P: Port + ?Sized> Port for Box<P> {
    fn quirks(&self) -> Quirks {
        (**self).quirks()
    }
    fn set_limits(&mut self, limits: &Limits) {
        (**self).set_limits(limits);
    }
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        (**self).poll_receive(cx)
    }
    fn __lend_frame(&mut self) -> Option<&str> {
        (**self).__lend_frame()
    }
    fn __peer(&self) -> Option<SocketAddr> {
        (**self).__peer()
    }
    fn __redial(&mut self) -> Option<&mut dyn redial::Reconnect> {
        (**self).__redial()
    }
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        (**self).poll_ready(cx)
    }
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        (**self).send(frame)
    }
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        (**self).poll_flush(cx)
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        (**self).poll_close(cx)
    }
    fn poll_abort(&mut self, cx: &mut Context<'_>, cause: &Error) -> Poll<()> {
        (**self).poll_abort(cx, cause)
    }
    fn progress(&self) -> Progress {
        (**self).progress()
    }
}

/// How many bytes a transport has moved. Only a change matters, so the counts may wrap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Those that have arrived, even as part of a frame.
    pub received: u64,
    /// Those that the transport has taken on their way to the peer.
    pub sent: u64,
}

/// How a transport differs from a plain connection to one peer. All are off by default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quirks {
    /// Any number of peers come and go, and each frame reaches them all, but not its sender.
    /// A link then has one owner and many mirrors, and the owner outlives them. A channel expects
    /// no greeting and sends no pings.
    pub broadcast: bool,
    /// The peer may start to listen late and miss our first frames, as a loading worker does.
    /// A link then repeats its handshake when it first hears a plain peer's.
    pub late_start: bool,
    /// Frames still arrive after [`Port::poll_close`], until the peer closes too. They are
    /// delivered, within the close timeout.
    pub half_close: bool,
    /// Input that ends before its first frame means that nobody writes to us, not that nobody
    /// reads. So it is for a program run with `< /dev/null`.
    pub optional_input: bool,
    /// The peer is not told when the port closes, as with `postMessage`, so it needs our goodbye.
    /// Closing then gives a peer that has not spoken the close timeout to show if it knows one.
    pub silent_close: bool,
}

/// What a port received.
#[derive(Debug)]
#[non_exhaustive]
pub enum Incoming {
    /// The text of one frame, not yet checked.
    Frame(String),
    /// Something was lost or skipped, and the port lives on. The application is told.
    Fault(Fault),
    /// Frames may have been lost either way, as after a reconnect. A link sends its handshake and
    /// states again and asks for the peer's; a channel does so with its subscriptions.
    Resync,
    /// Nothing more will arrive.
    End,
    /// News of one peer on a broadcast, under a number that the port chose. Not a public API.
    #[doc(hidden)]
    __Peer(u128, PeerEvent),
}

/// A frame on its way out.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame<'a> {
    /// One JSON object, with no line break, and no integer that JavaScript would round.
    pub text: &'a str,
    /// What it is, for a port that routes frames or changes their form.
    pub kind: FrameKind<'a>,
}

/// What a frame is, so that a port need not parse it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameKind<'a> {
    /// Any frame of a link. Over `postMessage` these travel as objects, and all others as text.
    Actor,
    /// A channel's `startEvent` or `closeEvent`.
    Presence,
    /// A channel listens to these names, besides earlier ones. Names may repeat.
    Subscribe(&'a [String]),
    /// A channel no longer listens to these names.
    Unsubscribe(&'a [String]),
    /// A channel's event of this name.
    Event(&'a str),
    /// The [`Secret`](crate::Secret).
    Secret,
}

/// Why a port did not take a frame.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SendError {
    /// This frame cannot travel, but others can. The application is told.
    #[error(transparent)]
    Skipped(#[from] Fault),
    /// The transport has failed.
    #[error(transparent)]
    Failed(#[from] Error),
}
