//! The listeners that turn an owner's emits into queued frames.

use std::sync::Arc;

use super::handle::LinkHandle;
use crate::{
    Fault,
    session::Tag,
    wire::{Arguments, link as frames},
};

/// Hands a struct the senders for its listeners.
pub struct Exporter<'a> {
    link: &'a LinkHandle,
    key: usize,
    /// The key of the last state.
    state_key: usize,
    owner: Option<Arc<OwnerAlive>>,
    /// Each state's key and first frame.
    pub(super) states: Vec<(usize, String)>,
}

impl<'a> Exporter<'a> {
    /// `key` is queued when the struct is dropped.
    pub(super) fn new(link: &'a LinkHandle, key: usize) -> Self {
        Self { link, key, state_key: key, owner: None, states: Vec::new() }
    }

    /// The sender for a signal.
    pub fn signal(&mut self, name: &'static str) -> Sender {
        let new_owner = || Arc::new(OwnerAlive { link: self.link.clone(), key: self.key });
        let owner = self.owner.get_or_insert_with(new_owner).clone();
        Sender { owner, name, head: frames::emit_head(name), state: None }
    }

    /// The sender for a state. Connect it, and then call `current`, so that no value is missed.
    pub fn state(&mut self, name: &'static str) -> Sender {
        self.state_key = self.link.0.new_key();
        Sender { state: Some(self.state_key), ..self.signal(name) }
    }

    /// Gives the value of the last state.
    pub fn current(&mut self, name: &str, write: impl FnOnce(&mut Arguments)) -> Result<(), Fault> {
        let mut arguments = Arguments::new(&frames::emit_head(name));
        write(&mut arguments);
        let frame = arguments.finish(name, "}", &self.link.0.limits)?;
        self.states.push((self.state_key, String::from_utf8_lossy(frame).into_owned()));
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
            Ok(frame) => link.outbox.push(self.state.map_or(Tag::Link, Tag::State), frame),
            Err(fault) => link.outbox.push(Tag::Fault(Box::new(fault)), b""),
        }
    }
}
