//! Drives one port for either protocol: reading, writing, timeouts and closing.

mod outbox;
mod watchdog;
mod writer;

use std::{
    sync::Arc,
    task::{Context, Poll},
};

pub(crate) use outbox::{Outbox, Tag};
use watchdog::Watchdog;
use writer::{Queued, Stage, Writer};

use crate::{
    Error, Fault, Limits, Port,
    port::{Incoming, Quirks},
    timer::Timer,
};

/// How many frames are read before other work gets a turn.
const FRAMES_PER_TURN: usize = 256;

/// The rules of a protocol. It does no I/O and keeps no time.
pub(crate) trait Protocol {
    /// Handles one frame. An error ends the session.
    fn receive(&mut self, text: &str, peer: &mut Peer) -> Result<(), Error>;
    fn report(&mut self, fault: &Fault);
    /// Frames may have been lost either way.
    fn resync(&mut self);
    /// A frame of the protocol's own, which goes ahead of the queue. Made only when the port can
    /// soon take it, so that a peer cannot pile them up.
    fn next_control(&mut self, peer: &mut Peer) -> Option<(Tag, String)>;
    /// An entry has left the queue.
    fn dequeued(&mut self, tag: Tag, text: &str);
    /// The port would not take this frame.
    fn skipped(&mut self, _text: &str, fault: &Fault) {
        self.report(fault);
    }
    /// The last frame, after the queue has closed and emptied.
    fn goodbye(&mut self, peer: &Peer) -> Option<(Tag, String)>;
    /// Nothing more will arrive.
    fn input_ended(&mut self);
    /// Whether to read on.
    fn wants_input(&self) -> bool {
        true
    }
}

