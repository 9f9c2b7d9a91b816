//! The listener list: the one core under signals, states and buses.
//!
//! No user code runs under its lock. An emit pins the entries and lets go of the
//! lock, and whatever a change removes is dropped after the lock is released.

use std::ops::{Deref, DerefMut};
use std::panic::{self, AssertUnwindSafe};
use std::thread;

use super::annex::Annex;
use super::connection::{Connection, Link};
use super::entries::{Entries, Entry, Pin};
use super::primitives::{Guard, Lazy, Lock, Ptr, Word};
use super::roster::Roster;
use super::slot::Listener;
use crate::order::{OrderError, Rules};
use crate::seats::Key;
use crate::shape::{Args, Relay, Shape};

pub(crate) struct List<S: Shape> {
    /// Zero while there are no listeners, so that an emit can tell without the lock.
    occupied: Word,
    closed: Word,
    /// The length at which expired listeners are next looked for. Guarded by the lock.
    sweep_at: Word,
    annex: Lazy<Ptr<Annex>>,
    roster: Lock<Roster<S>>,
}

const FIRST_SWEEP: u32 = 8;

impl<S: Shape> List<S> {
    pub(crate) fn new() -> Self {
        Self {
            occupied: Word::new(0),
            closed: Word::new(0),
            sweep_at: Word::new(FIRST_SWEEP),
            annex: Lazy::new(),
            roster: Lock::new(Roster::new()),
        }
    }

