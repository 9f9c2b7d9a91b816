//! What the protocol asks of either kind of port.

use std::task::Context;

use crate::{
    Error, Fault,
    session::{Peer, Setback},
};

/// The protocol's own frames that wait to be sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Due {
    pub start: bool,
    pub list: bool,
}

/// A frame after which a peer that keeps subscriptions by port alone has dropped too many.
pub enum Loss {
    /// Another channel has closed.
    Closed,
    /// Another channel has unsubscribed from a name that we listen to.
    Ours,
    /// We have unsubscribed from a name that another channel listens to.
    Theirs,
}

pub trait Rules: Send + Sync {
    /// Whether a frame with our own id may be one that we sent.
    fn may_echo(&self) -> bool;
    /// A frame has come. `is_last` says that it closes the only source that was left.
    fn heard(&mut self, peer: &mut Peer, is_last: bool);
    /// Decides what a start of an unknown version costs.
    fn check_version(&self, is_full: Result<bool, Error>) -> Result<bool, Setback>;
    /// An event has come whose name is not shared here.
    fn unknown_event(&self, name: &str) -> Result<(), Fault>;
    fn repair(&mut self, loss: Loss, due: &mut Due);
    fn poll_timers(&mut self, cx: &mut Context<'_>, due: &mut Due) -> Result<(), Error>;
}
