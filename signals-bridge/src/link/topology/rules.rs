//! The questions that one peer and many peers answer differently.

use std::panic::RefUnwindSafe;

use crate::{
    Error, Limits,
    link::{connection::Connection, offer::Offer},
    session::{Peer, Setback},
    wire::link::{Control, Fields},
};

/// What our side of the link has.
#[derive(Clone, Copy)]
pub struct Role {
    pub exports: bool,
    pub mirrors: bool,
}

pub(in crate::link) trait Topology: Sync + RefUnwindSafe {
    fn has_one_peer(&self) -> bool;

    /// The number that the ids of requests start after.
    fn last_request_id(&self) -> u64;

    /// Handles a `siginit`, and gives its offer if that is one for our mirrors.
    fn on_init(
        &self,
        fields: &Fields<'_>,
        limits: &Limits,
        role: Role,
        connection: &mut Connection,
        peer: &mut Peer,
    ) -> Result<Option<Offer>, Setback>;

    fn on_ping(&self, role: Role, peer: &mut Peer);

    /// Fails if the pong says that we are refused.
    fn on_pong(&self, fields: &Fields<'_>, peer: &mut Peer) -> Result<(), Error>;

    /// Whether an emit is meant for us.
    fn admits_emit(&self, connection: &Connection) -> bool;

    /// Whether a `link` frame other than a heartbeat is meant for us. Notes a sign of life in it.
    fn admits_control(&self, control: &Control, connection: &Connection, peer: &mut Peer) -> bool;

    /// Whether to answer a request that no listener has heard.
    fn replies_without_listeners(&self) -> bool;

    /// Whether a list may travel as splices, which every peer would have to take.
    fn carries_splices(&self) -> bool;

    /// Whether `link` frames may be sent.
    fn takes_controls(&self, peer: &Peer) -> bool;

    fn says_goodbye(&self, role: Role, peer: &Peer) -> bool;
}
