//! What lets a channel on a broadcast drop the subscriptions of a peer that dies.

/// What a port that can tell its peers apart knows about one of them.
#[derive(Clone, Copy, Debug)]
pub enum PeerEvent {
    /// The frame that follows is from this peer.
    SentNextFrame,
    /// It gave a sign of life that is not a frame.
    Alive,
    /// It has been silent for `Limits::stall_timeout`.
    Lost,
}
