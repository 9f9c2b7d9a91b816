//! What a link has learnt on one connection, and what it owes the peer there.

use std::mem;

use super::{backlog::Backlog, greeting::Greeting, offer::Offer};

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
    /// The states whose first value a new mirror waits for.
    pub missing_states: Vec<&'static str>,
}

pub(super) struct Connection {
    pub stage: Stage,
    /// What the peer exports, once it has said.
    pub offer: Option<Offer>,
    pub greeting: Greeting,
}

impl Connection {
    pub fn new(stage: Stage) -> Self {
        Self { stage, offer: None, greeting: Greeting::default() }
    }

    #[inline]
    pub fn is_running(&self) -> bool {
        matches!(self.stage, Stage::Running)
    }

    /// Ends the handshake, and gives the frames that were kept during it.
    pub fn start_running(&mut self) -> Backlog {
        match mem::replace(&mut self.stage, Stage::Running) {
            Stage::Handshake(handshake) => handshake.backlog,
            Stage::Running => Backlog::default(),
        }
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
