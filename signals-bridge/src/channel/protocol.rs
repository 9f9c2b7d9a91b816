//! What a channel does with each frame of one port. No I/O happens here.

use std::{mem, sync::Arc, task::Context};

use super::{
    inner::Inner,
    peers::{self, Due, Loss, Rules},
    senders::Senders,
    sources::Sources,
    subscriptions::{ANONYMOUS, PortKey},
};
use crate::{
    Error, Fault,
    fault::printable,
    flavour::Flavour,
    lock,
    port::{PeerEvent, Quirks},
    session::{Dialect, Outbox, Peer, Protocol, Setback, Tag},
    wire::{
        self,
        channel::{Fields, Kind},
    },
};

const GREETING: Due = Due { start: true, list: true };

/// One port's part in a channel.
pub struct PortProtocol<F: Flavour> {
    pub key: PortKey,
    inner: Arc<Inner<F>>,
    rules: Box<dyn Rules>,
    sources: Sources,
    senders: Senders,
    due: Due,
}

impl<F: Flavour> PortProtocol<F> {
    pub fn new(inner: Arc<Inner<F>>, outbox: Arc<Outbox>, quirks: Quirks) -> Self {
        let key = lock(&inner.core.router).add_port(outbox.clone());
        let rules = peers::rules_for(quirks, outbox, &inner.core.limits);
        let sources = Sources::new(inner.core.limits.max_subscriptions);
        Self { key, inner, rules, sources, senders: Senders::default(), due: GREETING }
    }

    /// Acts on the timers that are up, and asks for another turn if that made a frame due.
    pub fn poll_timers(&mut self, cx: &mut Context<'_>) -> Result<(), Error> {
        let before = self.due;
        self.due.start |= self.sources.is_list_overdue(cx);
        self.rules.poll_timers(cx, &mut self.due)?;
        if self.due != before {
            cx.waker().wake_by_ref();
        }
        Ok(())
    }

    fn handle(&mut self, text: &str, peer: &mut Peer) -> Result<(), Setback> {
        let core = &self.inner.core;
        let sender = self.senders.next_sender.take();
        let fields: Fields<'_> = wire::parse_frame(text, &core.limits)?;
        let source = fields.source.as_deref().unwrap_or(ANONYMOUS);
        wire::check_name(source, &core.limits).map_err(Fault::malformed)?;
        if source == core.frames.id && self.rules.may_echo() {
            return Ok(());
        }
        let kind = fields.kind();
        let is_close = matches!(kind, Ok(Kind::Close));
        let is_last = is_close && !self.sources.has_other_than(source);
        peer.hear();
        self.rules.heard(peer, is_last);
        match sender {
            Some(sender) if is_close => drop(self.senders.remove(sender)),
            Some(sender) => self.senders.insert(sender, source, core.limits.max_subscriptions),
            None => {}
        }

        match kind? {
            Kind::Start => {
                let is_full = self.rules.check_version(fields.check_version())?;
                peer.dialect = if is_full { Dialect::Full } else { Dialect::Plain };
                self.sources.started(source);
                self.due.list = true;
            }
            Kind::Subscribe => {
                // A list is a channel's pong.
                if fields.is_list() {
                    peer.acknowledge();
                }
                self.subscribe(source, &fields)?;
            }
            Kind::Unsubscribe => self.unsubscribe(source, &fields)?,
            Kind::Data => self.deliver(&fields)?,
            Kind::Close => self.forget(source),
        }
        Ok(())
    }

    fn forget(&mut self, source: &str) {
        self.sources.remove(source);
        lock(&self.inner.core.router).subscriptions.remove_source(self.key, &source.into());
        self.rules.repair(Loss::Closed, &mut self.due);
    }

    fn subscribe(&mut self, source: &str, fields: &Fields<'_>) -> Result<(), Fault> {
        let core = &self.inner.core;
        let names = fields.names(&core.limits)?;
        if fields.is_list() {
            self.sources.listed(source);
        }
        let faults = lock(&core.router).subscribe(self.key, source, names, &core.limits);
        core.subscribers_changed.notify(usize::MAX);
        self.inner.report_all(&faults);
        Ok(())
    }

    fn unsubscribe(&mut self, source: &str, fields: &Fields<'_>) -> Result<(), Fault> {
        let names = fields.names(&self.inner.core.limits)?;
        let mut router = lock(&self.inner.core.router);
        router.unsubscribe(self.key, source, &names);
        if names.iter().any(|name| router.listening.contains(name)) {
            self.rules.repair(Loss::Ours, &mut self.due);
        }
        Ok(())
    }

    fn deliver(&self, fields: &Fields<'_>) -> Result<(), Fault> {
        let core = &self.inner.core;
        if fields.target.as_ref().is_some_and(|target| *target != core.frames.id) {
            return Ok(());
        }
        let name = fields.name()?;
        let is_shared = self.inner.deliver(&name, &fields.data(&core.limits)?)?;
        if is_shared { Ok(()) } else { self.rules.unknown_event(&name) }
    }
}

impl<F: Flavour> Protocol for PortProtocol<F> {
    fn receive(&mut self, text: &str, peer: &mut Peer) -> Result<(), Error> {
        self.handle(text, peer).or_else(|setback| setback.survive(self))
    }

    fn report(&mut self, fault: &Fault) {
        self.inner.report_all(std::slice::from_ref(fault));
    }

    fn peer_event(&mut self, sender: u128, event: PeerEvent, _: &Peer) {
        match event {
            PeerEvent::SentNextFrame => self.senders.next_sender = Some(sender),
            PeerEvent::Alive if self.senders.knows(sender) => {}
            // We never met this channel, or gave up on it.
            PeerEvent::Alive => self.resync(),
            PeerEvent::Lost => {
                let Some(source) = self.senders.remove(sender) else { return };
                self.forget(&source);
                let waiting_for =
                    format!("a sign of life from the channel `{}`", printable(source));
                let limit = self.inner.core.limits.stall_timeout;
                self.report(&Fault::Port(Error::timeout(waiting_for, limit)));
            }
        }
    }

    fn resync(&mut self) {
        // The frame that was announced may be among the lost.
        self.senders.next_sender = None;
        self.due = GREETING;
    }

    /// Any peer answers a start with its list, so those two serve as ping and pong.
    fn next_control(&mut self, peer: &mut Peer) -> Option<(Tag, String)> {
        let core = &self.inner.core;
        if mem::take(&mut self.due.start) | peer.ping.take() {
            Some((Tag::Presence, core.frames.start()))
        } else if mem::take(&mut self.due.list) | peer.pong.take() {
            let names: Box<_> = lock(&core.router).listening.iter().cloned().collect();
            let frame = core.frames.list(&names);
            Some((Tag::Subscribe(names), frame))
        } else {
            None
        }
    }

    fn dequeued(&mut self, tag: Tag, _: &str) {
        let Tag::Unsubscribe(names) = tag else { return };
        let subscriptions = &lock(&self.inner.core.router).subscriptions;
        if names.iter().any(|name| subscriptions.is_wanted_on(self.key, &name.as_str().into())) {
            self.rules.repair(Loss::Theirs, &mut self.due);
        }
    }

    fn goodbye(&mut self, _: &Peer) -> Option<(Tag, String)> {
        Some((Tag::Presence, self.inner.core.frames.close()))
    }

    fn input_ended(&mut self) {}
}

impl<F: Flavour> Drop for PortProtocol<F> {
    fn drop(&mut self) {
        lock(&self.inner.core.router).remove_port(self.key);
    }
}
