//! Where each listener is among a list's entries. Most lists only ever have one, and need no table.

use std::mem;

use super::keys::Key;
use super::rules::{OrderError, Rules};
use super::table::{Positions, Table};

/// A method without docs is described at the [`Table`]'s of the same name.
pub(crate) enum Index {
    /// One plain listener at most, in the first slot and at the first position.
    Single {
        generation: u32,
        occupant: Occupant,
    },
    Table(Box<Table>),
}

/// What is at the one position of [`Index::Single`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Occupant {
    Nobody,
    Listener,
    /// The entry of a released listener.
    Postponed,
}

/// From this generation on a table takes over, since it can retire a slot.
const LAST_SINGLE_GENERATION: u32 = 1 << 30;

impl Index {
    #[inline]
    pub(crate) fn new() -> Self {
        Self::Single { generation: 0, occupant: Occupant::Nobody }
    }

    #[inline]
    fn table(&self) -> Option<&Table> {
        if let Self::Table(table) = self { Some(table) } else { None }
    }

    #[inline]
    fn table_mut(&mut self) -> Option<&mut Table> {
        if let Self::Table(table) = self { Some(table) } else { None }
    }

    /// The table, which is made now if there is none. The single listener's key stays valid.
    fn expand(&mut self) -> &mut Table {
        if let Self::Single { generation, occupant } = *self {
            debug_assert!(occupant != Occupant::Postponed, "a change removes that entry first");
            let mut table = Box::new(Table::new(generation));
            if occupant == Occupant::Listener {
                table.take_key(0);
            }
            *self = Self::Table(table);
        }
        self.table_mut().expect("it was just made")
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Single { occupant, .. } => usize::from(*occupant == Occupant::Listener),
            Self::Table(table) => table.len(),
        }
    }

    #[inline]
    pub(crate) fn position(&self, key: Key) -> Option<usize> {
        match self {
            // A release starts a new generation, so no key matches while nobody is there.
            Self::Single { generation, .. } => (key == Key::first(*generation)).then_some(0),
            Self::Table(table) => table.position(key),
        }
    }

    /// Makes a key for a plain listener at `end`, the row's length, unless that needs [`Self::reserve`].
    #[inline]
    pub(crate) fn try_append(&mut self, end: usize) -> Option<Key> {
        match self {
            Self::Single { generation, occupant } => {
                if *occupant != Occupant::Nobody || *generation == LAST_SINGLE_GENERATION {
                    return None;
                }
                *occupant = Occupant::Listener;
                Some(Key::first(*generation))
            }
            Self::Table(table) => table.can_append().then(|| table.take_key(end)),
        }
    }

    pub(crate) fn reserve(
        &mut self,
        row: &mut dyn Positions,
        rules: Option<Rules>,
    ) -> Result<Key, OrderError> {
        if rules.is_none()
            && let Some(key) = self.try_append(row.len())
        {
            return Ok(key);
        }
        self.expand().reserve(row, rules)
    }

    /// Forgets a listener. Returns whether so few are left that the row should shrink.
    #[inline]
    pub(crate) fn release(&mut self, slot: u32) -> bool {
        match self {
            Self::Single { generation, occupant } => {
                (*generation, *occupant) = (*generation + 1, Occupant::Nobody);
                false
            }
            Self::Table(table) => table.release(slot),
        }
    }

    #[inline]
    pub(crate) fn try_release_last(&mut self, key: Key, len: usize) -> bool {
        if let Self::Table(table) = self {
            return table.try_release_last(key, len);
        }
        let is_there = self.position(key).is_some();
        if is_there {
            self.release(key.slot);
        }
        is_there
    }

    /// Releases a listener whose entry must stay at this position for now.
    pub(crate) fn postpone(&mut self, slot: u32, position: usize) {
        self.release(slot);
        match self {
            Self::Single { occupant, .. } => *occupant = Occupant::Postponed,
            Self::Table(table) => table.postponed.push(position),
        }
    }

    #[inline]
    pub(crate) fn has_postponed(&self) -> bool {
        match self {
            Self::Single { occupant, .. } => *occupant == Occupant::Postponed,
            Self::Table(table) => !table.postponed.is_empty(),
        }
    }

    /// Calls `remove` with the position of each postponed entry, and forgets them.
    pub(crate) fn take_postponed(&mut self, remove: &mut dyn FnMut(&mut Self, usize)) {
        match self {
            Self::Single { occupant: occupant @ Occupant::Postponed, .. } => {
                *occupant = Occupant::Nobody;
                remove(self, 0);
            }
            Self::Single { .. } => {}
            Self::Table(table) => {
                for position in mem::take(&mut table.postponed) {
                    remove(self, position);
                }
            }
        }
    }

    pub(crate) fn clear(&mut self, row: &dyn Positions) {
        match self {
            Self::Single { occupant: Occupant::Listener, .. } => _ = self.release(0),
            Self::Single { .. } => {}
            Self::Table(table) => table.clear(row),
        }
    }

    pub(crate) fn add_observer(&mut self, key: Key) {
        self.expand().add_observer(key);
    }

    /// Makes the row ready for the first emit after a change, and returns the observers' positions.
    pub(crate) fn prepare_emit(&mut self, row: &mut dyn Positions) -> Vec<u32> {
        let Some(table) = self.table_mut() else { return Vec::new() };
        table.prepare_emit(row);
        table.observer_positions()
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.table().is_none_or(Table::is_plain)
    }

    pub(crate) fn id(&self, slot: u32) -> Option<&str> {
        self.table()?.id(slot)
    }

    /// Whether expired listeners must be removed before a connect with these rules.
    pub(crate) fn needs_sweep(&self, rules: Option<&Rules>) -> bool {
        self.table().is_some_and(|table| {
            table.is_due_for_sweep() || rules.is_some_and(|rules| table.has_id(rules))
        })
    }

    pub(crate) fn note_sweep(&mut self) {
        if let Some(table) = self.table_mut() {
            table.note_sweep();
        }
    }

    #[inline]
    pub(crate) fn has_no_tail(&self) -> bool {
        self.table().is_none_or(Table::has_no_tail)
    }

    #[inline]
    pub(crate) fn note_vacancy(&mut self, row: &mut impl Positions, position: usize) {
        if let Self::Table(table) = self {
            table.note_vacancy(row, position);
        }
    }

    #[inline]
    pub(crate) fn is_sparse(&self, len: usize) -> bool {
        self.table().is_some_and(|table| table.is_sparse(len))
    }

    pub(crate) fn compact(&mut self, row: &mut dyn Positions) {
        self.expand().compact(row);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_takes_over_before_the_single_generation_runs_out() {
        let generation = LAST_SINGLE_GENERATION - 1;
        let mut index = Index::Single { generation, occupant: Occupant::Nobody };
        let last = index.try_append(0).unwrap();
        index.release(last.slot);
        assert_eq!(index.try_append(0), None);

        let next = index.expand().take_key(0);
        assert_eq!((index.position(last), index.position(next)), (None, Some(0)));
    }
}
