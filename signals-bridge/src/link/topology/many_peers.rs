//! A link on a broadcast, with one owner and any number of mirrors that come and go.
//!
//! Every frame reaches everybody, so only those that an owner sends count as signs of life.

use super::rules::{Role, Topology};
use crate::{
    Error, Fault, Limits,
    link::{connection::Connection, offer::Offer},
    random::random_bits,
    session::{Heartbeat, Peer, Setback},
    wire::{
        self,
        link::{Control, Fields},
    },
};

pub struct ManyPeers;

impl Topology for ManyPeers {
    fn has_one_peer(&self) -> bool {
        false
    }

    /// Replies to the owner before a restart may still arrive, and must not match.
    fn last_request_id(&self) -> u64 {
        random_bits() % (1 << 48)
    }

    fn on_init(
        &self,
        fields: &Fields<'_>,
        limits: &Limits,
        role: Role,
        connection: &mut Connection,
        peer: &mut Peer,
    ) -> Result<Option<Offer>, Setback> {
        let only_serves = connection.is_running() && !role.mirrors;
        let asks = fields.ask.is_true();
        let is_full = match wire::check_version(fields.version) {
            // One stranger must not end a broadcast for everybody. Our answer shows it the cause.
            Err(error) if only_serves || asks => {
                if asks && role.exports {
                    connection.greeting.offer();
                }
                return Err(Fault::Port(error).into());
            }
            is_full => is_full?,
        };
        let offer = Offer::read(fields, limits)?;
        if role.exports && (asks || !is_full && peer.may_have_missed_our_start()) {
            connection.greeting.offer();
        }
        // One that offers nothing is a fellow mirror.
        if only_serves || offer.is_empty() {
            return Ok(None);
        }
        peer.hear();
        peer.heartbeat = if is_full { Heartbeat::OneWay } else { Heartbeat::Off };
        Ok(Some(offer))
    }

    /// Only the owner answers, so that mirrors cannot mistake each other for it.
    fn on_ping(&self, role: Role, peer: &mut Peer) {
        if role.exports {
            peer.pong.raise();
        }
    }

    /// One stranger must not end a broadcast for everybody, so a refusal is ignored.
    fn on_pong(&self, _: &Fields<'_>, peer: &mut Peer) -> Result<(), Error> {
        peer.hear();
        Ok(())
    }

    /// A late joiner starts at the handshake that it has asked for.
    fn admits_emit(&self, connection: &Connection) -> bool {
        connection.offer.is_some()
    }

    /// An owner has no offer, and takes its mirrors' replies. It outlives any that says goodbye.
    fn admits_control(&self, control: &Control, connection: &Connection, _: &mut Peer) -> bool {
        connection.offer.is_some() || connection.is_running() && !matches!(control, Control::Bye)
    }

    /// The first reply wins, so it is left to those who listen to the signal.
    fn replies_without_listeners(&self) -> bool {
        false
    }

    fn carries_splices(&self) -> bool {
        false
    }

    /// A mirror that was there before the owner need never have been heard.
    fn takes_controls(&self, _: &Peer) -> bool {
        true
    }

    fn says_goodbye(&self, role: Role, _: &Peer) -> bool {
        role.exports
    }
}
