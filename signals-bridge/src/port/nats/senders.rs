//! What was last seen of each sender, and so what is missing.

use std::{
    collections::{BTreeMap, HashMap},
    time::Duration,
};

use async_nats::Subject;

use super::stamp::{SenderId, Stamp};

#[derive(Default)]
pub struct Senders {
    senders: HashMap<SenderId, Sender>,
    /// The counts of all senders together.
    size: usize,
}

#[derive(Default)]
struct Sender {
    /// The id of the channel that publishes through it.
    source: Option<String>,
    serial: u64,
    counts: BTreeMap<Subject, u64>,
    silent_for: Duration,
}

pub enum Verdict {
    /// The sender's next message, after this many frames that never came.
    Next { missed: u64 },
    /// A later message has overtaken it, as can happen when a client moves to another server.
    Late,
    /// There is no room to keep track of it.
    Unchecked,
}

impl Senders {
    /// Counting starts at the first message seen of a sender on a subject.
    pub fn check(
        &mut self,
        subject: &Subject,
        stamp: Stamp,
        is_mark: bool,
        limit: usize,
    ) -> Verdict {
        let has_room = self.size < limit;
        if !has_room && !self.senders.contains_key(&stamp.sender) {
            return Verdict::Unchecked;
        }
        let sender = self.senders.entry(stamp.sender).or_default();
        sender.silent_for = Duration::ZERO;
        if stamp.serial < sender.serial {
            return Verdict::Late;
        }
        sender.serial = stamp.serial;
        match sender.counts.get_mut(subject) {
            Some(count) => {
                let sent = stamp.count.saturating_sub(std::mem::replace(count, stamp.count));
                Verdict::Next { missed: sent.saturating_sub(u64::from(!is_mark)) }
            }
            None if has_room => {
                sender.counts.insert(subject.clone(), stamp.count);
                self.size += 1;
                Verdict::Next { missed: 0 }
            }
            None => Verdict::Unchecked,
        }
    }

    pub fn lacks_source(&self, id: SenderId) -> bool {
        self.senders.get(&id).is_some_and(|sender| sender.source.is_none())
    }

    /// A channel may restart under the same id, and must not be closed for its last port's silence.
    pub fn set_source(&mut self, id: SenderId, source: String) {
        if self.lacks_source(id) {
            for (other_id, other) in &mut self.senders {
                if *other_id == id {
                    other.source = Some(source.clone());
                } else {
                    other.source.take_if(|other| *other == source);
                }
            }
        }
    }

    pub fn forget(&mut self, id: SenderId) {
        self.size -= self.senders.remove(&id).map_or(0, |sender| sender.counts.len());
    }

    /// What is sent while we do not listen is not missed.
    pub fn forget_subject(&mut self, subject: &Subject) {
        self.senders.retain(|_, sender| {
            self.size -= usize::from(sender.counts.remove(subject).is_some());
            !sender.counts.is_empty()
        });
    }

    /// Forgets those who have now been silent for `limit`, and gives their channels' ids.
    pub fn expire(&mut self, elapsed: Duration, limit: Duration) -> Vec<String> {
        let gone = self.senders.extract_if(|_, sender| {
            sender.silent_for = sender.silent_for.saturating_add(elapsed);
            sender.silent_for > limit
        });
        gone.filter_map(|(_, sender)| {
            self.size -= sender.counts.len();
            sender.source
        })
        .collect()
    }
}
