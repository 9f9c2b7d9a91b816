//! What a queue does that outlives its connections.

use std::{mem, sync::atomic::Ordering};

use super::{Batch, Outbox, Queue, Tag};
use crate::lock;

/// What becomes of an entry that takes the queue over its limit.
pub enum Excess {
    Kept,
    Dropped,
    Fatal,
}

impl Queue {
    /// An overrun ends only the connection, and the link then thins the queue. Until its task gets
    /// to that, emits are counted and dropped. States must end on their last value, so they get as
    /// much room again.
    #[cold]
    pub(super) fn overrun_by(&mut self, tag: &Tag, text: &[u8], limit: usize) -> Excess {
        if !self.outlives_connections {
            return Excess::Fatal;
        }
        match (tag, &mut self.overrun) {
            // The first is kept, which wakes the link.
            (_, None) => self.overrun = Some(0),
            (Tag::Link, Some(dropped)) => {
                *dropped += 1;
                self.cost -= text.len() + tag.overhead();
                return Excess::Dropped;
            }
            _ if self.cost > limit.saturating_mul(2) => return Excess::Fatal,
            _ => {}
        }
        Excess::Kept
    }
}

impl Outbox {
    pub fn outlive_connections(&self) {
        lock(&self.queue).outlives_connections = true;
    }

    /// Whether the end of the present connection is not the end of this queue.
    pub fn awaits_next_connection(&self) -> bool {
        let queue = lock(&self.queue);
        queue.outlives_connections && !queue.is_closed
    }

    pub fn is_empty(&self) -> bool {
        lock(&self.queue).cost == 0
    }

    /// If the queue has gone over its limit, how many frames it turned away.
    pub fn take_overrun(&self) -> Option<u64> {
        lock(&self.queue).overrun.take()
    }

    /// Keeps the entries whose tag `keep` gives back. It runs outside the lock. No writer may hold
    /// a batch meanwhile.
    pub fn retain(&self, mut keep: impl FnMut(Tag, &str) -> Option<Tag>) {
        let mut all = Batch::default();
        self.refill(&mut all);
        let mut kept = Batch { cost: all.cost, ..Batch::default() };
        while let Some((tag, text)) = all.pop() {
            if let Some(tag) = keep(tag, text) {
                kept.text.push_str(text);
                kept.entries.push_back((tag, text.len()));
            }
        }
        self.put_back(kept);
    }

    /// Puts what is left of a batch ahead of all that was queued since.
    pub fn put_back(&self, batch: Batch) {
        let Batch { text, mut entries, offset, cost, .. } = batch;
        let left: usize = entries.iter().map(|(tag, length)| length + tag.overhead()).sum();
        let mut bytes = text.into_bytes();
        bytes.drain(..offset);

        let mut queue = lock(&self.queue);
        bytes.extend(mem::take(&mut queue.bytes));
        queue.entries_taken = queue.entries_taken.saturating_sub(entries.len() as u64);
        queue.entries_sent = queue.entries_taken;
        queue.shift_scopes(entries.len());
        entries.append(&mut queue.entries);
        (queue.bytes, queue.entries) = (bytes, entries);
        queue.cost -= cost - left;
        self.has_room.store(!queue.is_closed && self.is_short(&queue), Ordering::Relaxed);
        drop(queue);
        self.changed.notify(usize::MAX);
    }
}
