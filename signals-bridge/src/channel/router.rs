//! Queues each event on the ports that want it.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use super::{
    buffer::{Buffer, Event},
    subscriptions::{ANONYMOUS, PortKey, Subscriptions},
};
use crate::{
    Fault, Limits,
    session::{Outbox, Tag},
    wire::channel::Frames,
};

#[derive(Default)]
pub struct Router {
    /// The names that have a local listener.
    pub listening: BTreeSet<String>,
    pub buffer: Buffer,
    /// What the peers listen to.
    pub subscriptions: Subscriptions,
    outboxes: Outboxes,
    last_port: PortKey,
}

#[derive(Default)]
struct Outboxes {
    all: BTreeMap<PortKey, Arc<Outbox>>,
    /// Every port whose queue is long, and some whose queue has shrunk since.
    congested: BTreeSet<PortKey>,
}

impl Outboxes {
    /// Queues a frame, unless the port has closed.
    fn push(&mut self, port: PortKey, tag: Tag, frame: &[u8]) -> bool {
        let open = self.all.get(&port).filter(|outbox| outbox.check_open().is_ok());
        let Some(outbox) = open else { return false };
        outbox.push(tag, frame);
        if !outbox.has_room() {
            self.congested.insert(port);
        }
        true
    }

    fn push_event(&mut self, port: PortKey, event: &Event) -> bool {
        self.push(port, Tag::Event(event.name.clone()), &event.frame)
    }
}

impl Router {
    pub fn add_port(&mut self, outbox: Arc<Outbox>) -> PortKey {
        self.last_port += 1;
        self.outboxes.all.insert(self.last_port, outbox);
        self.last_port
    }

    pub fn remove_port(&mut self, port: PortKey) {
        self.outboxes.all.remove(&port);
        self.outboxes.congested.remove(&port);
        self.subscriptions.remove_port(port);
    }

    /// The queues that are long.
    pub fn congested(&mut self) -> Vec<Arc<Outbox>> {
        let Outboxes { all, congested } = &mut self.outboxes;
        congested.retain(|port| !all[port].has_room());
        congested.iter().map(|port| all[port].clone()).collect()
    }

    pub fn has_subscriber(&self, name: &str) -> bool {
        self.subscriptions.ports(&name.into()).next().is_some()
    }

    /// Tells every port, if this is a change.
    pub fn set_listening(&mut self, name: &str, listens: bool, frames: &Frames) {
        let changed =
            if listens { self.listening.insert(name.into()) } else { self.listening.remove(name) };
        if !changed {
            return;
        }
        let frame = if listens { frames.subscribe(name) } else { frames.unsubscribe(name) };
        for port in Vec::from_iter(self.outboxes.all.keys().copied()) {
            let names = Box::new([name.to_owned()]);
            let tag = if listens { Tag::Subscribe(names) } else { Tag::Unsubscribe(names) };
            self.outboxes.push(port, tag, frame.as_bytes());
        }
    }

    /// Queues `event` on the ports that want it, or gives it back if none does.
    pub fn route(&mut self, event: Event) -> Option<Event> {
        let mut is_taken = false;
        let push = |port| is_taken |= self.outboxes.push_event(port, &event);
        match &event.target {
            Some(id) => self.subscriptions.ports_of(id, &event.name).into_iter().for_each(push),
            None => self.subscriptions.ports(&event.name).for_each(push),
        }
        (!is_taken).then_some(event)
    }

    pub fn subscribe(
        &mut self,
        port: PortKey,
        source: &str,
        names: Vec<String>,
        limits: &Limits,
    ) -> Vec<Fault> {
        let mut faults = self.buffer.expire(limits);
        let (source, before) = (source.into(), self.subscriptions.count(port));
        for name in names.into_iter().map(Arc::from) {
            if self.subscriptions.count(port) < limits.max_subscriptions {
                self.subscriptions.insert(port, &source, &name);
            } else if !self.subscriptions.contains(port, &source, &name) {
                faults.push(Fault::TooManySubscriptions { limit: limits.max_subscriptions });
                break;
            }
        }
        if self.subscriptions.count(port) > before {
            self.flush_buffer(port);
        }
        faults
    }

    pub fn unsubscribe(&mut self, port: PortKey, source: &str, names: &[String]) {
        let source = source.into();
        for name in names {
            self.subscriptions.remove(port, &source, &name.as_str().into());
        }
    }

    /// Sends `port` the buffered events that it wants.
    fn flush_buffer(&mut self, port: PortKey) {
        let Self { buffer, subscriptions, outboxes, .. } = self;
        let anonymous = ANONYMOUS.into();
        buffer.flush(|event| {
            let listens = |source| subscriptions.contains(port, source, &event.name);
            let is_wanted = match &event.target {
                Some(target) => listens(target) || listens(&anonymous),
                None => subscriptions.is_wanted_on(port, &event.name),
            };
            is_wanted && outboxes.push_event(port, event)
        });
    }
}
