//! The listener list: the one core under signals, states and buses. It knows none of them.
//!
//! # Invariants
//!
//! 1. No user code runs under a lock. That includes destructors, so a change hands back what it
//!    removes, and that is dropped after the lock is released.
//! 2. The entries are either in the store or in exactly one lane. Only the holder of the store's
//!    lock moves them, and it changes them only while they are in the store. That lane is open,
//!    unless a disconnect found it pinned. The entry then stays, and is removed when the lane's
//!    last emit ends, or from the copy that another change or emit makes before that.
//! 3. An emit pins a lane, which only ever tries a count and never waits for it. It takes the lock
//!    only after a change or a mute, and now and then while threads share one count. The entries
//!    of a pinned lane do not change.
//! 4. A listener that is removed while a lane may still reach it is first marked as disconnected,
//!    and every call tests that mark. The last emit to leave a stale lane drops what only it held.
//! 5. A key names one listener for ever, so a late `disconnect` never hits another.
//! 6. Every change and every mute resets the emit path, under the lock. An emit may have read it
//!    just before, so one that takes a short path checks the lane again once it has pinned it.
//! 7. A list is sorted before it is lent, so an emit never sees a connect's sort still pending.
//!
//! # Lock order
//!
//! A thread that holds one of these takes only later ones:
//!
//! 1. the lock of a `ConnectionSet`, or of a connection to several listeners;
//! 2. the list's store;
//! 3. the lock of a scoped listener;
//! 4. the extras' list of disconnected keys, and whatever `Handler::is_expired` or
//!    `Handler::revoke` locks, such as an inbox's mailbox. `Connection::is_connected` calls the
//!    former, and takes 2 or 3 to do so.
//!
//! No thread holds the stores of two lists, or a state's lock together with any of these.

mod connect;
mod dispatch;
mod extras;
mod lane;
mod listener;
mod locking;
mod membership;
mod scoped;
mod store;
#[cfg(test)]
mod tests;

pub(crate) use extras::{CountHook, Extras};
pub(crate) use listener::Handler;
pub(crate) use locking::List;

use super::{connection, entry, primitives};
