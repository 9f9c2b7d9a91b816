//! What a session asks of a link or a channel.

use std::task::Context;

use super::{change::Splice, outbox::Tag, peer::Peer};
use crate::{
    Error, Fault,
    port::{PeerEvent, SendError},
};

/// Gives one frame to a port that is ready for it.
pub(crate) type SendFrame<'a> = &'a mut dyn FnMut(&str) -> Result<(), SendError>;

/// The rules of a protocol. It does no I/O.
pub(crate) trait Protocol {
    /// Handles one frame. An error ends the session.
    fn receive(&mut self, text: &str, peer: &mut Peer) -> Result<(), Error>;
    /// Drives the work that earlier frames started. It is called in each turn, after the reading.
    fn poll_work(&mut self, _cx: &Context<'_>) {}
    fn report(&mut self, fault: &Fault);
    /// Frames may have been lost either way.
    fn resync(&mut self);
    /// The port has news of one of its many peers.
    fn peer_event(&mut self, _sender: u128, _event: PeerEvent, _peer: &Peer) {}
    /// A frame of the protocol's own, which goes ahead of the queue. Made only when the port can
    /// soon take it, so that a peer cannot pile them up.
    fn next_control(&mut self, peer: &mut Peer) -> Option<(Tag, String)>;
    /// An entry has left the queue.
    fn dequeued(&mut self, tag: Tag, text: &str);
    /// A splice has left the queue. It makes at most one frame.
    fn send_splice(&mut self, _splice: Splice, _send: SendFrame<'_>) -> Result<(), Error> {
        Ok(())
    }
    /// The longest frame that still has room for the mark of a batch.
    fn longest_in_batch(&self) -> usize {
        0
    }
    /// Has the task woken when the peer's unfinished batch is overdue, and deals with one that is.
    fn poll_batch(&mut self, _cx: &mut Context<'_>, _peer: &mut Peer) -> Result<(), Error> {
        Ok(())
    }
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
