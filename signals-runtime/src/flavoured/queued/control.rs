//! The connection of a queued listener, which also reaches the calls that wait.

use std::sync::Arc;

use super::connection::{Connection, Control};
use super::primitives::Ptr;
use crate::inbox::{Listener, Sender};
use crate::ordering::{Key, OrderError};

/// What a `connect*` method returns.
pub(super) trait Outcome {
    /// Makes the listener's connection to its signal end with it, and discard its calls.
    fn tied_to<App: ?Sized>(self, listener: &Listener<App>) -> Self;
}

impl Outcome for Connection {
    fn tied_to<App: ?Sized>(self, listener: &Listener<App>) -> Self {
        listener.guard.set(Some(Box::new(self.guard())));
        Self::whole(Ptr::new(QueuedControl { inner: self, sender: Arc::clone(&listener.sender) }))
    }
}

impl Outcome for Result<Connection, OrderError> {
    fn tied_to<App: ?Sized>(self, listener: &Listener<App>) -> Self {
        self.map(|connection| connection.tied_to(listener))
    }
}

struct QueuedControl {
    inner: Connection,
    sender: Arc<Sender>,
}

impl Control for QueuedControl {
    #[inline]
    fn disconnect(&self, _key: Key) {
        self.sender.cancel();
        self.inner.disconnect();
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.inner.is_connected()
    }

    fn is_spent(&self, _key: Key) -> bool {
        self.sender.is_cancelled()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.inner.add_mutes(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.inner.is_muted()
    }
}
