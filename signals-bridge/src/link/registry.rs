//! The instances that a link exports, by name, and the peer's requests for them.

use std::{
    collections::{BTreeMap, VecDeque},
    mem,
    sync::{Arc, Mutex},
};

use super::gate::{Gate, Request};
use crate::{
    Error, Limits,
    fault::printable,
    lock,
    session::{Outbox, Tag},
    wire::{instance as frames, link::refusal},
};

/// Snapshots are queued this much at a time, so that many requests at once cannot overflow it.
const SNAPSHOT_BYTES: usize = 64 * 1024;

/// Why a call that names an instance has no answerer.
pub(super) const NO_SUCH_INSTANCE: &str = "there is no such instance among those that are mirrored";

#[derive(Default)]
pub(super) struct Registry(Mutex<Table>);

#[derive(Default)]
struct Table {
    gates: BTreeMap<Arc<str>, Arc<Gate>>,
    open_count: usize,
    /// The requests that wait for earlier snapshots to leave the queue.
    waiting: VecDeque<(Arc<str>, Request)>,
    /// The bytes of snapshots that were queued since the last of them were seen to leave.
    snapshot_bytes: usize,
    /// The keys of the structs that were dropped, whose listeners' handles are still kept.
    dropped: Vec<usize>,
}

impl Registry {
    pub fn add(&self, gate: &Arc<Gate>) -> Result<(), Error> {
        let mut table = lock(&self.0);
        if table.gates.contains_key(&gate.name) {
            let name = printable(&gate.name);
            return Err(Error::Usage(format!("the instance `{name}` is already exported")));
        }
        table.gates.insert(gate.name.clone(), gate.clone());
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<Arc<Gate>> {
        lock(&self.0).gates.get(name).cloned()
    }

    /// The instance that a call is for, or why there is none. The peer must have asked for it, or
    /// the mirror of a dropped struct could reach the next of that name.
    ///
    /// A request that waits for its turn is answered now, or the answer's emits would be lost.
    pub fn get_for_call(
        &self,
        name: &str,
        outbox: &Arc<Outbox>,
        limits: &Limits,
    ) -> Result<Arc<Gate>, &'static str> {
        let mut table = lock(&self.0);
        let gate = table.gates.get(name).ok_or(NO_SUCH_INSTANCE)?.clone();
        if !gate.is_open()
            && let Some(position) = table.waiting.iter().position(|(waiting, _)| **waiting == *name)
        {
            if table.snapshot_bytes > limits.max_queued_bytes / 4 {
                return Err("too many snapshots are ahead of its instance's (`max_queued_bytes`)");
            }
            if let Some((_, request)) = table.waiting.remove(position) {
                table.answer(name, &request, outbox, limits);
            }
        }
        gate.is_open().then_some(gate).ok_or(NO_SUCH_INSTANCE)
    }

    /// Frees the name of a struct that was dropped, and tells its mirror.
    pub fn remove(&self, gate: &Arc<Gate>, outbox: &Outbox) {
        let mut table = lock(&self.0);
        // An export that failed never had the name.
        if table.gates.get(&gate.name).is_some_and(|named| Arc::ptr_eq(named, gate)) {
            table.gates.remove(&gate.name);
            table.dropped.push(gate.key);
            if gate.close() {
                table.open_count -= 1;
                outbox.push(Tag::Link, frames::gone(&gate.name).as_bytes());
            }
            drop(table);
            outbox.wake();
        }
    }

    pub fn take_dropped(&self) -> Vec<usize> {
        mem::take(&mut lock(&self.0).dropped)
    }

    /// Answers the peer's request for an instance, now or in its turn.
    pub fn open(
        &self,
        request: u64,
        name: &str,
        takes_splices: impl Fn(&str) -> bool,
        has_shapes: bool,
        outbox: &Arc<Outbox>,
        limits: &Limits,
    ) {
        let mut table = lock(&self.0);
        // A mirror that asks again has its place already.
        let is_open = table.gates.get(name).is_some_and(|gate| gate.is_open());
        let taken = table.waiting.len() + if is_open { 0 } else { table.open_count };
        if taken >= limits.max_instances {
            if is_open {
                table.close(name);
            }
            let what = "the instances that one peer mirrors (`max_instances`)";
            let cause = Error::overflow(what, limits.max_instances);
            return outbox.push(Tag::Link, refusal(request, &cause).as_bytes());
        }
        let entries = table.gates.get(name).into_iter().flat_map(|gate| &gate.entries);
        let lists = entries.filter(|entry| entry.is_list).map(|entry| entry.name);
        let splices = lists.filter(|list| takes_splices(list)).collect();
        table.waiting.push_back((name.into(), Request { id: request, splices, has_shapes }));
        table.answer_waiting(outbox, limits);
    }

    /// The snapshots that were queued have left.
    pub fn resume(&self, outbox: &Arc<Outbox>, limits: &Limits) {
        let mut table = lock(&self.0);
        table.snapshot_bytes = 0;
        table.answer_waiting(outbox, limits);
    }

    /// The connection has ended, and the next peer must ask for itself.
    pub fn close_all(&self) {
        let mut table = lock(&self.0);
        table.gates.values().for_each(|gate| _ = gate.close());
        (table.open_count, table.snapshot_bytes, table.waiting) = Default::default();
    }

    /// The peer no longer wants this instance.
    pub fn close(&self, name: &str) {
        lock(&self.0).close(name);
    }
}

impl Table {
    fn answer_waiting(&mut self, outbox: &Arc<Outbox>, limits: &Limits) {
        while self.snapshot_bytes < SNAPSHOT_BYTES
            && let Some((name, request)) = self.waiting.pop_front()
        {
            self.answer(&name, &request, outbox, limits);
        }
    }

    fn answer(&mut self, name: &str, request: &Request, outbox: &Arc<Outbox>, limits: &Limits) {
        let Some(gate) = self.gates.get(name) else {
            return refuse_unknown(request.id, name, outbox);
        };
        let had_room = self.snapshot_bytes < SNAPSHOT_BYTES;
        self.open_count -= usize::from(gate.is_open());
        self.snapshot_bytes += gate.open(outbox, request, limits);
        self.open_count += usize::from(gate.is_open());
        if had_room && self.snapshot_bytes >= SNAPSHOT_BYTES {
            outbox.push(Tag::SnapshotsSent, b"");
        }
    }

    fn close(&mut self, name: &str) {
        self.waiting.retain(|(waiting, _)| **waiting != *name);
        if self.gates.get(name).is_some_and(|gate| gate.close()) {
            self.open_count -= 1;
        }
    }
}

pub(super) fn refuse_unknown(request: u64, name: &str, outbox: &Outbox) {
    let cause = format!("there is no instance named `{}`", printable(name));
    outbox.push(Tag::Link, refusal(request, &cause).as_bytes());
}
