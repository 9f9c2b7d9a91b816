//! What stands between an exported instance and the outgoing queue.

mod kept;

use std::{
    mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use kept::Kept;

use super::{entry::Entry, exported_list::ExportedList};
use crate::{
    Limits, lock,
    session::{Outbox, Scope, Tag},
    wire::{self, instance as frames, link::refusal},
};

/// A set or batch is kept out of snapshots until its changes cost this much.
const UNFINISHED_BYTES: usize = 64 * 1024;

/// Passes an instance's frames on while the peer mirrors it, and keeps its states' values for the
/// next that asks. One lock covers both, so a snapshot agrees with the frames that follow it.
pub(super) struct Gate {
    pub name: Arc<str>,
    /// The key of its struct.
    pub key: usize,
    pub entries: Vec<Entry>,
    /// What ends each of its frames.
    pub tail: String,
    /// Written only under the lock.
    is_open: AtomicBool,
    kept: Mutex<Kept>,
}

/// The peer's request for an instance.
pub(super) struct Request {
    pub id: u64,
    /// The lists that the peer takes splices for.
    pub splices: Vec<&'static str>,
    /// Whether the answer has shapes.
    pub has_shapes: bool,
}

impl Gate {
    pub fn new(name: &str, key: usize, entries: Vec<Entry>) -> Self {
        let (name, tail) = (name.into(), frames::tail(name));
        Self { name, key, entries, tail, is_open: AtomicBool::new(false), kept: Mutex::default() }
    }

    #[inline]
    pub fn is_open(&self) -> bool {
        self.is_open.load(Ordering::Acquire)
    }

    /// Takes the states' first values, unless another thread has set a newer one meanwhile.
    pub fn start_with(
        &self,
        states: Vec<(usize, String)>,
        lists: Vec<(usize, ExportedList)>,
        limits: &Limits,
    ) {
        lock(&self.kept).start_with(states, lists, limits);
    }

    /// Takes an emit, a request or a fault.
    pub fn push(&self, outbox: &Outbox, tag: Tag, frame: &[u8]) {
        let mut kept = lock(&self.kept);
        match (tag, self.is_open()) {
            (Tag::Fault(fault), true) => outbox.push(Tag::Fault(fault), b""),
            (Tag::Fault(fault), false) => kept.fault = Some(fault),
            (tag, true) => outbox.push(tag, frame),
            (_, false) => {}
        }
    }

    /// Takes a state's value or a list's splice.
    pub fn push_change(
        self: &Arc<Self>,
        outbox: &Arc<Outbox>,
        tag: Tag,
        frame: &[u8],
        limits: &Limits,
    ) {
        let mut kept = lock(&self.kept);
        if self.is_open() {
            return kept
                .send(tag, frame, outbox, limits, &|tag, frame| outbox.push_change(tag, frame));
        }
        let scope = Scope::current();
        if kept.unfinished.scope.is_none() {
            kept.unfinished.scope = scope.filter(|&scope| self.finish_with(scope, outbox, limits));
        }
        let is_held = scope.is_some() && scope == kept.unfinished.scope;
        // Another thread's change must not overtake those that are held.
        if !is_held || kept.unfinished.bytes > UNFINISHED_BYTES {
            kept.store_unfinished(limits);
        }
        if is_held {
            kept.unfinished.bytes += frame.len() + tag.overhead();
            kept.unfinished.changes.push((tag, frame.to_vec()));
        } else {
            kept.store(tag, frame, limits);
        }
    }

    /// Has the end of this thread's `scope` finish its changes, here or in the queue.
    fn finish_with(self: &Arc<Self>, scope: Scope, outbox: &Arc<Outbox>, limits: &Limits) -> bool {
        let (gate, outbox, limits) = (self.clone(), outbox.clone(), *limits);
        Scope::at_end(move || {
            let mut kept = lock(&gate.kept);
            kept.store_unfinished(&limits);
            kept.unfinished.scope = None;
            drop(kept);
            outbox.end_scope(scope);
        })
    }

    /// Answers a request for it with its offer and its states, or with why a list cannot travel.
    /// Gives the bytes that were queued.
    pub fn open(&self, outbox: &Arc<Outbox>, request: &Request, limits: &Limits) -> usize {
        let Request { id, splices, has_shapes } = request;
        let mut kept = lock(&self.kept);
        let values = match kept.values(splices, limits) {
            Ok(values) => values,
            Err(fault) => {
                // A refusal also ends a mirror that has only asked again.
                self.is_open.store(false, Ordering::Release);
                outbox.push(Tag::Link, refusal(*id, &fault).as_bytes());
                return 0;
            }
        };
        let shapes = |of_calls| {
            let entries = self.entries.iter().filter(move |entry| entry.is_call == of_calls);
            entries.map(|entry| (entry.name, &*entry.shape))
        };
        let states = self.entries.iter().filter(|entry| entry.is_state).map(|entry| entry.name);
        let offer = frames::offer(*id, shapes(false), states, *has_shapes);
        let offer = wire::link::with_calls(offer, shapes(true), *has_shapes);
        // It opens first, so that a thread which emits after the peer has the offer cannot skip.
        kept.mirrors += u64::from(!self.is_open.swap(true, Ordering::AcqRel));
        outbox.push(Tag::Link, offer.as_bytes());
        // A mirror that asks again takes the values as one change, whatever is queued among them.
        signals_runtime::batch(|| {
            values.iter().for_each(|value| outbox.push_change(Tag::Link, value.as_bytes()));
        });
        let (scope, held_bytes) = (kept.unfinished.scope, mem::take(&mut kept.unfinished.bytes));
        for (tag, frame) in mem::take(&mut kept.unfinished.changes) {
            let queue = |tag, frame: &[u8]| _ = outbox.push_change_in(scope, tag, frame);
            kept.send(tag, &frame, outbox, limits, &queue);
        }
        if let Some(fault) = kept.fault.take() {
            outbox.push(Tag::Fault(fault), b"");
        }
        offer.len() + values.iter().map(String::len).sum::<usize>() + held_bytes
    }

    /// Stops its frames, and says if it was open.
    pub fn close(&self) -> bool {
        let _kept = lock(&self.kept);
        self.is_open.swap(false, Ordering::AcqRel)
    }
}
