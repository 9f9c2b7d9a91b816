//! A link's instances as its task holds them. It is apart from `link/` because the flavours box it.
//!
//! Only `Link::instances` makes one, so a program that never calls that links none of their code.

use crate::{Fault, wire::link::Fields};

/// Starts a call on the answerer that has its name, or refuses it for the reason that none has.
pub type StartCall<'a, A> =
    &'a mut dyn FnMut(Result<(&'static str, &A), &str>) -> Result<(), Fault>;

/// What a link's task asks of its instances. `A` is its flavour's answerer.
pub trait InstanceHost<A> {
    /// Does what other tasks have left for this one.
    fn catch_up(&mut self, report: &dyn Fn(&Fault));

    /// The frames that follow belong to a new batch. A frame that comes alone is one.
    fn start_batch(&mut self);

    /// Answers a request for the instance `name`, now or in its turn.
    fn on_open(&self, request: u64, name: &str, fields: &Fields<'_>);

    /// The snapshots that were queued have left, so the next requests have their turn.
    fn on_snapshots_sent(&self);

    /// Whether this is the id of our request for an instance.
    fn is_awaited(&self, id: u64) -> bool;

    /// Whether that request is for a mirror which has outlived the last connection.
    fn is_asked_after_outage(&self, id: u64) -> bool;

    /// Handles the answer to a request for an instance.
    fn on_reply(&mut self, id: u64, fields: &Fields<'_>, report: &dyn Fn(&Fault));

    /// Handles a call of the instance `name`.
    fn on_call(&self, name: &str, call: &str, start: StartCall<'_, A>) -> Result<(), Fault>;

    /// Handles any other frame of it.
    fn on_frame(&mut self, name: &str, fields: &Fields<'_>, text: &str) -> Result<(), Fault>;

    /// Whether a frame of this signal would change a state or a list of a mirror.
    fn has_state(&self, name: &str, signal: &str) -> bool;

    /// Takes note that a frame was lost, which may have been a splice.
    fn doubt_lists(&mut self);

    /// The connection has ended. Mirrors live on, and the next peer knows of none of them.
    fn forget_peer(&mut self);

    /// The requests that a new connection starts with, for all that is mirrored or wanted.
    fn ask_again(&mut self, report: &dyn Fn(&Fault)) -> Vec<String>;

    /// Ends the mirrors, as nothing more will arrive for them.
    fn end_input(&mut self);
}
