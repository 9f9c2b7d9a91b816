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
    serial: u64,
    counts: BTreeMap<Subject, u64>,
    silent_for: Duration,
}

pub enum Order {
    /// The sender's next message, after this many frames that never came.
    Next { missed: u64 },
    /// A later message has overtaken it, as can happen when a client moves to another server.
    Late,
    /// There is no room to keep track of it.
    Unchecked,
}

impl Senders {
    /// Counting starts at the first message seen of a sender on a subject.
    pub fn check(&mut self, subject: &Subject, stamp: Stamp, is_mark: bool, limit: usize) -> Order {
        let has_room = self.size < limit;
        if !has_room && !self.senders.contains_key(&stamp.sender) {
            return Order::Unchecked;
        }
        let sender = self.senders.entry(stamp.sender).or_default();
        sender.silent_for = Duration::ZERO;
        if stamp.serial < sender.serial {
            return Order::Late;
        }
        sender.serial = stamp.serial;
        match sender.counts.get_mut(subject) {
            Some(count) => {
                let sent = stamp.count.saturating_sub(std::mem::replace(count, stamp.count));
                Order::Next { missed: sent.saturating_sub(u64::from(!is_mark)) }
            }
            None if has_room => {
                sender.counts.insert(subject.clone(), stamp.count);
                self.size += 1;
                Order::Next { missed: 0 }
            }
            None => Order::Unchecked,
        }
    }

    pub fn contains(&self, id: SenderId) -> bool {
        self.senders.contains_key(&id)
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

    /// Forgets those who have now been silent for `limit`, and gives their ids.
    pub fn expire(&mut self, elapsed: Duration, limit: Duration) -> Vec<SenderId> {
        let gone = self.senders.extract_if(|_, sender| {
            sender.silent_for = sender.silent_for.saturating_add(elapsed);
            sender.silent_for > limit
        });
        gone.map(|(id, sender)| {
            self.size -= sender.counts.len();
            id
        })
        .collect()
    }
}
