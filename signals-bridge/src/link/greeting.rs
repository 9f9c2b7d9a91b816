//! The frames that tell a peer what we export. They go ahead of the outgoing queue.

use std::{collections::VecDeque, mem};

use super::{endpoint::Endpoint, exports::Exports};
use crate::{flavour::Flavour, wire::link as frames};

/// Which `siginit` we owe. Each variant does the work of those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Init {
    #[default]
    None,
    Offering,
    Asking,
}

#[derive(Default)]
pub(super) struct Greeting {
    init: Init,
    is_gone_due: bool,
    /// The rest of a series of frames that is going out.
    frames: VecDeque<String>,
}

impl Greeting {
    /// Owes the peer our names and the values of our states.
    pub fn offer(&mut self) {
        self.init = self.init.max(Init::Offering);
    }

    /// Owes the same, and asks for the peer's.
    pub fn ask(&mut self) {
        self.init = Init::Asking;
    }

    /// Owes the peer the names of the structs that were dropped.
    pub fn announce_gone(&mut self) {
        self.is_gone_due = true;
    }

    /// Owes the peer these frames too.
    pub fn send(&mut self, frames: Vec<String>) {
        self.frames.extend(frames);
    }

    /// The next frame of the series that is going out, or of a handshake that is owed.
    pub fn next_frame<F: Flavour>(&mut self, endpoint: &mut Endpoint<F>) -> Option<String> {
        if self.frames.is_empty() && self.init != Init::None {
            let asks = mem::take(&mut self.init) == Init::Asking;
            let init = endpoint.exports.init_frame(asks, endpoint.handle.0.matching.get());
            self.frames.push_back(frames::with_splices(init, &endpoint.spliced_lists));
            for state in endpoint.exports.current_states(&endpoint.limits) {
                self.frames.extend(state.inspect_err(|fault| endpoint.report(fault)));
            }
            self.announce_gone();
        }
        self.frames.pop_front()
    }

    /// Starts the series of `gone` frames, if it is owed.
    pub fn first_gone_frame<F: Flavour>(&mut self, exports: &Exports<F>) -> Option<String> {
        if mem::take(&mut self.is_gone_due) {
            self.frames.extend(exports.gone_frames());
        }
        self.frames.pop_front()
    }
}
