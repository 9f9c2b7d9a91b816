//! What an inbox knows of a call: when it was queued, and for which listener.

/// Numbers the calls of one inbox in the order of their emits.
pub(crate) type Serial = u64;

/// Names one listener of one inbox. No id is used twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ListenerId(u64);

impl ListenerId {
    /// Marks a ticket whose call was replaced.
    pub(super) const NOBODY: Self = Self(0);
    /// Stands for the closures of `Inbox::post`. Listeners get the ids after it.
    pub(super) const POSTS: Self = Self(1);

    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// One call's place in the order. It is *stale* once the call is discarded or replaced.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    pub(super) serial: Serial,
    pub(super) listener: ListenerId,
}
