//! Events that wait for a subscriber.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use crate::{Fault, Limits, timer::Stopwatch};

pub struct Event {
    pub name: Arc<str>,
    pub target: Option<Arc<str>>,
    pub frame: Vec<u8>,
}

/// Oldest first, each with the time that it was emitted.
#[derive(Default)]
pub struct Buffer {
    events: VecDeque<(Stopwatch, Event)>,
    bytes: usize,
}

impl Buffer {
    /// Keeps `event`, and gives a fault for each older one that had to make room.
    pub fn push(&mut self, event: Event, limits: &Limits) -> Vec<Fault> {
        self.bytes += event.frame.len();
        self.events.push_back((Stopwatch::start(), event));
        let mut faults = self.expire(limits);
        while self.events.len() > limits.max_buffered_events
            || self.bytes > limits.max_buffered_bytes
        {
            faults.extend(self.pop().map(|name| Fault::BufferFull { name }));
        }
        faults
    }

    pub fn is_empty(&self) -> bool {
        self.events.is_empty()
    }

    pub fn expire(&mut self, limits: &Limits) -> Vec<Fault> {
        let mut faults = Vec::new();
        while self.next_expiry(limits).is_some_and(|left| left.is_zero()) {
            faults.extend(self.pop().map(|name| Fault::Expired { name }));
        }
        faults
    }

    pub fn expire_all(&mut self) -> Vec<Fault> {
        std::iter::from_fn(|| self.pop()).map(|name| Fault::Expired { name }).collect()
    }

    pub fn next_expiry(&self, limits: &Limits) -> Option<Duration> {
        self.events.front().map(|(since, _)| limits.buffer_timeout.saturating_sub(since.elapsed()))
    }

    /// Offers each event in order, and forgets those that were taken.
    pub fn flush(&mut self, mut take: impl FnMut(&Event) -> bool) {
        self.events.retain(|(_, event)| !take(event));
        self.bytes = self.events.iter().map(|(_, event)| event.frame.len()).sum();
    }

    fn pop(&mut self) -> Option<String> {
        let (_, event) = self.events.pop_front()?;
        self.bytes -= event.frame.len();
        Some(event.name.to_string())
    }
}
