//! Adding a listener to a list, in two steps so that little is compiled for each closure.

use super::connection::Connection;
use super::entry::Entry;
use super::list::{List, Locked};
use crate::order::{OrderError, Rules};
use crate::seats::Key;
use crate::shape::Shape;

/// A place in a list. It holds the list's lock, so until it is filled, only move values.
pub(crate) struct Admission<'a, S: Shape> {
    list: &'a List<S>,
    store: Locked<'a, S>,
    pub(crate) key: Key,
    /// `None` if the list is closed.
    position: Option<usize>,
}

impl<S: Shape> List<S> {
    /// For a listener without rules, which cannot be refused.
    #[inline]
    pub(crate) fn admit_plain(&self) -> Admission<'_, S> {
        let mut store = self.edit();
        let is_usual = store.roster.is_unruled() && !store.roster.is_due_for_sweep();
        if is_usual && !self.is_closed() {
            let (key, position) = store.reserve_last();
            return Admission { list: self, store, key, position: Some(position) };
        }
        drop(store);
        let Ok(admission) = self.admit(None) else { unreachable!("no rule was given to break") };
        admission
    }

    #[cold]
    pub(crate) fn admit(&self, rules: Option<Rules>) -> Result<Admission<'_, S>, OrderError> {
        // A listener that has left must not pile up in a silent list, or hold on to its rules.
        if self.has_severed() {
            self.remove_severed();
        }
        let mut store = self.edit();
        if store.roster.is_due_for_sweep()
            || matches!(&rules, Some(rules) if store.roster.has_id(rules))
        {
            drop(store);
            self.sweep();
            store = self.edit();
        }
        // Even a refusal has taken the entries out of their lane.
        self.reset_gate(&store);
        let key = if self.is_closed() { Key::NONE } else { store.reserve(&self.lanes, rules)? };
        Ok(Admission { list: self, position: store.roster.position(key), store, key })
    }
}

impl<S: Shape> Admission<'_, S> {
    /// Puts the listener in its place. A closed list drops it at once.
    #[inline]
    pub(crate) fn fill(self, entry: Entry<S>, connection: &Connection) {
        let Self { list, mut store, position, .. } = self;
        if let Some(position) = position {
            store.fill(position, entry);
            if let Some(annex) = list.commit(store, 1) {
                annex.announce_arrival(connection.clone());
            }
        }
    }
}
