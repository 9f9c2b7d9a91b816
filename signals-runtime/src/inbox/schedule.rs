//! When the calls of debounced and throttled listeners are due.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::ticket::{ListenerId, Serial, Ticket};

/// The due time of a call that was due when it was queued, whatever a racing reading says.
pub(super) const AT_ONCE: Duration = Duration::ZERO;

/// How a timed listener's calls are held back.
#[derive(Clone, Copy)]
pub(crate) enum Rate {
    Debounced { wait: Duration },
    Throttled { period: Duration },
}

struct Entry {
    rate: Rate,
    /// When a throttled listener's period ends.
    period_end: Duration,
    /// Whether a drain took a call that has not begun. The next period starts when it does.
    has_taken_call: bool,
    call: Option<Call>,
}

#[derive(Clone, Copy)]
struct Call {
    serial: Serial,
    due: Duration,
}

/// The timed listeners, each with at most one call that no drain has taken.
#[derive(Default)]
pub(super) struct Schedule {
    entries: BTreeMap<ListenerId, Entry>,
    by_due: BTreeSet<(Duration, ListenerId)>,
}

impl Schedule {
    #[inline]
    pub(super) fn add(&mut self, listener: ListenerId, rate: Rate) {
        let entry = Entry { rate, period_end: AT_ONCE, has_taken_call: false, call: None };
        self.entries.insert(listener, entry);
    }

    /// Forgets a listener and its call.
    #[inline]
    pub(super) fn remove(&mut self, listener: ListenerId) {
        if let Some(Entry { call: Some(call), .. }) = self.entries.remove(&listener) {
            self.by_due.remove(&(call.due, listener));
        }
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.by_due.is_empty()
    }

    pub(super) fn earliest(&self) -> Option<Duration> {
        self.by_due.first().map(|(due, _)| *due)
    }

    pub(super) fn has_call(&self, listener: ListenerId) -> bool {
        self.entries.get(&listener).is_some_and(|entry| entry.call.is_some())
    }

    /// Makes this the listener's call, and returns when it is due.
    #[inline]
    pub(super) fn put(&mut self, ticket: Ticket, now: Duration) -> Option<Duration> {
        let Ticket { serial, listener } = ticket;
        let entry = self.entries.get_mut(&listener)?;
        let due = match entry.rate {
            // Of two racing emits, the one that comes second may have read the clock first.
            Rate::Debounced { wait } => {
                now.saturating_add(wait).max(entry.call.map_or(AT_ONCE, |call| call.due))
            }
            Rate::Throttled { .. } if entry.has_taken_call => Duration::MAX,
            Rate::Throttled { .. } => entry.period_end,
        };
        let due = if due <= now { AT_ONCE } else { due };
        if let Some(replaced) = entry.call.replace(Call { serial, due }) {
            self.by_due.remove(&(replaced.due, listener));
        }
        self.by_due.insert((due, listener));
        Some(due)
    }

    /// Takes the earliest call, if it is due by `limit`.
    #[inline]
    pub(super) fn take_due(&mut self, limit: Duration) -> Option<Ticket> {
        self.earliest().filter(|due| *due <= limit)?;
        let (_, listener) = self.by_due.pop_first()?;
        let entry = self.entries.get_mut(&listener)?;
        entry.has_taken_call = true;
        Some(Ticket { serial: entry.call.take()?.serial, listener })
    }

    /// Notes that a throttled listener's taken call began at `start`, or else was replaced.
    /// Returns when its next call is due, if it has one.
    #[inline]
    pub(super) fn end_taken_call(
        &mut self,
        listener: ListenerId,
        start: Option<Duration>,
    ) -> Option<Duration> {
        let entry = self.entries.get_mut(&listener)?;
        let Rate::Throttled { period } = entry.rate else { return None };
        entry.has_taken_call = false;
        if let Some(start) = start {
            entry.period_end = start.saturating_add(period);
        }
        let serial = entry.call?.serial;
        self.put(Ticket { serial, listener }, start.unwrap_or_default())
    }
}
