//! The listener list: the one core under signals, states and buses.
//!
//! No user code runs under its lock. An emit does not hold it, and whatever a change removes is
//! dropped after it is released.

use super::annex::Annex;
use super::connection::{Connection, Link};
use super::entry::Entry;
use super::lane::{Entries, Lane};
use super::primitives::{Guard, Lazy, Lock, Pinned, Ptr, Word};
use super::roster::{Place, Roster};
use crate::order::{OrderError, Rules};
use crate::seats::Key;
use crate::shape::Shape;
use crate::unwind::DropEach;

pub(crate) struct List<S: Shape> {
    /// One of the values in [`gate`]. Written under the lock, and read without it.
    gate: Word,
    closed: Word,
    pub(super) lanes: Lane<S>,
    annex: Lazy<Ptr<Annex>>,
    roster: Lock<Roster<S>>,
}

/// What an emit will find, so that one test sends it the shortest way.
pub(super) mod gate {
    pub(crate) const EMPTY: u32 = 0;
    /// One entry in the first lane, and no annex.
    pub(crate) const ONE: u32 = 1;
    /// Several entries in the first lane, and no annex.
    pub(crate) const MANY: u32 = 2;
    pub(crate) const GENERAL: u32 = 3;
}

type Locked<'a, S> = Guard<'a, Roster<S>>;

impl<S: Shape> List<S> {
    pub(crate) fn new() -> Self {
        Self {
            gate: Word::new(gate::EMPTY),
            closed: Word::new(0),
            lanes: Lane::new(0),
            annex: Lazy::new(),
            roster: Lock::new(Roster::new()),
        }
    }

