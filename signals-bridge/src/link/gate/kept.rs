//! An exported instance's values, as frames for the next snapshot.

use std::{collections::BTreeMap, mem};

use crate::{
    Fault, Limits,
    link::exported_list::ExportedList,
    port::SendError,
    session::{Outbox, Scope, Splice, Tag},
    wire::{self, link::current},
};

#[derive(Default)]
pub(super) struct Kept {
    /// Each state's last frame.
    states: BTreeMap<usize, String>,
    lists: BTreeMap<usize, ExportedList>,
    /// The splices that another thread made before their list's first items were here.
    early: Vec<Splice>,
    pub unfinished: Unfinished,
    /// How often the gate has gone from closed to open.
    pub mirrors: u64,
    /// The last value that could not be kept, which is reported once it matters.
    pub fault: Option<Box<Fault>>,
}

/// The changes that one thread's scope has made so far, while the gate is closed. A snapshot leaves
/// them out, and they follow it as the start of that scope's batch.
#[derive(Default)]
pub(super) struct Unfinished {
    pub scope: Option<Scope>,
    pub changes: Vec<(Tag, Vec<u8>)>,
    pub bytes: usize,
}

impl Kept {
    pub fn start_with(
        &mut self,
        states: Vec<(usize, String)>,
        lists: Vec<(usize, ExportedList)>,
        limits: &Limits,
    ) {
        for (key, frame) in states {
            self.states.entry(key).or_insert(frame);
        }
        self.lists.extend(lists);
        for splice in mem::take(&mut self.early) {
            self.pass(splice, limits);
        }
    }

    /// Takes in a change, and has `queue` send it.
    pub fn send(
        &mut self,
        tag: Tag,
        frame: &[u8],
        outbox: &Outbox,
        limits: &Limits,
        queue: &dyn Fn(Tag, &[u8]),
    ) {
        match tag {
            Tag::State(key) => {
                self.store_state(key, &String::from_utf8_lossy(frame));
                queue(Tag::State(key), frame);
            }
            Tag::Latest(mut latest) => {
                self.store_state(latest.key, &latest.frame);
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
    pub fn store(&mut self, tag: Tag, frame: &[u8], limits: &Limits) {
        match tag {
            Tag::State(key) => self.store_state(key, &String::from_utf8_lossy(frame)),
            Tag::Latest(latest) => self.store_state(latest.key, &latest.frame),
            Tag::Splice(splice) => self.pass(*splice, limits),
            _ => {}
        }
    }

    fn store_state(&mut self, key: usize, frame: &str) {
        wire::overwrite(self.states.entry(key).or_default(), frame);
    }

    pub fn store_unfinished(&mut self, limits: &Limits) {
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
    pub fn values(&mut self, splices: &[&str], limits: &Limits) -> Result<Vec<String>, Fault> {
        let states = self.states.iter().map(|(key, frame)| (key, Ok(current(frame, limits))));
        let lists = self.lists.iter_mut().map(|(key, list)| {
            list.takes_splices = splices.contains(&list.name);
            (key, list.snapshot(limits).map(|frame| current(&frame, limits)))
        });
        BTreeMap::from_iter(states.chain(lists)).into_values().collect()
    }
}
