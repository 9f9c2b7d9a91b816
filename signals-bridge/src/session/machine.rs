//! The phases of one connection, from its first frame to its end.

use std::{
    sync::Arc,
    task::{Context, Poll},
};

use super::{
    outbox::Outbox,
    peer::{Dialect, Peer, Presence},
    protocol::Protocol,
    reader::Reader,
    watchdog::Watchdog,
    writer::{Queued, Stage, Writer},
};
use crate::{Error, Limits, Port, port::Quirks, timer::Timer};

/// A session goes through these in order, and may skip any. It reads in all of them.
enum Phase {
    /// The queue takes entries.
    Open,
    /// The queue has closed before the peer has spoken. A worker may finish before it has heard
    /// its page, which would then get no goodbye and never learn of the end.
    AwaitingFirstFrame(Timer),
    /// The rest of the queue goes out, and then the goodbye.
    Draining,
    /// We write no more. The peer will say goodbye, and may still be working through our emits.
    AwaitingGoodbye(Timer),
    /// We write no more, and the peer has yet to close. Dropping a socket with input unread would
    /// reset it, and could destroy what the peer has yet to read.
    AwaitingEnd(Timer),
}

pub(crate) struct Session<P> {
    pub peer: Peer,
    pub outbox: Arc<Outbox>,
    _own_outbox: Option<FinishOnDrop>,
    port: P,
    limits: Limits,
    phase: Phase,
    reader: Reader,
    writer: Writer,
    watchdog: Option<Watchdog>,
}

/// Tells those who wait on an outbox that its session has gone.
struct FinishOnDrop(Arc<Outbox>);

impl Drop for FinishOnDrop {
    fn drop(&mut self) {
        self.0.finish(Err(Error::Closed));
    }
}

impl<P: Port> Session<P> {
    /// A session with an outbox of its own, which ends when the session is dropped.
    pub fn new(mut port: P, limits: Limits) -> Self {
        port.set_limits(&limits);
        let (quirks, outbox) = (port.quirks(), Arc::new(Outbox::new(&limits)));
        let own = FinishOnDrop(outbox.clone());
        Self { _own_outbox: Some(own), ..Self::on_outbox(port, quirks, outbox, limits) }
    }

    /// A session on an outbox that outlives it, and a port that has been told its limits.
    pub fn on_outbox(port: P, quirks: Quirks, outbox: Arc<Outbox>, limits: Limits) -> Self {
        Self {
            peer: Peer::new(quirks),
            outbox,
            _own_outbox: None,
            port,
            limits,
            phase: Phase::Open,
            reader: Reader::default(),
            // A broker confirms the last emits on closing, and no peer's goodbye stands in for it.
            writer: Writer::new(quirks.broadcast),
            watchdog: None,
        }
    }

    /// Exchanges the protocol's own frames while emits stay queued. Ready once the protocol wants
    /// no more input and its frames are out, or the input has ended.
    pub fn poll_handshake(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        self.greet_and_read(cx, protocol)?;
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, Queued::Held);
        if self.reader.has_ended || !(protocol.wants_input() || self.writer.is_blocked) {
            Poll::Ready(Ok(()))
        } else {
            Poll::Pending
        }
    }

    /// Runs until the connection ends. The caller tells the outbox how it did.
    pub fn poll(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        self.greet_and_read(cx, protocol)?;
        self.follow_peer_end()?;
        let is_closing = self.outbox.watch(cx.waker())?;
        if is_closing {
            self.start_draining(cx);
        }
        let queued = match self.phase {
            Phase::Open | Phase::AwaitingFirstFrame(_) => Queued::Open(&self.outbox),
            _ => Queued::Last(&self.outbox),
        };
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, queued);

        if let Some(outcome) = self.writer_outcome(is_closing) {
            self.stop_queueing();
            if let Poll::Ready(ending) = self.poll_peer_end(cx, outcome.is_ok()) {
                return Poll::Ready(outcome.and(ending));
            }
        }

        let watchdog = self.watchdog.get_or_insert_with(|| Watchdog::new(&self.limits));
        watchdog.check(cx, &mut self.peer, &mut self.writer, &self.limits)?;
        Poll::Pending
    }

    /// The greeting goes first, so that a peer we must refuse can see why.
    fn greet_and_read(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Result<(), Error> {
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, Queued::Held);
        self.reader.read(cx, &mut self.port, protocol, &mut self.peer)
    }

    /// Starts to close our side if the peer has ended its own.
    fn follow_peer_end(&mut self) -> Result<(), Error> {
        match (self.peer.presence(), self.reader.has_ended) {
            (Presence::Unheard, true) if self.peer.quirks.optional_input => {}
            (Presence::OwesGoodbye, true) if self.outbox.check_open().is_ok() => {
                return Err(Error::PeerLost);
            }
            (Presence::Left, _) | (_, true) => self.stop_queueing(),
            (_, false) => {}
        }
        Ok(())
    }

    /// The connection is ending. Nothing else in a session closes the outbox.
    fn stop_queueing(&self) {
        self.outbox.close();
    }

    fn start_draining(&mut self, cx: &mut Context<'_>) {
        let needs_first_frame = self.peer.quirks.silent_close
            && self.peer.presence() == Presence::Unheard
            && !self.reader.has_ended;
        if let Phase::Open = self.phase {
            self.phase = match needs_first_frame {
                true => Phase::AwaitingFirstFrame(Timer::after(self.limits.close_timeout)),
                false => Phase::Draining,
            };
        }
        if let Phase::AwaitingFirstFrame(timer) = &mut self.phase
            && (!needs_first_frame || timer.is_up(cx))
        {
            self.phase = Phase::Draining;
        }
    }

    /// How our sending side has ended, if it has and that matters.
    fn writer_outcome(&self, is_closing: bool) -> Option<Result<(), Error>> {
        let has_left = self.peer.presence() == Presence::Left;
        match &self.writer.stage {
            Stage::Broken(error) if self.writer.holds_emits && !has_left => {
                Some(Err(error.clone()))
            }
            Stage::Broken(_) if is_closing => Some(Ok(())),
            Stage::Closed => Some(Ok(())),
            _ => None,
        }
    }

    /// Waits for the peer's end now that we write no more.
    fn poll_peer_end(&mut self, cx: &mut Context<'_>, is_clean: bool) -> Poll<Result<(), Error>> {
        if self.reader.has_ended || !self.peer.quirks.half_close {
            return Poll::Ready(Ok(()));
        }
        let Limits { linger_timeout, close_timeout, .. } = self.limits;
        let presence = self.peer.presence();
        let awaits_goodbye =
            is_clean && self.peer.dialect == Dialect::Full && presence == Presence::OwesGoodbye;
        loop {
            self.phase = match (&mut self.phase, awaits_goodbye) {
                (Phase::AwaitingGoodbye(timer), true) => {
                    if !timer.is_up(cx) {
                        return Poll::Pending;
                    }
                    let awaited = "the peer to say goodbye";
                    return Poll::Ready(Err(Error::timeout(awaited, linger_timeout)));
                }
                (Phase::AwaitingEnd(timer), false) => {
                    if !timer.is_up(cx) {
                        return Poll::Pending;
                    }
                    if self.writer.has_sent_emits && presence != Presence::Left {
                        let awaited = "the peer to read to the end and close";
                        return Poll::Ready(Err(Error::timeout(awaited, close_timeout)));
                    }
                    return Poll::Ready(Ok(()));
                }
                (_, true) => Phase::AwaitingGoodbye(Timer::after(linger_timeout)),
                (_, false) => Phase::AwaitingEnd(Timer::after(close_timeout)),
            };
        }
    }
}
