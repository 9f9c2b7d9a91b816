//! What stands between an exported instance and the outgoing queue.

use std::{
    collections::BTreeMap,
    mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
};

use super::{entry::Entry, exported_list::ExportedList};
use crate::{
    Fault, Limits, lock,
    port::SendError,
    session::{Outbox, Scope, Splice, Tag},
    wire::{
        self, instance as frames,
        link::{current, refusal},
    },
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

#[derive(Default)]
struct Kept {
    /// Each state's last frame.
    states: BTreeMap<usize, String>,
    lists: BTreeMap<usize, ExportedList>,
    /// The splices that another thread made before their list's first items were here.
    early: Vec<Splice>,
    unfinished: Unfinished,
    /// How often the gate has gone from closed to open.
    mirrors: u64,
    /// The last value that could not be kept, which is reported once it matters.
    fault: Option<Box<Fault>>,
}

/// The changes that one thread's scope has made so far, while the gate is closed. A snapshot leaves
/// them out, and they follow it as the start of that scope's batch.
#[derive(Default)]
struct Unfinished {
    scope: Option<Scope>,
    changes: Vec<(Tag, Vec<u8>)>,
    bytes: usize,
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
        let mut kept = lock(&self.kept);
        for (key, frame) in states {
            kept.states.entry(key).or_insert(frame);
        }
        kept.lists.extend(lists);
        for splice in mem::take(&mut kept.early) {
            kept.pass(splice, limits);
        }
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

impl Kept {
    /// Takes in a change, and has `queue` send it.
    fn send(
        &mut self,
        tag: Tag,
        frame: &[u8],
        outbox: &Outbox,
        limits: &Limits,
        queue: &dyn Fn(Tag, &[u8]),
    ) {
        match tag {
            Tag::State(key) => {
                self.store(Tag::State(key), frame, limits);
                queue(Tag::State(key), frame);
            }
            Tag::Latest(mut latest) => {
                self.store(Tag::State(latest.key), latest.frame.as_bytes(), limits);
                latest.group.mirror = self.mirrors;
                queue(Tag::Latest(latest), b"");
            }
            Tag::Splice(splice) => {
                let key = splice.key;
                let Some(list) = self.lists.get_mut(&key) else {
                    return self.pass(*splice, limits);
                };
                let mut send = |frame: &str| {
                    queue(Tag::State(key), frame.as_bytes());
                    Ok(())
                };
                if let Err(SendError::Skipped(fault)) = list.send(*splice, limits, &mut send) {
                    outbox.push(Tag::Fault(Box::new(fault)), b"");
                }
            }
            _ => {}
        }
    }

    /// Takes in a change that nobody is sent.
    fn store(&mut self, tag: Tag, frame: &[u8], limits: &Limits) {
        let mut store =
            |key, frame: &str| wire::overwrite(self.states.entry(key).or_default(), frame);
        match tag {
            Tag::State(key) => store(key, &String::from_utf8_lossy(frame)),
            Tag::Latest(latest) => store(latest.key, &latest.frame),
            Tag::Splice(splice) => self.pass(*splice, limits),
            _ => {}
        }
    }

    fn store_unfinished(&mut self, limits: &Limits) {
        self.unfinished.bytes = 0;
        for (tag, frame) in mem::take(&mut self.unfinished.changes) {
            self.store(tag, &frame, limits);
        }
    }

    /// Takes in a splice that nobody is sent.
    fn pass(&mut self, splice: Splice, limits: &Limits) {
        let Some(list) = self.lists.get_mut(&splice.key) else { return self.early.push(splice) };
        if let Err(SendError::Skipped(fault)) = list.pass(splice, limits) {
            self.fault = Some(Box::new(fault));
        }
    }

    /// Each state's and list's value for a mirror that takes splices for these lists.
    fn values(&mut self, splices: &[&str], limits: &Limits) -> Result<Vec<String>, Fault> {
        let states = self.states.iter().map(|(key, frame)| (key, Ok(current(frame, limits))));
        let lists = self.lists.iter_mut().map(|(key, list)| {
            list.takes_splices = splices.contains(&list.name);
            (key, list.snapshot(limits).map(|frame| current(&frame, limits)))
        });
        BTreeMap::from_iter(states.chain(lists)).into_values().collect()
    }
}
