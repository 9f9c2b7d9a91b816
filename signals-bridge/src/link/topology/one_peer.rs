//! A link with one peer. Either side may export, and each keeps watch on the other.

use super::rules::{Role, Topology};
use crate::{
    Error, Limits,
    fault::printable,
    link::{
        connection::{Connection, Watching},
        offer::Offer,
    },
    session::{Dialect, Heartbeat, Peer, Setback},
    wire::{
        self,
        link::{Control, Fields},
    },
};

pub struct OnePeer;

impl Topology for OnePeer {
    fn has_one_peer(&self) -> bool {
        true
    }

    fn last_request_id(&self) -> u64 {
        0
    }

    fn on_init(
        &self,
        fields: &Fields<'_>,
        limits: &Limits,
        role: Role,
        connection: &mut Connection,
        peer: &mut Peer,
    ) -> Result<Option<Offer>, Setback> {
        let is_full = wire::check_version(fields.version)?;
        let offer = Offer::read(fields, limits)?;
        let asks = fields.ask.is_true();
        if role.exports && (asks || !is_full && peer.may_have_missed_our_start()) {
            connection.greeting.offer();
        }
        peer.hear();
        if is_full {
            meet_full_peer(peer);
            if asks && !role.exports {
                connection.offer_nothing();
            }
            if offer.is_empty() {
                connection.watching = Some(if asks { Watching::SoFar } else { Watching::ForGood });
                return Ok(None);
            }
        }
        peer.heartbeat = if is_full { Heartbeat::Mutual } else { Heartbeat::Off };
        Ok(Some(offer))
    }

    fn on_ping(&self, _: Role, peer: &mut Peer) {
        on_heartbeat(peer);
        peer.pong.raise();
    }

    fn on_pong(&self, fields: &Fields<'_>, peer: &mut Peer) -> Result<(), Error> {
        on_heartbeat(peer);
        peer.acknowledge();
        fields
            .refusal
            .get::<String>()
            .map_or(Ok(()), |why| Err(Error::RefusedByPeer(printable(why))))
    }

    fn admits_emit(&self, _: &Connection) -> bool {
        true
    }

    fn admits_control(&self, _: &Control, _: &Connection, peer: &mut Peer) -> bool {
        peer.hear();
        true
    }

    fn replies_without_listeners(&self) -> bool {
        true
    }

    fn carries_splices(&self) -> bool {
        true
    }

    fn takes_controls(&self, peer: &Peer) -> bool {
        peer.dialect == Dialect::Full
    }

    fn says_goodbye(&self, _: Role, peer: &Peer) -> bool {
        self.takes_controls(peer)
    }
}

fn on_heartbeat(peer: &mut Peer) {
    meet_full_peer(peer);
    peer.hear();
    peer.expect_goodbye(true);
}

fn meet_full_peer(peer: &mut Peer) {
    if peer.dialect == Dialect::Plain {
        (peer.dialect, peer.heartbeat) = (Dialect::Full, Heartbeat::Mutual);
        // The first pong is our promise to say goodbye.
        peer.pong.raise();
    }
}
