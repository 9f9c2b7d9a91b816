//! A set of exported structs that share one space of names, and what a handshake says of them.

use std::collections::BTreeMap;

use super::{
    entry::Entry, exported_list::ExportedList, exporter::Exporter, handle::LinkHandle,
    matching::Matching, remote::Remote,
};
use crate::{
    Error, Fault, Limits,
    flavour::{Flavour, Holds},
    wire::{
        self,
        link::{self as frames, Fields},
    },
};

pub(super) struct Exports<F: Flavour> {
    structs: BTreeMap<usize, Export<F>>,
    /// Each state's last frame that left the queue. A repeated handshake sends these, and so
    /// agrees with the frames that follow it.
    states: BTreeMap<usize, String>,
    lists: BTreeMap<usize, ExportedList>,
}

struct Export<F: Flavour> {
    entries: Vec<Entry>,
    is_gone: bool,
    /// `None` if the struct has no calls, or is gone.
    answerer: Option<F::Answerer>,
    _connections: Box<F::Kept>,
}

impl<F: Flavour> Exports<F> {
    pub fn new() -> Self {
        Self { structs: BTreeMap::new(), states: BTreeMap::new(), lists: BTreeMap::new() }
    }

    pub fn add<T: Remote<A>, A>(
        &mut self,
        owner: &T,
        answerer: Option<F::Answerer>,
        link: &LinkHandle,
    ) -> Result<(), Error>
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
        self.lists.extend(exporter.lists);
        self.structs
            .insert(key, Export { entries, is_gone: false, answerer, _connections: connections });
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

    pub fn init_frame(&self, asks: bool, matching: Matching) -> String {
        let has_shapes = matching == Matching::Exact;
        let init = frames::init(self.shapes(false), asks, has_shapes);
        frames::with_calls(init, self.shapes(true), has_shapes)
    }

    /// The name and shape of each call, or of all the other entries.
    fn shapes(&self, of_calls: bool) -> impl Iterator<Item = (&str, &str)> {
        let entries = self.entries().filter(move |entry| entry.is_call == of_calls);
        entries.map(|entry| (entry.name, &*entry.shape))
    }

    /// The call of this name and its answerer, or why there is none.
    pub fn answerer(&self, name: &str) -> Result<(&'static str, &F::Answerer), &'static str> {
        for Export { entries, answerer, .. } in self.structs.values() {
            if let Some(call) = entries.iter().find(|entry| entry.is_call && entry.name == name) {
                return Ok((call.name, answerer.as_ref().ok_or("its struct was dropped")?));
            }
        }
        Err("the owner has no such call")
    }

    /// Each state's and list's value in the order of export, or why it cannot travel.
    pub fn current_states(&mut self, limits: &Limits) -> Vec<Result<String, Fault>> {
        let states =
            self.states.iter().map(|(key, frame)| (key, Ok(frames::current(frame, limits))));
        let lists = (self.lists.iter_mut()).map(|(key, list)| {
            (key, list.snapshot(limits).map(|frame| frames::current(&frame, limits)))
        });
        BTreeMap::from_iter(states.chain(lists)).into_values().collect()
    }

    /// Sends splices from now on for the lists that the peer names in `splices`, and no others.
    pub fn take_splices(&mut self, fields: &Fields<'_>, limits: &Limits) {
        let takes_splices = fields.takes_splices(limits);
        for list in self.lists.values_mut() {
            list.takes_splices = takes_splices(list.name);
        }
    }

    /// The next peer gets whole values unless it asks for splices too.
    pub fn forget_peer(&mut self) {
        self.lists.values_mut().for_each(|list| list.takes_splices = false);
    }

    pub fn list(&mut self, key: usize) -> Option<&mut ExportedList> {
        self.lists.get_mut(&key)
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
        self.structs
            .get_mut(&key)
            .map(|export| (export.is_gone, export.answerer) = (true, None))
            .is_some()
    }
}
