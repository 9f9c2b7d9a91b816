//! What has moved on a connection, for the timeouts to tell a slow peer from a stalled one.

use std::mem;

use crate::port::Progress;

/// Running counts, of which only a change matters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Activity {
    pub(super) bytes: Progress,
    pub(super) frames_read: u64,
    pub(super) slow_turns: u64,
    pub(super) times_heard: u64,
    pub(super) acknowledgements: u64,
    pub(super) writes: u64,
    pub(super) is_blocked: bool,
    /// The most bytes that can come before a frame does, if that frame is one that we take.
    pub(super) longest_frame: u64,
}

/// What happened between two looks at a connection.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    /// A frame came that the protocol takes for a sign of life.
    pub heard: bool,
    /// Bytes came and no frame did, so a long one is on its way. Whole frames are the protocol's
    /// to judge, so a stream of bad ones does not count, and nor does a line without end.
    pub receiving: bool,
    /// The peer said that it is reading.
    pub acknowledged: bool,
    /// Our listeners were too slow to keep up with the input.
    pub behind: bool,
    /// The port took something, if only into a buffer on our side.
    pub wrote: bool,
    /// The port took something although it was full, so the other end made room.
    pub drained: bool,
    /// The port is full now.
    pub blocked: bool,
}

/// Compares each look at a connection with the one before.
pub(super) struct Tracker {
    last: Activity,
    /// The bytes that have come in the looks since a frame last did.
    unfinished: u64,
}

impl Tracker {
    pub fn new(activity: Activity) -> Self {
        Self { last: activity, unfinished: 0 }
    }

    /// Moves on to `now`, and says what has happened since.
    pub fn advance(&mut self, now: Activity) -> Change {
        let then = mem::replace(&mut self.last, now);
        let received = now.bytes.received.wrapping_sub(then.bytes.received);
        let is_same_frame = now.frames_read == then.frames_read;
        self.unfinished = if is_same_frame { self.unfinished.saturating_add(received) } else { 0 };
        // A port may take frames, our own pings too, into its buffer while the transport is stuck.
        // So frames count only on a port that counts no bytes.
        let wrote = match now.bytes.sent {
            0 => now.writes != then.writes,
            sent => sent != then.bytes.sent,
        };
        Change {
            heard: now.times_heard != then.times_heard,
            receiving: received > 0 && is_same_frame && self.unfinished <= now.longest_frame,
            acknowledged: now.acknowledgements != then.acknowledgements,
            behind: now.slow_turns != then.slow_turns,
            wrote,
            drained: wrote && then.is_blocked && now.is_blocked,
            blocked: now.is_blocked,
        }
    }
}
