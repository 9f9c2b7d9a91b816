//! The rarely used part of a list: its mute count and the watchers of its length.
//!
//! It does not depend on the shape, so handles without a lifetime can hold it.

use super::connection::{Connection, Link};
use super::emitter::Emitter;
use super::primitives::{Lock, MaybeSendSync, Word, current_thread};
use crate::rounds::{self, After, Rounds};
use crate::seats::Key;
use crate::unwind::FirstPanic;

pub(crate) struct Annex {
    count: Word,
    mutes: Word,
    /// Scoped listeners that have disconnected and left their entries in the list.
    severed: Lock<Vec<Key>>,
    /// Whether there are any, for an emit to read without that lock.
    has_severed: Word,
    watchers: Emitter<fn(&usize)>,
    delivery: Lock<Delivery>,
}

struct Delivery {
    rounds: Rounds,
    announced: usize,
}

impl Annex {
    pub(crate) fn new(count: usize) -> Self {
        Self {
            count: Word::new(count as u32),
            mutes: Word::new(0),
            severed: Lock::default(),
            has_severed: Word::new(0),
            watchers: Emitter::new(),
            delivery: Lock::new(Delivery { rounds: Rounds::default(), announced: count }),
        }
    }

    #[inline]
    pub(crate) fn count(&self) -> usize {
        self.count.get() as usize
    }

    pub(crate) fn add(&self, change: i32) {
        self.count.add(change);
    }

    #[inline]
    pub(crate) fn is_muted(&self) -> bool {
        self.mutes.get() != 0
    }

    pub(crate) fn note_severed(&self, key: Key) {
        let mut severed = self.severed.lock();
        severed.push(key);
        self.has_severed.set(1);
    }

    #[inline]
    pub(crate) fn has_severed(&self) -> bool {
        self.has_severed.get() != 0
    }

    pub(crate) fn take_severed(&self) -> Vec<Key> {
        let mut severed = self.severed.lock();
        self.has_severed.set(0);
        std::mem::take(&mut severed)
    }

    pub(crate) fn watch(&self, watcher: impl Fn(usize) + MaybeSendSync + 'static) -> Connection {
        self.watchers.signal().connect(move |count| watcher(*count))
    }

    pub(crate) fn close(&self) {
        self.watchers.close();
    }

    /// If a watcher panics, the new listener's caller never gets its connection, so it is undone.
    pub(crate) fn announce_arrival(&self, connection: Connection) {
        let (mut panic, mut is_told) = (FirstPanic::default(), false);
        panic.run(|| {
            self.announce();
            is_told = true;
        });
        if !is_told {
            panic.run(|| connection.disconnect());
        }
        panic.resume();
    }

    /// Tells the watchers the newest count, one delivery at a time.
    pub(crate) fn announce(&self) {
        let mut delivery = self.delivery.lock();
        if !delivery.rounds.request(current_thread()) {
            return;
        }
        let mut panic = FirstPanic::default();
        let mut after = After::Again;
        while after == After::Again {
            let count = self.count();
            if std::mem::replace(&mut delivery.announced, count) != count {
                drop(delivery);
                panic.run(|| self.watchers.emit(&count));
                delivery = self.delivery.lock();
            }
            after = delivery.rounds.finish_round();
        }
        drop(delivery);
        if after == After::Runaway {
            let advice = "`on_listener_count` must not connect or disconnect on every call";
            panic.run(|| rounds::runaway("a listener count", advice));
        }
        panic.resume();
    }
}

/// Lets a `MuteGuard` stand for the whole signal.
impl Link for Annex {
    fn add_mutes(&self, _key: Key, count: i32) {
        self.mutes.add(count);
    }
}
