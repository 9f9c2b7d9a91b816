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
    session::{Outbox, Splice, Tag, before_scope_ends},
    wire::{
        self, instance as frames,
        link::{current, refusal},
    },
};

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
    /// The changes of a set or batch that began while the gate was closed and has not ended. A
    /// snapshot leaves them out, and they follow it as one change.
    unfinished: Vec<(Tag, Vec<u8>)>,
    /// How often the gate has gone from closed to open.
    mirrors: u64,
    /// The last value that could not be kept, which is reported once it matters.
    fault: Option<Box<Fault>>,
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
    pub fn push(&self, outbox: &Arc<Outbox>, tag: Tag, frame: &[u8], limits: &Limits) {
        let mut kept = lock(&self.kept);
        if self.is_open() {
            self.finish(&mut kept, outbox, limits);
        }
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
        let finish_later = || {
            let (gate, outbox, limits) = (self.clone(), outbox.clone(), *limits);
            before_scope_ends(move || gate.finish(&mut lock(&gate.kept), &outbox, &limits))
        };
        if !self.is_open() && (!kept.unfinished.is_empty() || finish_later()) {
            return kept.unfinished.push((tag, frame.to_vec()));
        }
        self.finish(&mut kept, outbox, limits);
        self.apply(&mut kept, outbox, tag, frame, limits);
    }

    /// Applies the changes that were held back, which nothing else of this instance may overtake.
    fn finish(&self, kept: &mut Kept, outbox: &Arc<Outbox>, limits: &Limits) {
        for (tag, frame) in mem::take(&mut kept.unfinished) {
            self.apply(kept, outbox, tag, &frame, limits);
        }
    }

    fn apply(
        &self,
        kept: &mut Kept,
        outbox: &Arc<Outbox>,
        tag: Tag,
        frame: &[u8],
        limits: &Limits,
    ) {
        let is_open = self.is_open();
        let queue = |key, frame: &str| {
            outbox.push_change(Tag::State(key), frame.as_bytes());
        };
        match tag {
            Tag::State(key) => {
                let frame = String::from_utf8_lossy(frame);
                wire::overwrite(kept.states.entry(key).or_default(), &frame);
                if is_open {
                    queue(key, &frame);
                }
            }
            Tag::Latest(mut latest) => {
                latest.group.mirror = kept.mirrors;
                wire::overwrite(kept.states.entry(latest.key).or_default(), &latest.frame);
                if is_open {
                    outbox.push_change(Tag::Latest(latest), b"");
                }
            }
            Tag::Splice(splice) => match kept.lists.get_mut(&splice.key).filter(|_| is_open) {
                Some(list) => {
                    let key = splice.key;
                    let mut send = |frame: &str| {
                        queue(key, frame);
                        Ok(())
                    };
                    if let Err(SendError::Skipped(fault)) = list.send(*splice, limits, &mut send) {
                        outbox.push(Tag::Fault(Box::new(fault)), b"");
                    }
                }
                None => kept.pass(*splice, limits),
            },
            _ => {}
        }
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
        if let Some(fault) = kept.fault.take() {
            outbox.push(Tag::Fault(fault), b"");
        }
        offer.len() + values.iter().map(String::len).sum::<usize>()
    }

    /// Does [`Self::close`] for a struct that was dropped, whose last changes are still sent.
    pub fn end(&self, outbox: &Arc<Outbox>, limits: &Limits) -> bool {
        self.finish(&mut lock(&self.kept), outbox, limits);
        self.close()
    }

    /// Stops its frames, and says if it was open.
    pub fn close(&self) -> bool {
        let _kept = lock(&self.kept);
        self.is_open.swap(false, Ordering::AcqRel)
    }
}

impl Kept {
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
