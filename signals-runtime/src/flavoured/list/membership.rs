//! What a scoped listener's connection knows of its list, which is nothing that names the shape.

use super::connection::Control;
use super::extras::Extras;
use super::listener::Status;
use super::primitives::{Lock, Ptr};
use crate::ordering::Key;

pub(super) struct Membership {
    pub(super) status: Status,
    key: Key,
    pub(super) extras: Ptr<Extras>,
    /// A disconnect holds it. So do a cell's `release` and `inspect`, so that an inspection's pin
    /// never makes a release fail.
    pub(super) lock: Lock<()>,
}

impl Membership {
    /// The list is about to get the entry.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(super) fn new(key: Key, extras: Ptr<Extras>) -> Self {
        extras.add_scoped(1);
        Self { status: Status::new(key.slot), key, extras, lock: Lock::new(()) }
    }

    /// Tells the list that the listener has left, and returns true to the first caller only.
    pub(super) fn leave(&self) -> bool {
        // With this lock held, the count has fallen by the time either of two disconnects returns.
        let _guard = self.lock.lock();
        let is_first = self.status.disconnect();
        if is_first {
            self.extras.add(-1);
            self.extras.note_disconnected(self.key);
        }
        is_first
    }

    /// The list has dropped the entry.
    pub(super) fn end(&self) {
        self.status.disconnect();
        self.extras.add_scoped(-1);
    }
}

impl Control for Membership {
    fn disconnect(&self, _key: Key) {
        if self.leave() {
            self.extras.announce();
        }
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.status.is_connected()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.status.add_mutes(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.status.is_muted()
    }
}
