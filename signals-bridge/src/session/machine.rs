//! The phases of one connection, from its first frame to its end.

use std::{
    sync::Arc,
    task::{Context, Poll},
    time::Duration,
};

use super::{
    activity::Activity,
    deadline::Deadline,
    outbox::Outbox,
    peer::{Dialect, Peer, Presence},
    protocol::Protocol,
    reader::Reader,
    refusal::Refusal,
    watchdog::Watchdog,
    writer::{Queued, Stage, Writer},
};
use crate::{
    Error, Limits, Port,
    logging::{self, PeerSpan},
    port::Quirks,
    timer::{Stopwatch, Timer},
    wire::link::refusing_pong,
};

/// The longest that a port gets to tell the peer why we give up.
const ABORT_TIMEOUT: Duration = Duration::from_secs(1);

/// A session goes through these in order, and may skip any. It reads until it fails.
enum Phase {
    /// The queue takes entries.
    Open,
    /// The queue has closed before the peer has spoken. A worker may finish before it has heard
    /// its page, which would then get no goodbye and never learn of the end.
    AwaitingFirstFrame(Timer),
    /// The rest of the queue goes out, and then the goodbye.
    Draining,
    /// We write no more. The peer will say goodbye, and may still be working through our emits.
    AwaitingGoodbye(Deadline),
    /// We write no more, and the peer has yet to close. Dropping a socket with input unread would
    /// reset it, and could destroy what the peer has yet to read.
    AwaitingEnd {
        deadline: Deadline,
        since: Stopwatch,
    },
    /// We have given up, and the port is telling the peer why.
    Aborting(Error, Timer),
    /// The application has refused the peer, which is being told why.
    Refusing(Error, Refusal, Timer),
    Failed(Error),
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
    span: PeerSpan,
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
            span: PeerSpan::default(),
        }
    }

    /// Exchanges the protocol's own frames while emits stay queued. Ready once the protocol wants
    /// no more input and its frames are out, or the input has ended. The caller keeps the time.
    pub fn poll_handshake(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        self.poll_or_abort(cx, |session, cx| session.handshake_turn(cx, protocol))
    }

    /// Ends the handshake. The frames that the protocol kept during it are read again first.
    pub fn finish_handshake(&mut self, kept: impl Iterator<Item = String>) {
        self.reader.put_back.extend(kept);
        self.watchdog = None;
    }

    /// Runs until the connection ends. The caller tells the outbox how it did.
    pub fn poll(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        self.poll_or_abort(cx, |session, cx| session.turn(cx, protocol))
    }

    /// Has a `Redial` make one attempt to connect. Any other port is connected already.
    pub fn poll_connect(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        let poll = self.port.__redial().map_or(Poll::Ready(Ok(())), |port| port.poll_connect(cx));
        self.peer.quirks = self.port.quirks();
        poll
    }

    /// Drops a `Redial`'s connection, which worked for `lasted`, and starts afresh on `outbox`.
    pub fn disconnect(&mut self, outbox: Arc<Outbox>, lasted: Duration) {
        if let Some(port) = self.port.__redial() {
            port.disconnect(lasted);
        }
        self.writer.give_back(&self.outbox);
        (self.outbox, self.phase, self.watchdog) = (outbox, Phase::Open, None);
        (self.peer, self.reader, self.writer) = Default::default();
    }

    /// Whether the peer was heard or sent an emit.
    pub fn was_used(&self) -> bool {
        self.peer.times_heard() > 0 || self.writer.has_sent_emits
    }

    /// Names the peer in what is logged, until the guard is dropped.
    pub fn enter_span(&mut self) -> logging::Entered {
        self.span.enter(|| self.port.__peer())
    }

    /// Gives up, unless it has already. Polling then tells the peer, and ends with the cause.
    pub fn fail(&mut self, cause: Error) {
        if !self.has_failed() {
            logging::failure(&cause);
            let limit = self.limits.close_timeout.min(ABORT_TIMEOUT);
            let timer = Timer::after(limit);
            self.phase = match self.outbox.refusal() {
                // Among many peers, the reason would reach those that it is not meant for.
                Some(reason) if !self.peer.quirks.broadcast => {
                    let refusal = Refusal::Send(refusing_pong(reason));
                    Phase::Refusing(Error::Refused(reason.into()), refusal, timer)
                }
                _ => Phase::Aborting(cause, timer),
            };
        }
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.phase, Phase::Aborting(..) | Phase::Refusing(..) | Phase::Failed(_))
    }

    pub fn activity(&self) -> Activity {
        let mut bytes = self.port.progress();
        // Among many peers, the bytes of an unfinished frame may be anybody's.
        if self.peer.quirks.broadcast {
            bytes.received = 0;
        }
        Activity {
            bytes,
            frames_read: self.reader.frames_read,
            slow_turns: self.reader.slow_turns,
            times_heard: self.peer.times_heard(),
            acknowledgements: self.peer.acknowledgements(),
            writes: self.writer.writes,
            is_blocked: self.writer.is_blocked,
            // The transport's own framing is counted too.
            longest_frame: (self.limits.max_frame_bytes as u64).saturating_mul(2),
        }
    }

    /// Takes a turn unless the session has failed, and holds an error back while the port aborts.
    fn poll_or_abort(
        &mut self,
        cx: &mut Context<'_>,
        turn: impl FnOnce(&mut Self, &mut Context<'_>) -> Poll<Result<(), Error>>,
    ) -> Poll<Result<(), Error>> {
        let _span = self.enter_span();
        if let Some(reason) = self.outbox.refusal() {
            self.fail(Error::Refused(reason.into()));
        }
        if !self.has_failed() {
            match turn(self, cx) {
                Poll::Ready(Err(cause)) => self.fail(cause),
                poll => return poll,
            }
        }
        if let Phase::Aborting(cause, timer) = &mut self.phase
            && (self.port.poll_abort(cx, cause).is_ready() || timer.is_up(cx))
        {
            self.phase = Phase::Failed(cause.clone());
        }
        if let Phase::Refusing(cause, refusal, timer) = &mut self.phase
            && (refusal.poll(cx, &mut self.port, cause).is_ready() || timer.is_up(cx))
        {
            self.phase = Phase::Failed(cause.clone());
        }
        match &self.phase {
            Phase::Failed(cause) => Poll::Ready(Err(cause.clone())),
            _ => Poll::Pending,
        }
    }

    fn handshake_turn(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        self.greet_and_read(cx, protocol)?;
        if let Err(refusal @ Error::Refused(_)) = self.outbox.watch(cx.waker()) {
            return Poll::Ready(Err(refusal));
        }
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, Queued::Held);
        if self.reader.has_ended() || !(protocol.wants_input() || self.writer.is_blocked) {
            return Poll::Ready(Ok(()));
        }
        if self.writer.is_blocked && !self.reader.reads_ahead {
            cx.waker().wake_by_ref();
        }
        if let (Some(now), Some(watchdog)) = (self.take_tick(cx), &mut self.watchdog) {
            watchdog.reassure(now, &mut self.peer);
        }
        Poll::Pending
    }

    fn turn(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Poll<Result<(), Error>> {
        self.outbox.unwatch();
        self.greet_and_read(cx, protocol)?;
        protocol.poll_batch(cx, &mut self.peer)?;
        protocol.poll_work(cx);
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

        let can_speak = !self.has_peer_ended();
        if let (Some(now), Some(watchdog)) = (self.take_tick(cx), &mut self.watchdog) {
            watchdog.check(now, &mut self.peer, can_speak, &self.limits)?;
        }
        Poll::Pending
    }

    /// The activity so far, if the watchdog is due to look at it.
    fn take_tick(&mut self, cx: &Context<'_>) -> Option<Activity> {
        self.watchdog.as_mut()?.ticker.take_tick(cx).then(|| self.activity())
    }

    /// The greeting goes first, so that a peer we must refuse can see why.
    fn greet_and_read(
        &mut self,
        cx: &mut Context<'_>,
        protocol: &mut impl Protocol,
    ) -> Result<(), Error> {
        let watchdog = match &mut self.watchdog {
            Some(watchdog) => watchdog,
            None => self.watchdog.insert(Watchdog::new(&self.limits, self.activity())),
        };
        watchdog.ticker.arm(cx);
        self.writer.write(cx, &mut self.port, protocol, &mut self.peer, Queued::Held);
        // Two peers whose greetings outgrow the transport would each wait for the other to read.
        self.reader.reads_ahead = self.writer.is_blocked;
        self.reader.read(cx, &mut self.port, protocol, &mut self.peer, &watchdog.ticker)
    }

    fn has_peer_ended(&self) -> bool {
        match self.peer.presence() {
            Presence::Left => true,
            Presence::Unheard if self.peer.quirks.optional_input => false,
            _ => self.reader.has_ended(),
        }
    }

    /// Starts to close our side if the peer has ended its own.
    fn follow_peer_end(&mut self) -> Result<(), Error> {
        if self.has_peer_ended() {
            if self.peer.presence() == Presence::OwesGoodbye && self.outbox.check_open().is_ok() {
                return Err(Error::PeerLost);
            }
            self.stop_queueing();
        }
        Ok(())
    }

    /// The connection is ending. Nothing else in a session closes the outbox.
    fn stop_queueing(&mut self) {
        // What is queued waits for the next connection, and this one ends on an empty queue.
        if self.outbox.awaits_next_connection() {
            self.writer.give_back(&self.outbox);
            self.outbox = Arc::new(Outbox::new(&self.limits));
        }
        self.outbox.close();
    }

    fn start_draining(&mut self, cx: &mut Context<'_>) {
        let needs_first_frame = self.peer.quirks.silent_close
            && self.peer.presence() == Presence::Unheard
            && !self.reader.has_ended();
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
        if self.reader.has_ended() || !self.peer.quirks.half_close {
            return Poll::Ready(Ok(()));
        }
        let (presence, now) = (self.peer.presence(), self.activity());
        let awaits_goodbye =
            is_clean && self.peer.dialect == Dialect::Full && presence == Presence::OwesGoodbye;
        loop {
            self.phase = match (&mut self.phase, awaits_goodbye) {
                (Phase::AwaitingGoodbye(deadline), true) => {
                    if !deadline.is_up(cx, now, |change| change.heard || change.receiving) {
                        return Poll::Pending;
                    }
                    let awaited = "the peer to say goodbye";
                    return Poll::Ready(Err(Error::timeout(awaited, deadline.limit)));
                }
                // Whole frames do not count, as a plain peer may ignore our end and emit for ever.
                // It may print for ever too, so even bytes count only for a while.
                (Phase::AwaitingEnd { deadline, since }, false) => {
                    if !deadline.is_up(cx, now, |change| {
                        (change.receiving || change.wrote)
                            && since.elapsed() < self.limits.linger_timeout
                    }) {
                        return Poll::Pending;
                    }
                    if self.writer.has_sent_emits && presence != Presence::Left {
                        let awaited = "the peer to read to the end and close";
                        return Poll::Ready(Err(Error::timeout(awaited, deadline.limit)));
                    }
                    return Poll::Ready(Ok(()));
                }
                (_, true) => Phase::AwaitingGoodbye(Deadline::new(self.limits.linger_timeout, now)),
                (_, false) => Phase::AwaitingEnd {
                    deadline: Deadline::new(self.time_to_close(is_clean), now),
                    since: Stopwatch::start(),
                },
            };
        }
    }

    /// A peer that reads slowly has the transport's buffers to get through, which we cannot see.
    fn time_to_close(&self, is_clean: bool) -> Duration {
        let Limits { close_timeout, stall_timeout, .. } = self.limits;
        let is_slow = self.watchdog.as_ref().is_some_and(|dog| dog.has_seen_backpressure);
        if is_clean && is_slow { close_timeout.max(stall_timeout) } else { close_timeout }
    }
}