    #[inline]
    fn roster(&self) -> Locked<'_, S> {
        self.roster.lock()
    }

    /// Locks the roster, and gives it its entries back.
    #[inline]
    fn edit(&self) -> Locked<'_, S> {
        let mut roster = self.roster();
        roster.reclaim(&self.lanes);
        roster
    }

    #[inline]
    pub(crate) fn is_occupied(&self) -> bool {
        self.gate() != gate::EMPTY
    }

    #[inline]
    pub(super) fn gate(&self) -> u32 {
        self.gate.get()
    }

    /// Sends emits the general way, until one of them finds a shorter.
    #[inline]
    fn reset_gate(&self, roster: &Roster<S>) {
        self.gate.set(if roster.len() == 0 { gate::EMPTY } else { gate::GENERAL });
    }

    /// Puts the entries in a lane if they are in none, and pins it.
    pub(super) fn lend(&self) -> (&Lane<S>, Pinned<'_, Entries<S>>) {
        let mut roster = self.roster();
        let lane = roster.lend(&self.lanes);
        let entries = lane.peek();
        if lane.index == 0 && roster.len() != 0 && self.annex.get().is_none() {
            self.gate.set(if entries.len() == 1 { gate::ONE } else { gate::MANY });
        }
        (lane, entries)
    }

    #[inline]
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
        self.reset_gate(&roster);
        self.annex.get_or_init(|| Ptr::new(Annex::new(roster.len())))
    }

    /// Whether an emit that starts now calls anybody.
    #[inline]
    pub(super) fn is_audible(&self) -> bool {
        self.annex.get().is_none_or(|annex| {
            if annex.take_severed() {
                self.sweep();
            }
            !annex.is_muted()
        })
    }

    /// Frees a lane that an emit has just left, and drops the listeners that only it held.
    #[cold]
    #[inline(never)]
    pub(super) fn vacate(&self, lane: &Lane<S>) {
        let mut roster = self.roster();
        let Some(mut old) = lane.try_free() else { return };
        roster.inherit(&self.lanes, lane.index, &mut old);
        drop(roster);
        drop(DropEach(old));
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
        if rules.is_none() {
            let mut roster = self.edit();
            if roster.takes_plain_push() && !self.is_closed() {
                let key = roster.take_seat();
                let (entry, connection) = build(key);
                roster.push(entry);
                self.publish(roster, 1);
                return Ok(connection);
            }
        }
        let admission = self.admit(rules)?;
        let (entry, connection) = build(admission.as_ref().map_or(Key::NONE, |(_, key, _)| *key));
        if let Some((mut roster, key, place)) = admission {
            roster.insert(&self.lanes, key, place, entry);
            self.publish(roster, 1);
        }
        Ok(connection)
    }

    /// Reserves a place and keeps the lock, unless the list is closed.
    #[cold]
    fn admit(&self, rules: Option<Rules>) -> Result<Option<Admission<'_, S>>, OrderError> {
        let mut roster = self.edit();
        // An expired listener must not hold on to an id, or pile up in a silent list.
        if roster.is_due_for_sweep() || self.may_clash(&roster, rules.as_ref()) {
            drop(roster);
            self.sweep();
            roster = self.edit();
        }
        if self.is_closed() {
            return Ok(None);
        }
        // Even a refusal has taken the entries out of their lane.
        self.reset_gate(&roster);
        let (key, place) = roster.reserve(&self.lanes, rules)?;
        Ok(Some((roster, key, place)))
    }

    fn may_clash(&self, roster: &Roster<S>, rules: Option<&Rules>) -> bool {
        rules.is_some_and(|rules| {
            roster.has_id(rules) || self.annex.get().is_some_and(|annex| annex.take_severed())
        })
    }

    /// Removes the listeners that can never be called again.
    #[cold]
    fn sweep(&self) {
        let mut removed = DropEach(Vec::new());
        let mut roster = self.edit();
        let disconnected = roster.remove_expired(&self.lanes, &mut removed.0);
        self.publish(roster, -disconnected);
    }

    pub(crate) fn disconnect_all(&self) {
        let mut roster = self.edit();
        roster.for_each(&self.lanes, |listener| listener.revoke());
        let (_removed, disconnected) = self.clear(&mut roster);
        self.publish(roster, -disconnected);
    }

    /// Ends the list with its owner. An emit in flight keeps the memory, but calls nobody else.
    pub(crate) fn close(&self) {
        let mut roster = self.edit();
        self.closed.set(1);
        self.gate.set(gate::EMPTY);
        let (_removed, disconnected) = self.clear(&mut roster);
        let annex = self.annex.get().inspect(|annex| annex.add(-disconnected));
        drop(roster);
        if let Some(annex) = annex {
            annex.close();
        }
    }

    /// Returns all entries, and how many of them were still connected.
    fn clear(&self, roster: &mut Roster<S>) -> (DropEach<Entry<S>>, i32) {
        let mut disconnected = 0;
        roster.for_each(&self.lanes, |each| disconnected += i32::from(each.status().disconnect()));
        (DropEach(roster.clear(&self.lanes)), disconnected)
    }

    /// Ends a change: releases the lock, then tells whoever watches the count.
    #[inline]
    fn publish(&self, roster: Locked<'_, S>, change: i32) {
        self.reset_gate(&roster);
        if let Some(annex) = self.annex.get() {
            annex.add(change);
            drop(roster);
            annex.announce();
        }
    }
}

type Admission<'a, S> = (Locked<'a, S>, Key, Place);

impl<S: Shape> Link for List<S> {
    fn disconnect(&self, key: Key) {
        let mut roster = self.roster();
        let Some(position) = roster.position(key) else { return };
        roster.reclaim(&self.lanes);
        let removed = roster.remove(key.seat, position);
        if removed.is_shared() {
            removed.visit(&self.lanes, |listener| listener.status().disconnect());
        }
        roster.tidy(&self.lanes);
        self.publish(roster, -1);
    }

    fn is_connected(&self, key: Key) -> bool {
        self.roster().position(key).is_some()
    }

    fn add_mutes(&self, key: Key, count: i32) {
        self.roster().visit(&self.lanes, key, |listener| listener.status().add_mutes(count));
    }
}