    #[inline]
    pub(crate) fn roster(&self) -> Guard<'_, Roster<S>> {
        self.roster.lock()
    }

    #[inline]
    pub(crate) fn is_occupied(&self) -> bool {
        self.occupied.get() != 0
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.closed.get() != 0
    }

    #[inline]
    pub(crate) fn has_listeners(&self) -> bool {
        self.is_occupied() && self.annex.get().is_none_or(|annex| annex.count() != 0)
    }

    pub(crate) fn len(&self) -> usize {
        let roster = self.roster();
        self.annex.get().map_or(roster.len(), |annex| annex.count())
    }

    pub(crate) fn annex(&self) -> &Ptr<Annex> {
        // Under the lock, so that the annex starts from the true count.
        let roster = self.roster();
        self.annex.get_or_init(|| Ptr::new(Annex::new(roster.len())))
    }

    /// Calls listeners until one's reply stops the emit.
    #[inline(never)]
    pub(crate) fn emit(&self, mut args: Args<S>) -> S::Reply
    where
        S::Reply: Relay,
    {
        if self.is_audible() {
            let pin = Pin::new(self);
            for listener in listeners(&pin) {
                if let Some(reply) = listener.call(S::reborrow(&mut args))
                    && reply.stops()
                {
                    return reply;
                }
            }
        }
        Relay::PASS
    }

    pub(crate) fn collect(&self, mut args: Args<S>) -> Vec<S::Reply> {
        self.gather(|listener| listener.call(S::reborrow(&mut args)))
    }

    pub(crate) fn emit_isolated(&self, mut args: Args<S>) -> Vec<thread::Result<S::Reply>> {
        self.gather(|listener| {
            let call = || listener.call(S::reborrow(&mut args));
            panic::catch_unwind(AssertUnwindSafe(call)).transpose()
        })
    }

    fn gather<T>(&self, call: impl FnMut(&dyn Listener<S>) -> Option<T>) -> Vec<T> {
        if !self.is_audible() {
            return Vec::new();
        }
        listeners(&Pin::new(self)).filter_map(call).collect()
    }

    #[inline]
    fn is_audible(&self) -> bool {
        self.annex.get().is_none_or(|annex| self.consult(annex))
    }

    #[cold]
    fn consult(&self, annex: &Annex) -> bool {
        if annex.take_severed() {
            self.sweep();
        }
        !annex.is_muted()
    }

    /// Adds the listener that `build` makes for its key. A closed list drops it at once.
    ///
    /// `build` may run under the lock, but is never dropped there.
    #[inline]
    pub(crate) fn insert(
        &self,
        rules: Option<Rules>,
        build: impl FnOnce(Key) -> (Entry<S>, Connection),
    ) -> Result<Connection, OrderError> {
        let mut roster = self.roster();
        // An expired listener must not hold on to an id, or pile up in a silent list.
        if roster.len() >= self.sweep_at.get() as usize || self.may_clash(&roster, &rules) {
            drop(roster);
            self.sweep();
            roster = self.roster();
        }
        if self.is_closed() {
            drop(roster);
            let (entry, connection) = build(Key::NONE);
            drop(entry);
            return Ok(connection);
        }
        let (key, place) = roster.reserve(rules)?;
        let (entry, connection) = build(key);
        roster.insert(key, place, entry);
        self.publish(roster, 1);
        Ok(connection)
    }

    #[inline]
    fn may_clash(&self, roster: &Roster<S>, rules: &Option<Rules>) -> bool {
        rules.as_ref().is_some_and(|rules| {
            roster.has_id(rules) || self.annex.get().is_some_and(|annex| annex.take_severed())
        })
    }

    /// Removes the listeners that can never be called again.
    #[cold]
    fn sweep(&self) {
        let mut removed = Entries::new();
        let mut roster = self.roster();
        let mut disconnected = 0;
        let expired: Vec<(u32, usize)> = roster
            .seated()
            .filter(|(_, listener)| listener.is_expired())
            .inspect(|(_, listener)| disconnected += i32::from(listener.status().disconnect()))
            .map(|(position, listener)| (listener.status().seat, position))
            .collect();
        for (seat, position) in expired {
            removed.items.extend(roster.remove(seat, position));
        }
        roster.tidy();
        self.sweep_at.set(FIRST_SWEEP.max(2 * roster.len() as u32));
        self.publish(roster, -disconnected);
    }

    pub(crate) fn disconnect_all(&self) {
        let mut roster = self.roster();
        roster.seated().for_each(|(_, listener)| listener.revoke());
        let disconnected = disconnect_each(&roster);
        let _removed = roster.clear();
        self.sweep_at.set(FIRST_SWEEP);
        self.publish(roster, -disconnected);
    }

    /// Ends the list with its owner. An emit in flight keeps the memory, but calls nobody else.
    pub(crate) fn close(&self) {
        let mut roster = self.roster();
        self.closed.set(1);
        self.occupied.set(0);
        let disconnected = disconnect_each(&roster);
        let _removed = roster.clear();
        let annex = self.annex.get().inspect(|annex| annex.add(-disconnected));
        drop(roster);
        if let Some(annex) = annex {
            annex.close();
        }
    }

    /// Ends a change: releases the lock, then tells whoever watches the count.
    #[inline]
    fn publish(&self, roster: impl DerefMut<Target = Roster<S>>, change: i32) {
        self.occupied.set(u32::from(roster.len() != 0));
        if let Some(annex) = self.annex.get() {
            annex.add(change);
            drop(roster);
            annex.announce();
        }
    }
}

#[inline]
fn listeners<'a, S: Shape + 'a>(
    pin: &'a impl Deref<Target = Entries<S>>,
) -> impl Iterator<Item = &'a dyn Listener<S>> {
    let entries: &Entries<S> = pin;
    entries.items.iter().filter_map(|entry| entries.resolve(entry))
}

/// Returns how many were still connected.
fn disconnect_each<S: Shape>(roster: &Roster<S>) -> i32 {
    roster.seated().map(|(_, listener)| i32::from(listener.status().disconnect())).sum()
}

impl<S: Shape> Link for List<S> {
    fn disconnect(&self, key: Key) {
        let mut roster = self.roster();
        let Some(position) = roster.position(key) else { return };
        if let Some(listener) = roster.listener(position) {
            listener.status().disconnect();
        }
        let _removed = roster.remove(key.seat, position);
        roster.tidy();
        self.publish(roster, -1);
    }

    fn is_connected(&self, key: Key) -> bool {
        self.roster().position(key).is_some()
    }

    fn add_mutes(&self, key: Key, count: i32) {
        let roster = self.roster();
        if let Some(listener) = roster.position(key).and_then(|at| roster.listener(at)) {
            listener.status().add_mutes(count);
        }
    }
}
