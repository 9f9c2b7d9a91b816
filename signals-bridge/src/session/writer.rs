//! Moves a protocol's own frames and the queued emits into the port, and then closes it.

use std::{
    task::{Context, Poll, ready},
    time::Duration,
};

use super::{
    outbox::{Batch, Outbox, Tag},
    peer::{OutgoingBatch, Peer},
    protocol::Protocol,
};
use crate::{
    Error, Port, logging,
    port::{Frame, FrameKind, SendError},
    timer::Timer,
    wire::link::more,
};

/// How long frames wait for the set or batch that made them to end. A listener may be waiting for
/// the peer to act on them.
const LONGEST_HOLD: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub enum Stage {
    #[default]
    Open,
    SaidGoodbye,
    Closed,
    Broken(Error),
}

/// What the writer may take from the queue.
#[derive(Clone, Copy)]
pub enum Queued<'a> {
    Held,
    Open(&'a Outbox),
    /// The queue was closed before this call, so its end is the end.
    Last(&'a Outbox),
}

#[derive(Debug, Default)]
pub struct Writer {
    pub stage: Stage,
    /// Whether the last call left something unwritten.
    pub is_blocked: bool,
    /// Whether an emit has not been flushed; once broken, whether one was lost.
    pub holds_emits: bool,
    pub has_sent_emits: bool,
    /// Counts the frames that the port took, and the flushes that it finished.
    pub writes: u64,
    /// Whether emits are known to have left only once the port has closed.
    close_confirms_emits: bool,
    needs_flush: bool,
    control: Option<(Tag, String)>,
    batch: Batch,
    /// Runs while the queue holds all its entries back.
    hold: Option<Timer>,
}

impl Writer {
    pub fn new(close_confirms_emits: bool) -> Self {
        Self { close_confirms_emits, ..Self::default() }
    }

    /// A failure is only noted: the peer's last frames may still be there to read.
    pub fn write(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        protocol: &mut impl Protocol,
        peer: &mut Peer,
        queued: Queued<'_>,
    ) {
        self.is_blocked = false;
        if let Stage::Open | Stage::SaidGoodbye = self.stage {
            match self.poll_write(cx, port, protocol, peer, queued) {
                Poll::Pending => self.is_blocked = true,
                Poll::Ready(Ok(())) => {}
                Poll::Ready(Err(error)) => self.stage = Stage::Broken(error),
            }
        }
        if let (Stage::Broken(_), Queued::Open(outbox) | Queued::Last(outbox)) =
            (&self.stage, queued)
        {
            self.discard(protocol);
            outbox.release_scopes();
            outbox.refill(&mut self.batch);
            self.discard(protocol);
        }
    }

    /// Returns what it has taken from `outbox` and not written.
    pub fn give_back(&mut self, outbox: &Outbox) {
        outbox.put_back(std::mem::take(&mut self.batch));
    }

    fn poll_write(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        protocol: &mut impl Protocol,
        peer: &mut Peer,
        queued: Queued<'_>,
    ) -> Poll<Result<(), Error>> {
        ready!(self.poll_controls(cx, port, protocol, peer))?;
        if let (Stage::Open, Queued::Open(outbox) | Queued::Last(outbox)) = (&self.stage, queued) {
            if self.batch.front().is_none() {
                outbox.refill(&mut self.batch);
            }
            if self.batch.front().is_some() {
                self.hold = None;
                ready!(self.poll_batch(cx, port, protocol, peer))?;
                // An entry that has left may have made one of the protocol's own frames due.
                ready!(self.poll_controls(cx, port, protocol, peer))?;
                let flush = self.poll_flush(cx, port)?;
                outbox.refill(&mut self.batch);
                // One batch a turn, so that a fast producer cannot starve the reading side. A turn
                // costs the executor a system call, so it is asked for only if there is more.
                let has_more = self.batch.front().is_some() || self.batch.has_left_some;
                if has_more || matches!(queued, Queued::Last(_)) {
                    cx.waker().wake_by_ref();
                }
                return flush.map(Ok);
            } else if self.batch.has_left_some {
                if self.hold.get_or_insert_with(|| Timer::after(LONGEST_HOLD)).is_up(cx) {
                    outbox.release_scopes();
                    cx.waker().wake_by_ref();
                }
            } else if let Queued::Last(_) = queued {
                self.control = protocol.goodbye(peer);
                self.stage = Stage::SaidGoodbye;
                ready!(self.poll_controls(cx, port, protocol, peer))?;
            }
        }
        ready!(self.poll_flush(cx, port))?;
        if let Stage::SaidGoodbye = self.stage {
            self.holds_emits |= self.close_confirms_emits && self.has_sent_emits;
            ready!(port.poll_close(cx))?;
            self.stage = Stage::Closed;
        }
        Poll::Ready(Ok(()))
    }

    fn poll_flush(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
    ) -> Poll<Result<(), Error>> {
        if self.needs_flush {
            ready!(port.poll_flush(cx))?;
            (self.needs_flush, self.holds_emits) = (false, false);
            self.writes += 1;
        }
        Poll::Ready(Ok(()))
    }

    fn poll_controls(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        protocol: &mut impl Protocol,
        peer: &mut Peer,
    ) -> Poll<Result<(), Error>> {
        loop {
            if let (None, Stage::Open) = (&self.control, &self.stage) {
                self.control = protocol.next_control(peer);
            }
            if self.control.is_some() {
                ready!(port.poll_ready(cx))?;
            }
            let Some((tag, text)) = self.control.take() else { return Poll::Ready(Ok(())) };
            self.needs_flush = true;
            self.writes += 1;
            send(port, protocol, &tag, &text)?;
        }
    }

    fn poll_batch(
        &mut self,
        cx: &mut Context<'_>,
        port: &mut impl Port,
        protocol: &mut impl Protocol,
        peer: &mut Peer,
    ) -> Poll<Result<(), Error>> {
        loop {
            if let Some(tag) = self.batch.front().filter(|tag| tag.kind().is_some()) {
                ready!(port.poll_ready(cx))?;
                self.needs_flush = true;
                self.writes += 1;
                if tag.is_emit() {
                    (self.holds_emits, self.has_sent_emits) = (true, true);
                }
            }
            let Some((tag, text)) = self.batch.pop() else { return Poll::Ready(Ok(())) };
            if peer.outgoing_batch != OutgoingBatch::None
                || matches!(tag, Tag::More(_) | Tag::Latest(_) | Tag::Splice(_))
            {
                send_change(port, protocol, &mut peer.outgoing_batch, tag, text)?;
            } else if send(port, protocol, &tag, text)? {
                // A state's value that cannot travel must not become the one for later handshakes.
                protocol.dequeued(tag, text);
            }
        }
    }

    fn discard(&mut self, protocol: &mut impl Protocol) {
        while let Some((tag, text)) = self.batch.pop() {
            self.holds_emits |= tag.is_emit();
            protocol.dequeued(tag.split_more().0, text);
        }
    }
}

/// False if the port skipped the frame.
fn send(
    port: &mut impl Port,
    protocol: &mut impl Protocol,
    tag: &Tag,
    text: &str,
) -> Result<bool, Error> {
    match tag.kind().map(|kind| port.send(Frame { text, kind }).inspect(|()| logging::sent(text))) {
        None | Some(Ok(())) => return Ok(true),
        Some(Err(SendError::Skipped(fault))) => protocol.skipped(text, &fault),
        Some(Err(SendError::Failed(error))) => return Err(error),
    }
    Ok(false)
}

/// Sends a link's entry that is a part of a batch, or that has no text of its own.
#[inline(never)]
fn send_change(
    port: &mut impl Port,
    protocol: &mut impl Protocol,
    batch: &mut OutgoingBatch,
    tag: Tag,
    text: &str,
) -> Result<(), Error> {
    let ((tag, has_more), longest) = (tag.split_more(), protocol.longest_in_batch());
    let mut send = |text: &str| {
        let marked = (has_more && text.len() <= longest).then(|| more(text));
        let text = marked.as_deref().unwrap_or(text);
        port.send(Frame { text, kind: FrameKind::Actor })?;
        logging::sent(text);
        *batch = if marked.is_some() { OutgoingBatch::Open } else { OutgoingBatch::None };
        Ok(())
    };
    let mut send_whole = |tag: Tag, text: &str| {
        match tag.kind().map_or(Ok(()), |_| send(text)) {
            Ok(()) => protocol.dequeued(tag, text),
            Err(SendError::Skipped(fault)) => protocol.skipped(text, &fault),
            Err(SendError::Failed(error)) => return Err(error),
        }
        Ok(())
    };
    match tag {
        Tag::Splice(splice) => protocol.send_splice(*splice, &mut send)?,
        Tag::Latest(latest) => send_whole(Tag::State(latest.key), &latest.frame)?,
        tag => send_whole(tag, text)?,
    }
    if !has_more && *batch == OutgoingBatch::Open {
        *batch = OutgoingBatch::LeftOpen;
    }
    Ok(())
}
