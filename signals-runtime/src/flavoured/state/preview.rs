//! Listeners that were shown a computed value before it was delivered.
//!
//! If the value goes back to the one last delivered, nobody else is told. They must be, or they
//! would be left with a value that no longer holds.

use super::primitives::{MaybeSendSync, Ptr, Weak};

pub(super) trait Previewer<T>: MaybeSendSync {
    /// The value has settled on `value`, which is no news to the other listeners.
    fn settle(&self, value: &T, is_same: fn(&T, &T) -> bool);
}

/// Each previewer, with the version that it saw.
type Entries<T> = Vec<(u64, Weak<dyn Previewer<T>>)>;

/// It is one word, since most values never have any.
pub(super) struct Previewers<T>(Option<Box<Entries<T>>>);

impl<T> Previewers<T> {
    pub(super) const fn new() -> Self {
        Self(None)
    }

    pub(super) fn add(&mut self, version: u64, previewer: Weak<dyn Previewer<T>>) {
        let entries = self.0.get_or_insert_default();
        if entries.len() == entries.capacity() {
            entries.retain(|(_, previewer)| previewer.strong_count() != 0);
            // With this much room, the sweeps are amortised O(1).
            entries.reserve(entries.len());
        }
        entries.push((version, previewer));
    }

    /// Takes those that saw this version or an older one. Drop them without a lock.
    pub(super) fn take_up_to(&mut self, version: u64) -> Vec<Ptr<dyn Previewer<T>>> {
        let Some(entries) = &mut self.0 else { return Vec::new() };
        let due = entries.extract_if(.., |(seen, _)| *seen <= version);
        due.filter_map(|(_, previewer)| previewer.upgrade()).collect()
    }
}
