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
    #[inline]
    pub(crate) fn admit(&self, rules: Option<Rules>) -> Result<Admission<'_, S>, OrderError> {
        let mut store = self.edit();
        let is_usual = store.roster.is_unruled() && !store.roster.is_due_for_sweep();
        let (key, position) = if rules.is_none() && is_usual && !self.is_closed() {
            let (key, position) = store.reserve_last();
            (key, Some(position))
        } else {
            let key;
            (store, key) = self.reserve(store, rules)?;
            (key, store.roster.position(key))
        };
        Ok(Admission { list: self, store, key, position })
    }

    #[cold]
    fn reserve<'a>(
        &'a self,
        mut store: Locked<'a, S>,
        rules: Option<Rules>,
    ) -> Result<(Locked<'a, S>, Key), OrderError> {
        // A listener that has left must not pile up in a silent list, or hold on to its rules.
        if self.has_severed() {
            drop(store);
            self.remove_severed();
            store = self.edit();
        }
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
        Ok((store, key))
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
                annex.announce_arrival(connection);
            }
        }
    }
}
