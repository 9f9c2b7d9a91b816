//! What differs between a link with one peer and a link on a broadcast.

mod many_peers;
mod one_peer;
mod rules;

pub(super) use rules::{Role, Topology};

use crate::port::Quirks;

pub(super) fn of(quirks: Quirks) -> &'static dyn Topology {
    if quirks.broadcast { &many_peers::ManyPeers } else { &one_peer::OnePeer }
}
