//! The nodes that depend on one node, in the order in which they came.

use super::primitives::{Ptr, Weak};

/// Finds an entry again, for as long as it is there.
pub(super) type Serial = u64;

pub(super) struct Dependants<N> {
    /// Sorted by serial. A removal leaves a vacancy, which is closed later in bulk.
    entries: Vec<(Serial, Option<Weak<N>>)>,
    vacancies: usize,
}

impl<N> Dependants<N> {
    pub(super) const fn new() -> Self {
        Self { entries: Vec::new(), vacancies: 0 }
    }

    pub(super) fn add(&mut self, dependant: Weak<N>) -> Serial {
        let serial = self.entries.last().map_or(0, |(last, _)| last + 1);
        if self.entries.len() == self.entries.capacity() {
            // Most nodes have one or two, and a `Vec` would start with room for four.
            self.entries.reserve_exact(self.entries.len().max(1));
        }
        self.entries.push((serial, Some(dependant)));
        serial
    }

    pub(super) fn remove(&mut self, serial: Serial) {
        if let Ok(index) = self.entries.binary_search_by_key(&serial, |(serial, _)| *serial) {
            self.entries[index].1 = None;
            self.vacancies += 1;
        }
        if 2 * self.vacancies > self.entries.len() {
            self.entries.retain(|(_, dependant)| dependant.is_some());
            self.entries.shrink_to(4 * self.entries.len() + 1);
            self.vacancies = 0;
        }
    }

    /// Those that are alive. One may have no other owner by now, so drop them without a lock.
    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = Ptr<N>> {
        self.entries.iter().filter_map(|(_, dependant)| dependant.as_ref()?.upgrade())
    }
}
