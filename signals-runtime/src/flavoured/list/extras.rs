//! The part of a list that few signals need: its mute count, what its scoped listeners tell it,
//! and a hook on its length.
//!
//! It does not depend on the shape, so handles without a lifetime can hold it.

use std::any::Any;

use super::connection::{Connection, Control};
use super::primitives::{Counter, Lazy, Lock, MaybeSendSync};
use crate::ordering::Key;
use crate::platform::unwind::FirstPanic;

/// Follows the number of a list's listeners. It is called with no lock held.
pub(crate) trait CountHook: Any + MaybeSendSync {
    /// The count may have changed.
    fn changed(&self, extras: &Extras);

    /// The list's owner is gone.
    fn close(&self);
}

pub(crate) struct Extras {
    count: Counter,
    mutes: Counter,
    /// How many entries of scoped listeners there are, connected or not.
    scoped: Counter,
    /// The scoped listeners that have disconnected. Their cells cannot reach the list, so its next
    /// emit or connect removes their entries.
    disconnected: Lock<Vec<Key>>,
    /// Whether there are any, for an emit to read without that lock.
    has_disconnected: Counter,
    hook: Lazy<Box<dyn CountHook>>,
}

impl Extras {
    pub(crate) fn new(count: usize) -> Self {
        Self {
            count: Counter::new(count as u32),
            mutes: Counter::new(0),
            scoped: Counter::new(0),
            disconnected: Lock::default(),
            has_disconnected: Counter::new(0),
            hook: Lazy::new(),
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

    pub(crate) fn add_scoped(&self, change: i32) {
        self.scoped.add(change);
    }

    pub(crate) fn has_scoped(&self) -> bool {
        self.scoped.get() != 0
    }

    pub(crate) fn note_disconnected(&self, key: Key) {
        let mut disconnected = self.disconnected.lock();
        disconnected.push(key);
        self.has_disconnected.set(1);
    }

    #[inline]
    pub(crate) fn has_disconnected(&self) -> bool {
        self.has_disconnected.get() != 0
    }

    pub(crate) fn take_disconnected(&self) -> Vec<Key> {
        let mut disconnected = self.disconnected.lock();
        self.has_disconnected.set(0);
        std::mem::take(&mut disconnected)
    }

    /// The list's one hook, which `make` supplies if there is none yet.
    pub(crate) fn hook<H: CountHook>(&self, make: impl FnOnce() -> H) -> &H {
        let hook: &dyn Any = &**self.hook.get_or_init(|| Box::new(make()));
        // Either a racing change sees the hook, or the caller now sees that change's count.
        self.count.add(0);
        hook.downcast_ref().expect("a list is only ever given one kind of hook")
    }

    pub(crate) fn close(&self) {
        if let Some(hook) = self.hook.get() {
            hook.close();
        }
    }

    /// Announces a connect. If the hook panics, the caller never gets its connection, so this
    /// disconnects the listener again.
    pub(crate) fn announce_arrival(&self, connection: &Connection) {
        let mut panic = FirstPanic::default();
        if !panic.run(|| self.announce()) {
            panic.run(|| connection.disconnect());
        }
        panic.resume();
    }

    /// Tells the hook that the count may have changed.
    pub(crate) fn announce(&self) {
        if let Some(hook) = self.hook.get() {
            hook.changed(self);
        }
    }
}

/// Lets a `MuteGuard` stand for the whole signal.
impl Control for Extras {
    fn add_mutes(&self, _key: Key, count: i32) {
        self.mutes.add(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.is_muted()
    }
}
