//! Many connections that end together.

use std::{fmt, mem};

use super::handle::Connection;
use super::primitives::Lock;
use crate::platform::unwind::{run_each, unwind_safe};

/// Disconnects all of its listeners when it is cleared or dropped.
///
/// The default flavour's set takes `sync` connections too. It forgets connections that have
/// ended, so it does not grow under churn.
///
/// ```
#[doc = example!(use {ConnectionSet, Emitter})]
///
/// let (opened, closed) = (Emitter::<fn()>::new(), Emitter::<fn()>::new());
/// let panel = ConnectionSet::new();
/// panel.add(opened.signal().connect(|| println!("opened")));
/// panel.add(closed.signal().connect(|| println!("closed")));
/// drop(panel);
/// assert!(!opened.signal().has_listeners() && !closed.signal().has_listeners());
/// ```
#[derive(Default)]
#[must_use = "dropping the set disconnects its listeners at once"]
pub struct ConnectionSet(Lock<Vec<Connection>>);

impl ConnectionSet {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Ties a listener to this set.
    pub fn add(&self, connection: impl Into<Connection>) {
        let connection = connection.into();
        let mut connections = self.0.lock();
        if connections.len() == connections.capacity() {
            connections.retain(|connection| !connection.is_spent());
            // As much room as there are survivors pays for the next pass.
            let survivors = connections.len();
            connections.reserve(survivors);
        }
        connections.push(connection);
    }

    /// Disconnects every listener that was added. The set can be filled again.
    pub fn clear(&self) {
        let connections = mem::take(&mut *self.0.lock());
        disconnect_each(&connections);
    }
}

/// Disconnects them all, however many of their closures panic when dropped.
pub(crate) fn disconnect_each(connections: &[Connection]) {
    run_each(connections.len(), &mut |index| connections[index].disconnect());
}

impl Drop for ConnectionSet {
    fn drop(&mut self) {
        self.clear();
    }
}

unwind_safe!([] ConnectionSet);

impl fmt::Debug for ConnectionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let connected = self.0.lock().iter().filter(|each| each.is_connected()).count();
        f.debug_struct("ConnectionSet").field("connected", &connected).finish()
    }
}
