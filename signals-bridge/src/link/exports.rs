//! The owner's side: listeners that queue frames, and what the handshake says about them.

use std::{collections::BTreeMap, sync::Arc};

use super::{Arguments, Entry, LinkHandle, Remote, frames};
use crate::{
    Error, Fault,
    flavour::{Flavour, Holds},
    lock,
    session::Tag,
    wire,
};

pub(super) struct Exports<F: Flavour> {
    structs: BTreeMap<usize, Export<F>>,
    /// Each state's last frame that left the queue. A repeated handshake sends these, and so
    /// agrees with the frames that follow it.
    states: BTreeMap<usize, String>,
    last_key: usize,
}

struct Export<F: Flavour> {
    entries: Vec<Entry>,
    is_gone: bool,
    _connections: Box<F::Kept>,
}

impl<F: Flavour> Exports<F> {
    pub fn new() -> Self {
        Self { structs: BTreeMap::new(), states: BTreeMap::new(), last_key: 0 }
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

        self.last_key += 1;
        let key = self.last_key;
        let last_key = &mut self.last_key;
        let mut exporter = Exporter { link, key, last_key, owner: None, states: Vec::new() };
        let connections = F::keep(owner.__export(&mut exporter)?);
        self.states.extend(exporter.states);
        lock(&link.0.requests).exported.extend(entries.iter().map(|entry| entry.name));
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

    pub fn current_states(&self) -> impl Iterator<Item = String> {
        self.states.values().map(|frame| frames::current(frame))
    }

    pub fn gone_frames(&self) -> impl Iterator<Item = String> {
        let gone = self.structs.values().filter(|export| export.is_gone);
        gone.map(|export| frames::gone(&export.entries))
    }

    pub fn note_state(&mut self, key: usize, frame: &str) {
        if let Some(last) = self.states.get_mut(&key) {
            frame.clone_into(last);
        }
    }

    /// False for the key of an export that failed.
    pub fn note_gone(&mut self, key: usize) -> bool {
        self.structs.get_mut(&key).map(|export| export.is_gone = true).is_some()
    }
}

/// Hands a struct the senders for its listeners.
pub struct Exporter<'a> {
    link: &'a LinkHandle,
    key: usize,
    last_key: &'a mut usize,
    owner: Option<Arc<OwnerAlive>>,
    states: Vec<(usize, String)>,
}

impl Exporter<'_> {
    /// The sender for a signal.
    pub fn signal(&mut self, name: &'static str) -> Sender {
        let new_owner = || Arc::new(OwnerAlive { link: self.link.clone(), key: self.key });
        let owner = self.owner.get_or_insert_with(new_owner).clone();
        Sender { owner, name, head: frames::emit_head(name), state: None }
    }

    /// The sender for a state. Connect it, and then call `current`, so that no value is missed.
    pub fn state(&mut self, name: &'static str) -> Sender {
        *self.last_key += 1;
        Sender { state: Some(*self.last_key), ..self.signal(name) }
    }

    /// Gives the value of the last state.
    pub fn current(&mut self, name: &str, write: impl FnOnce(&mut Arguments)) -> Result<(), Fault> {
        let mut arguments = Arguments::new(&frames::emit_head(name));
        write(&mut arguments);
        let frame = arguments.finish(name, "}", &self.link.0.limits)?;
        self.states.push((*self.last_key, String::from_utf8_lossy(frame).into_owned()));
        Ok(())
    }
}

/// Shared by a struct's senders. The owner drops them all when it goes.
struct OwnerAlive {
    link: LinkHandle,
    key: usize,
}

impl Drop for OwnerAlive {
    fn drop(&mut self) {
        self.link.0.outbox.push(Tag::OwnerGone(self.key), b"");
    }
}

/// Queues the emits of one signal.
pub struct Sender {
    owner: Arc<OwnerAlive>,
    name: &'static str,
    head: String,
    state: Option<usize>,
}

impl Sender {
    /// Does nothing. A listener that calls it owns the sender, and so tells when the owner goes.
    pub fn keep(&self) {}

    /// Queues one emit, or the reason that it cannot travel.
    #[inline]
    pub fn send(&self, write: impl FnOnce(&mut Arguments)) {
        let link = &self.owner.link.0;
        let mut arguments = Arguments::new(&self.head);
        write(&mut arguments);
        match arguments.finish(self.name, "}", &link.limits) {
            Ok(frame) => link.outbox.push(self.state.map_or(Tag::Actor, Tag::State), frame),
            Err(fault) => link.outbox.push(Tag::Fault(Box::new(fault)), b""),
        }
    }
}
