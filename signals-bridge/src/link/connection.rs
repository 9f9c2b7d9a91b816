//! What a link has learnt on one connection, and what it owes the peer there.

use std::mem;

use super::{
    backlog::Backlog, entry::Entry, greeting::Greeting, incoming_batch::IncomingBatch, offer::Offer,
};

/// Where the peer's frames go.
pub(super) enum Stage {
    /// They are kept, as mirrors are still being made and given their listeners.
    Handshake(Handshake),
    /// They are delivered.
    Running,
}

#[derive(Default)]
pub(super) struct Handshake {
    pub backlog: Backlog,
    /// What the new mirror needs of the peer's offer.
    pub wanted: Vec<Entry>,
    /// The states whose first value a new mirror waits for.
    pub missing_states: Vec<&'static str>,
    /// Counts the states' first values that have come, each of which is progress.
    pub steps: u64,
    /// Whether the peer asked for our offer when we had none.
    pub was_asked_in_vain: bool,
}

/// What a peer has told us by a `siginit` without names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Watching {
    /// It waits for a mirror of ours, and might export once it has that.
    SoFar,
    /// It runs, so it can export no more.
    ForGood,
}

pub(super) struct Connection {
    pub stage: Stage,
    /// What the peer exports, once it has said.
    pub offer: Option<Offer>,
    /// Set if the peer has said that it exports nothing.
    pub watching: Option<Watching>,
    pub greeting: Greeting,
    pub batch: IncomingBatch,
}

impl Connection {
    pub fn new(stage: Stage) -> Self {
        Self {
            stage,
            offer: None,
            watching: None,
            greeting: Greeting::default(),
            batch: IncomingBatch::default(),
        }
    }

    #[inline]
    pub fn is_running(&self) -> bool {
        matches!(self.stage, Stage::Running)
    }

    /// Stops waiting for the states that the peer does not offer, and for all of them if the offer
    /// does not fit.
    pub fn skip_unoffered_states(&mut self) {
        if let (Stage::Handshake(handshake), Some(offer)) = (&mut self.stage, &self.offer) {
            let fits = offer.check(&handshake.wanted).is_ok();
            handshake.missing_states.retain(|state| fits && offer.has(state));
        }
    }

    pub fn is_offered(&self, name: &str) -> bool {
        self.offer.as_ref().is_some_and(|offer| offer.has(name))
    }

    /// Answers a peer that asks for our offer when we have none, as soon as that cannot change.
    pub fn offer_nothing(&mut self) {
        match &mut self.stage {
            Stage::Handshake(handshake) => handshake.was_asked_in_vain = true,
            Stage::Running => self.greeting.offer(),
        }
    }

    /// Ends the handshake, and gives the frames that were kept during it.
    pub fn start_running(&mut self, has_exports: bool) -> Backlog {
        let Stage::Handshake(handshake) = mem::replace(&mut self.stage, Stage::Running) else {
            return Backlog::default();
        };
        if handshake.was_asked_in_vain && !has_exports {
            self.offer_nothing();
        }
        handshake.backlog
    }

    /// A handshake reads no further than it must, so the rest waits in the port.
    #[inline]
    pub fn wants_input(&self) -> bool {
        match &self.stage {
            Stage::Handshake(handshake) => {
                self.offer.is_none() || !handshake.missing_states.is_empty()
            }
            Stage::Running => true,
        }
    }
}
