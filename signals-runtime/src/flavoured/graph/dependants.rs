//! The nodes that depend on one node, in the order in which they came.

use super::primitives::{Ptr, Weak};

/// Finds an entry again, for as long as it is there.
pub(super) type Serial = u64;

/// Most nodes have one or two, which a mark then finds without following another pointer.
pub(super) struct Dependants<N> {
    /// Their serials are their indices.
    first: [Option<Weak<N>>; INLINE],
    /// Those that came while the last of `first` was taken.
    rest: Option<Box<Rest<N>>>,
}

const INLINE: usize = 2;

struct Rest<N> {
    /// Sorted by serial. A removal leaves a vacancy, which is closed later in bulk.
    entries: Vec<(Serial, Option<Weak<N>>)>,
    vacancies: usize,
}

impl<N> Dependants<N> {
    pub(super) const fn new() -> Self {
        Self { first: [None, None], rest: None }
    }

    pub(super) fn add(&mut self, dependant: Weak<N>) -> Serial {
        let index = self.first.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
        if index < INLINE && self.rest.is_none() {
            self.first[index] = Some(dependant);
            return index as Serial;
        }
        let new_rest = || Box::new(Rest { entries: Vec::with_capacity(1), vacancies: 0 });
        let entries = &mut self.rest.get_or_insert_with(new_rest).entries;
        let serial = entries.last().map_or(INLINE as Serial, |(last, _)| last + 1);
        entries.push((serial, Some(dependant)));
        serial
    }

    pub(super) fn remove(&mut self, serial: Serial) {
        if serial < INLINE as Serial {
            self.first[serial as usize] = None;
        } else if let Some(rest) = &mut self.rest {
            rest.remove(serial);
            self.rest.take_if(|rest| rest.entries.is_empty());
        }
    }

    /// Adds those that are alive. One may have no other owner by now, so drop them without a lock.
    #[inline(always)]
    pub(super) fn append_to(&self, nodes: &mut Vec<Option<Ptr<N>>>) {
        let mut append = |dependant: &Option<Weak<N>>| {
            if let alive @ Some(_) = dependant.as_ref().and_then(Weak::upgrade) {
                nodes.push(alive);
            }
        };
        append(&self.first[0]);
        append(&self.first[1]);
        if let Some(rest) = &self.rest {
            rest.entries.iter().for_each(|(_, dependant)| append(dependant));
        }
    }
}

impl<N> Rest<N> {
    fn remove(&mut self, serial: Serial) {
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
}
