//! Who listens to what, here and on each port, and so where an event goes.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use super::{
    buffer::{Buffer, Event},
    frames::Frames,
};
use crate::{
    Fault, Limits,
    session::{Outbox, Tag},
};

/// Stands for a peer whose frames have no `source`. It may be any target.
pub const ANONYMOUS: &str = "";

#[derive(Default)]
pub struct Router {
    pub listening: BTreeSet<String>,
    pub buffer: Buffer,
    ports: BTreeMap<u64, Subscribers>,
    last_port: u64,
}

struct Subscribers {
    outbox: Arc<Outbox>,
    /// The sources that listen to each name.
    by_name: BTreeMap<String, BTreeSet<String>>,
    count: usize,
}

impl Subscribers {
    /// Queues `event` if someone on this port wants it.
    fn offer(&self, event: &Event) -> bool {
        let wants = |sources: &BTreeSet<String>| match &event.target {
            Some(target) => sources.contains(target) || sources.contains(ANONYMOUS),
            None => true,
        };
        let is_wanted =
            self.by_name.get(&*event.name).is_some_and(wants) && self.outbox.check_open().is_ok();
        if is_wanted {
            self.outbox.push(Tag::Event(event.name.clone()), &event.frame);
        }
        is_wanted
    }
}

impl Router {
    pub fn add_port(&mut self, outbox: Arc<Outbox>) -> u64 {
        self.last_port += 1;
        self.ports
            .insert(self.last_port, Subscribers { outbox, by_name: BTreeMap::new(), count: 0 });
        self.last_port
    }

    pub fn remove_port(&mut self, port: u64) {
        self.ports.remove(&port);
    }

    pub fn outboxes(&self) -> Vec<Arc<Outbox>> {
        self.ports.values().map(|port| port.outbox.clone()).collect()
    }

    pub fn has_subscriber(&self, name: &str) -> bool {
        self.ports.values().any(|port| port.by_name.contains_key(name))
    }

    /// Tells every port, if this is a change.
    pub fn set_listening(&mut self, name: &str, listens: bool, frames: &Frames) {
        let changed =
            if listens { self.listening.insert(name.into()) } else { self.listening.remove(name) };
        for port in self.ports.values().filter(|_| changed) {
            let (tag, frame) = frames.change(name, listens);
            port.outbox.push(tag, frame.as_bytes());
        }
    }

    /// Queues `event` on the ports that want it, or gives it back if none does.
    pub fn route(&self, event: Event) -> Option<Event> {
        (self.ports.values().filter(|port| port.offer(&event)).count() == 0).then_some(event)
    }

    pub fn subscribe(
        &mut self,
        port: u64,
        source: &str,
        names: Vec<String>,
        limits: &Limits,
    ) -> Vec<Fault> {
        let mut faults = self.buffer.expire(limits);
        let Some(port) = self.ports.get_mut(&port) else { return faults };
        let before = port.count;
        for name in names {
            if port.by_name.get(&name).is_some_and(|sources| sources.contains(source)) {
                continue;
            }
            if port.count >= limits.max_subscriptions {
                faults.push(Fault::TooManySubscriptions { limit: limits.max_subscriptions });
                break;
            }
            port.by_name.entry(name).or_default().insert(source.into());
            port.count += 1;
        }
        if port.count > before {
            self.buffer.flush(|event| port.offer(event));
        }
        faults
    }

    pub fn unsubscribe(&mut self, port: u64, source: &str, names: &[String]) {
        let Some(port) = self.ports.get_mut(&port) else { return };
        for name in names {
            let Some(sources) = port.by_name.get_mut(name) else { continue };
            port.count -= usize::from(sources.remove(source));
            if sources.is_empty() {
                port.by_name.remove(name);
            }
        }
    }

    pub fn forget(&mut self, port: u64, source: &str) {
        let Some(port) = self.ports.get_mut(&port) else { return };
        port.by_name.retain(|_, sources| {
            port.count -= usize::from(sources.remove(source));
            !sources.is_empty()
        });
    }
}
