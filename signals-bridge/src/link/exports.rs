//! A set of exported structs that share one space of names, and what a handshake says of them.

use std::collections::BTreeMap;

use super::{entry::Entry, exporter::Exporter, handle::LinkHandle, remote::Remote};
use crate::{
    Error,
    flavour::{Flavour, Holds},
    wire::{self, link as frames},
};

pub(super) struct Exports<F: Flavour> {
    structs: BTreeMap<usize, Export<F>>,
    /// Each state's last frame that left the queue. A repeated handshake sends these, and so
    /// agrees with the frames that follow it.
    states: BTreeMap<usize, String>,
}

struct Export<F: Flavour> {
    entries: Vec<Entry>,
    is_gone: bool,
    _connections: Box<F::Kept>,
}

impl<F: Flavour> Exports<F> {
    pub fn new() -> Self {
        Self { structs: BTreeMap::new(), states: BTreeMap::new() }
    }

    pub fn add<T: Remote>(&mut self, owner: &T, link: &LinkHandle) -> Result<(), Error>
    where
        F: Holds<T::Connections>,
    {
        let entries = T::__entries();
        let limits = &link.0.limits;
        if self.entries().count() + entries.len() > limits.max_names {
            return Err(Error::overflow("the exported names (`max_names`)", limits.max_names));
        }
        for Entry { name, .. } in &entries {
            wire::check_name(name, limits).map_err(Error::Usage)?;
            if self.entries().any(|entry| entry.name == *name) {
                return Err(Error::Usage(format!("`{name}` is already exported on this link")));
            }
        }

        let key = link.0.new_key();
        let mut exporter = Exporter::new(link, key);
        let connections = F::keep(owner.__export(&mut exporter)?);
        self.states.extend(exporter.states);
        self.structs.insert(key, Export { entries, is_gone: false, _connections: connections });
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.structs.is_empty()
    }

    pub fn are_all_gone(&self) -> bool {
        self.structs.values().all(|export| export.is_gone)
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.structs.values().flat_map(|export| &export.entries)
    }

    pub fn init_frame(&self, asks: bool) -> String {
        frames::init(self.entries().map(|entry| (entry.name, &*entry.shape)), asks)
    }

    pub fn current_states(&self) -> impl Iterator<Item = String> {
        self.states.values().map(|frame| frames::current(frame))
    }

    pub fn gone_frames(&self) -> impl Iterator<Item = String> {
        let gone = self.structs.values().filter(|export| export.is_gone);
        gone.map(|export| frames::gone(export.entries.iter().map(|entry| entry.name)))
    }

    pub fn note_state(&mut self, key: usize, frame: &str) {
        if let Some(last) = self.states.get_mut(&key) {
            wire::overwrite(last, frame);
        }
    }

    /// False for the key of an export that failed.
    pub fn note_gone(&mut self, key: usize) -> bool {
        self.structs.get_mut(&key).map(|export| export.is_gone = true).is_some()
    }
}