/// What went wrong with a frame.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub(crate) enum Setback {
    Skipped(#[from] Fault),
    Fatal(#[from] Error),
}

impl Setback {
    /// Reports a fault, and passes an error on.
    pub fn survive(self, protocol: &mut impl Protocol) -> Result<(), Error> {
        match self {
            Self::Skipped(fault) => protocol.report(&fault),
            Self::Fatal(error) => return Err(error),
        }
        Ok(())
    }
}

/// What the protocol has learnt about the other side, and what it owes it.
#[derive(Debug, Default)]
pub(crate) struct Peer {
    pub quirks: Quirks,
    /// The peer has sent our protocol version, so it knows more than the plain frames.
    pub is_full: bool,
    pub ever_heard: bool,
    pub heard_lately: bool,
    pub answers_pings: bool,
    /// The peer will say goodbye before it closes, so an end without one is its death.
    pub owes_goodbye: bool,
    pub has_left: bool,
    pub ping_due: bool,
    pub pong_due: bool,
}

impl Peer {
    pub fn hear(&mut self) {
        (self.ever_heard, self.heard_lately) = (true, true);
    }
}

pub(crate) struct Session<P> {
    pub peer: Peer,
    pub outbox: Arc<Outbox>,
    port: P,
    limits: Limits,
    writer: Writer,
    input_ended: bool,
    watchdog: Option<Watchdog>,
    grace: Option<Timer>,
    linger: Option<Timer>,
}

impl<P: Port> Session<P> {
    pub fn new(mut port: P, limits: Limits) -> Self {
        port.set_limits(&limits);
        Self {
            peer: Peer { quirks: port.quirks(), ..Peer::default() },
            outbox: Arc::new(Outbox::new(&limits)),
            port,
            limits,
            writer: Writer::default(),
            input_ended: false,
            watchdog: None,
            grace: None,
            linger: None,
        }
    }

    /// Exchanges the protocol's own frames while emits stay queued. Ready once the protocol wants
    /// no more input and its frames are out, or the input has ended.
    pub fn poll_handshake(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, Queued::Held);
        self.read(cx, protocol)?;
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, Queued::Held);
        if self.input_ended || !(protocol.wants_input() || self.writer.is_blocked) {
            Poll::Ready(Ok(()))
        } else {
            Poll::Pending
        }
    }

    /// Runs until the session ends, and tells those who wait on the outbox how it did.
    pub fn poll(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        let poll = self.poll_turn(cx, protocol);
        if let Poll::Ready(outcome) = &poll {
            self.outbox.finish(outcome.clone());
        }
        poll
    }

    fn poll_turn(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        // The greeting goes first, so that a peer we must refuse can see why.
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, Queued::Held);
        self.read(cx, protocol)?;

        let Peer { quirks, ever_heard, owes_goodbye, has_left, .. } = self.peer;
        if has_left || (self.input_ended && (ever_heard || !quirks.optional_input)) {
            if owes_goodbye && !has_left && self.outbox.check_open().is_ok() {
                return Poll::Ready(Err(Error::PeerLost));
            }
            self.outbox.close();
        }
        let is_closing = self.outbox.watch(cx.waker())?;
        let is_last = is_closing && !self.awaits_first_word(cx);
        let queued = if is_last { Queued::Last(&self.outbox) } else { Queued::Open(&self.outbox) };
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, queued);

        let outcome = match &self.writer.stage {
            Stage::Broken(error) if self.writer.holds_emits && !has_left => {
                Some(Err(error.clone()))
            }
            Stage::Broken(_) if is_closing => Some(Ok(())),
            Stage::Closed => Some(Ok(())),
            _ => None,
        };
        if let Some(outcome) = outcome {
            self.outbox.close();
            if let Poll::Ready(ending) = self.poll_peer_end(cx, outcome.is_ok()) {
                return Poll::Ready(outcome.and(ending));
            }
        }

        let watchdog = self.watchdog.get_or_insert_with(|| Watchdog::new(&self.limits));
        watchdog.check(cx, &mut self.peer, &mut self.writer, &self.limits)?;
        Poll::Pending
    }

    /// A worker may finish before it has heard its page, which would then never learn of the end.
    fn awaits_first_word(&mut self, cx: &mut Context<'_>) -> bool {
        let limit = self.limits.close_timeout;
        self.peer.quirks.silent_close
            && !(self.peer.ever_heard || self.input_ended)
            && !self.grace.get_or_insert_with(|| Timer::after(limit)).is_up(cx)
    }

    /// Waits for the peer's end now that we write no more. Dropping a socket with input unread
    /// would reset it, and could destroy what the peer has yet to read.
    fn poll_peer_end(&mut self, cx: &mut Context<'_>, is_clean: bool) -> Poll<Result<(), Error>> {
        let Peer { quirks, is_full, owes_goodbye, has_left, .. } = self.peer;
        if self.input_ended || !quirks.half_close {
            return Poll::Ready(Ok(()));
        }
        // A peer that will say goodbye may still be working through our emits.
        if is_clean && is_full && owes_goodbye && !has_left {
            let limit = self.limits.linger_timeout;
            if self.linger.get_or_insert_with(|| Timer::after(limit)).is_up(cx) {
                return Poll::Ready(Err(Error::timeout("the peer to say goodbye", limit)));
            }
            return Poll::Pending;
        }
        let limit = self.limits.close_timeout;
        if !self.grace.get_or_insert_with(|| Timer::after(limit)).is_up(cx) {
            return Poll::Pending;
        }
        if self.writer.has_sent_emits && !has_left {
            return Poll::Ready(Err(Error::timeout(
                "the peer to read to the end and close",
                limit,
            )));
        }
        Poll::Ready(Ok(()))
    }

    fn read(&mut self, cx: &mut Context<'_>, protocol: &mut impl Protocol) -> Result<(), Error> {
        for _ in 0..FRAMES_PER_TURN {
            if self.input_ended || !protocol.wants_input() {
                return Ok(());
            }
            if let Some(text) = self.port.__lend_frame() {
                protocol.receive(text, &mut self.peer)?;
                continue;
            }
            match self.port.poll_receive(cx)? {
                Poll::Pending => return Ok(()),
                Poll::Ready(Incoming::Frame(text)) => protocol.receive(&text, &mut self.peer)?,
                Poll::Ready(Incoming::Fault(fault)) => protocol.report(&fault),
                Poll::Ready(Incoming::Resync) => protocol.resync(),
                Poll::Ready(Incoming::End) => {
                    self.input_ended = true;
                    protocol.input_ended();
                }
            }
        }
        cx.waker().wake_by_ref();
        Ok(())
    }
}

impl<P> Drop for Session<P> {
    fn drop(&mut self) {
        self.outbox.finish(Err(Error::Closed));
    }
}
