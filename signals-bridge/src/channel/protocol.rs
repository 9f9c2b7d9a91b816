//! What a channel does with each frame of one port. No I/O happens here.

use std::{collections::BTreeSet, mem, sync::Arc};

use super::{frames::Fields, hub::Hub, peers::Peers, router::ANONYMOUS};
use crate::{
    Error, Fault,
    fault::printable,
    flavour::Flavour,
    lock,
    port::PeerEvent,
    session::{Dialect, Heartbeat, Outbox, Peer, Protocol, Setback, Tag},
    wire,
};

/// One port's part in a channel.
pub struct Member<F: Flavour> {
    hub: Arc<Hub<F>>,
    key: u64,
    start_due: bool,
    list_due: bool,
    /// Sources that have started and not yet sent their list: they may have missed our start.
    pub unlisted: BTreeSet<String>,
    /// Sources whose list came or was asked for again.
    settled: BTreeSet<String>,
    peers: Peers,
}

impl<F: Flavour> Member<F> {
    pub fn new(hub: Arc<Hub<F>>, outbox: Arc<Outbox>) -> Self {
        let key = lock(&hub.core.router).add_port(outbox);
        let (unlisted, settled, peers) = Default::default();
        Self { hub, key, start_due: true, list_due: true, unlisted, settled, peers }
    }

    /// Starts again for the sources that never listed their subscriptions.
    pub fn ask_unlisted(&mut self) {
        self.start_due |= !self.unlisted.is_empty();
        self.settled.append(&mut self.unlisted);
    }

    fn has_room_for_source(&self) -> bool {
        self.unlisted.len() + self.settled.len() < self.hub.core.limits.max_subscriptions
    }

    fn forget(&mut self, source: &str, peer: &Peer) {
        self.unlisted.remove(source);
        self.settled.remove(source);
        lock(&self.hub.core.router).forget(self.key, source);
        // Plain peers keep subscriptions by port, and have just forgotten ours too.
        self.list_due |= peer.quirks.broadcast;
    }

    fn handle(&mut self, text: &str, peer: &mut Peer) -> Result<(), Setback> {
        let limits = &self.hub.core.limits;
        let sender = self.peers.next_sender.take();
        let fields: Fields<'_> = wire::parse_frame(text, limits)?;
        let source = fields.source.as_deref().unwrap_or(ANONYMOUS);
        wire::check_name(source, limits).map_err(Fault::malformed)?;
        if peer.quirks.broadcast && source == self.hub.core.frames.id {
            return Ok(());
        }
        peer.hear();
        match sender {
            Some(sender) if fields.kind == "closeEvent" => drop(self.peers.remove(sender)),
            Some(sender) => self.peers.insert(sender, source, limits.max_subscriptions),
            None => {}
        }
        // On a broadcast, peers come and go as they please.
        let has_others = || self.settled.iter().chain(&self.unlisted).any(|other| other != source);
        let is_present = !peer.quirks.broadcast && (fields.kind != "closeEvent" || has_others());
        peer.heartbeat = if is_present { Heartbeat::Mutual } else { Heartbeat::Off };
        peer.expect_goodbye(is_present);

        let name = fields.name.map_or("null", |name| name.get());
        let bad_name =
            |cause| Fault::malformed(format_args!("`name` of `{}`: {cause}", fields.kind));
        match &*fields.kind {
            "startEvent" => {
                match wire::check_version(fields.version) {
                    // One stranger must not end a broadcast for everybody.
                    Err(error) if peer.quirks.broadcast => return Err(Fault::Port(error).into()),
                    is_full => peer.dialect = if is_full? { Dialect::Full } else { Dialect::Plain },
                }
                self.list_due = true;
                if !self.settled.contains(source) && self.has_room_for_source() {
                    self.unlisted.insert(source.into());
                }
            }
            "subscribeEvent" => {
                let names = wire::names(name, limits).map_err(bad_name)?;
                if name.starts_with('[')
                    && (self.unlisted.remove(source) || self.has_room_for_source())
                {
                    self.settled.insert(source.into());
                }
                let faults = lock(&self.hub.core.router).subscribe(self.key, source, names, limits);
                self.hub.core.subscribers_changed.notify(usize::MAX);
                self.hub.report_all(&faults);
            }
            "unsubscribeEvent" => {
                let names = wire::names(name, limits).map_err(bad_name)?;
                lock(&self.hub.core.router).unsubscribe(self.key, source, &names);
            }
            "closeEvent" => self.forget(source, peer),
            "dataEvent"
                if fields.target.as_ref().is_some_and(|id| *id != self.hub.core.frames.id) => {}
            "dataEvent" => {
                let name: String =
                    serde_json::from_str(name).map_err(|error| bad_name(wire::cause(&error)))?;
                let data = wire::payload(fields.data, fields.exact, limits)?;
                // On a broadcast, the events that others asked for pass by too.
                if !self.hub.deliver(&name, data.as_deref().unwrap_or("null"))?
                    && !peer.quirks.broadcast
                {
                    return Err(Fault::UnknownSignal { name: printable(name) }.into());
                }
            }
            kind => return Err(Fault::malformed(format_args!("unknown `type` `{kind}`")).into()),
        }
        Ok(())
    }
}

impl<F: Flavour> Protocol for Member<F> {
    fn receive(&mut self, text: &str, peer: &mut Peer) -> Result<(), Error> {
        self.handle(text, peer).or_else(|setback| setback.survive(self))
    }

    fn report(&mut self, fault: &Fault) {
        self.hub.report_all(std::slice::from_ref(fault));
    }

    fn peer_event(&mut self, sender: u128, event: PeerEvent, peer: &Peer) {
        match event {
            PeerEvent::SentNextFrame => self.peers.next_sender = Some(sender),
            PeerEvent::Alive if self.peers.knows(sender) => {}
            // We never met this channel, or gave up on it.
            PeerEvent::Alive => self.resync(),
            PeerEvent::Lost => {
                let Some(source) = self.peers.remove(sender) else { return };
                self.forget(&source, peer);
                let waiting_for =
                    format!("a sign of life from the channel `{}`", printable(source));
                let limit = self.hub.core.limits.stall_timeout;
                self.report(&Fault::Port(Error::timeout(waiting_for, limit)));
            }
        }
    }

    fn resync(&mut self) {
        // The frame that was announced may be among the lost.
        self.peers.next_sender = None;
        (self.start_due, self.list_due) = (true, true);
    }

    /// Any peer answers a start with its list, so those two serve as ping and pong.
    fn next_control(&mut self, peer: &mut Peer) -> Option<(Tag, String)> {
        if mem::take(&mut self.start_due) | peer.ping.take() {
            Some(self.hub.core.frames.start())
        } else if mem::take(&mut self.list_due) | peer.pong.take() {
            Some(
                self.hub
                    .core
                    .frames
                    .list(lock(&self.hub.core.router).listening.iter().cloned().collect()),
            )
        } else {
            None
        }
    }

    fn dequeued(&mut self, _: Tag, _: &str) {}

    fn goodbye(&mut self, _: &Peer) -> Option<(Tag, String)> {
        Some(self.hub.core.frames.close())
    }

    fn input_ended(&mut self) {}
}

impl<F: Flavour> Drop for Member<F> {
    fn drop(&mut self) {
        lock(&self.hub.core.router).remove_port(self.key);
    }
}
