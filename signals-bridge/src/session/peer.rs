//! What the protocol has learnt about the other side, and what it owes it.

use std::mem;

use crate::port::Quirks;

/// How far the peer has come on this connection.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Presence {
    #[default]
    Unheard,
    /// It has spoken, and may end without a goodbye.
    Heard,
    /// It will say goodbye before it closes, so an end without one is its death.
    OwesGoodbye,
    /// It has said goodbye.
    Left,
}

/// Which frames the peer knows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    Plain,
    /// It has sent our protocol version, so it knows more than the plain frames.
    Full,
}

/// Who pings whom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Heartbeat {
    /// The peer answers no pings.
    #[default]
    Off,
    /// It answers ours, and does not watch us.
    OneWay,
    /// Each side gives up on the other's silence.
    Mutual,
}

/// A frame that is owed. However often it is raised, it is sent once.
#[derive(Debug, Default)]
pub(crate) struct Due(bool);

impl Due {
    pub fn raise(&mut self) {
        self.0 = true;
    }

    #[inline]
    pub fn take(&mut self) -> bool {
        mem::take(&mut self.0)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Peer {
    pub quirks: Quirks,
    pub dialect: Dialect,
    pub outgoing_batch: OutgoingBatch,
    pub heartbeat: Heartbeat,
    pub ping: Due,
    pub pong: Due,
    presence: Presence,
    /// Counts the signs of life, so that a timeout can tell whether there were new ones.
    heard: u64,
    /// Counts the signs that it reads what we write.
    acknowledgements: u64,
}

impl Peer {
    pub fn new(quirks: Quirks) -> Self {
        Self { quirks, ..Self::default() }
    }

    pub fn presence(&self) -> Presence {
        self.presence
    }

    pub fn times_heard(&self) -> u64 {
        self.heard
    }

    pub fn acknowledgements(&self) -> u64 {
        self.acknowledgements
    }

    /// Notes a pong, which a peer sends only when it has read something.
    pub fn acknowledge(&mut self) {
        self.acknowledgements += 1;
    }

    /// Notes a sign of life.
    #[inline]
    pub fn hear(&mut self) {
        self.heard += 1;
        if self.presence == Presence::Unheard {
            self.presence = Presence::Heard;
        }
    }

    /// Notes whether a peer that has been heard will say goodbye.
    pub fn expect_goodbye(&mut self, is_expected: bool) {
        if self.presence != Presence::Left {
            self.presence = if is_expected { Presence::OwesGoodbye } else { Presence::Heard };
        }
    }

    pub fn leave(&mut self) {
        self.presence = Presence::Left;
    }

    pub fn may_have_missed_our_start(&self) -> bool {
        self.quirks.late_start && self.presence == Presence::Unheard
    }
}

/// Whether the peer waits for the rest of a batch of ours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OutgoingBatch {
    #[default]
    None,
    Open,
    /// Its last frame could not travel, so another must end it.
    LeftOpen,
}
