//! Which channel is behind each peer of a port that tells its peers apart.

use std::collections::HashMap;

#[derive(Default)]
pub struct Senders {
    /// The peer that sent the next frame, if the port has said so.
    pub next_sender: Option<u128>,
    sources: HashMap<u128, String>,
    peers: HashMap<String, u128>,
}

impl Senders {
    pub fn knows(&self, peer: u128) -> bool {
        self.sources.contains_key(&peer)
    }

    /// A channel may restart under the same id, and must not be lost with its earlier peer.
    pub fn insert(&mut self, peer: u128, source: &str, limit: usize) {
        if !self.knows(peer) {
            if let Some(earlier) = self.peers.remove(source) {
                self.sources.remove(&earlier);
            }
            if self.sources.len() < limit {
                self.sources.insert(peer, source.into());
                self.peers.insert(source.into(), peer);
            }
        }
    }

    pub fn remove(&mut self, peer: u128) -> Option<String> {
        let source = self.sources.remove(&peer)?;
        self.peers.remove(&source);
        Some(source)
    }
}
