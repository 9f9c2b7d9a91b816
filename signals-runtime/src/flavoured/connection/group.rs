//! Several listeners behind one connection.

use super::handle::{Connection, Control};
use super::primitives::{Lock, Ptr};
use super::set::disconnect_each;
use crate::ordering::Key;

/// Its connection exists before its members, so that their handlers can hold it. A handler may use
/// that connection while members are still being added.
#[derive(Default)]
pub(crate) struct Group(Lock<Members>);

#[derive(Default)]
struct Members {
    connections: Vec<Connection>,
    mutes: i32,
    is_complete: bool,
    is_disconnected: bool,
}

impl Group {
    /// An empty group, and its connection. [`Self::complete`] must follow the last member.
    pub(crate) fn open() -> (Ptr<Self>, Connection) {
        let group = Ptr::new(Self::default());
        (Ptr::clone(&group), Connection::whole(group))
    }

    pub(crate) fn complete(&self) {
        self.0.lock().is_complete = true;
    }

    pub(crate) fn add(&self, member: Connection) {
        let mut members = self.0.lock();
        if members.is_disconnected {
            drop(members);
            return member.disconnect();
        }
        member.add_mutes(members.mutes);
        members.connections.push(member);
    }
}

impl Control for Group {
    fn disconnect(&self, _key: Key) {
        let mut members = self.0.lock();
        members.is_disconnected = true;
        // A racing disconnect must find them too, so that it also returns after they are gone.
        let connections = members.connections.clone();
        drop(members);
        disconnect_each(&connections);
        self.0.lock().connections = Vec::new();
    }

    fn is_connected(&self, _key: Key) -> bool {
        let members = self.0.lock();
        !members.is_disconnected
            && (!members.is_complete || members.connections.iter().any(Connection::is_connected))
    }

    fn is_spent(&self, _key: Key) -> bool {
        let members = self.0.lock();
        members.is_complete && members.connections.iter().all(Connection::is_spent)
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        let mut members = self.0.lock();
        members.mutes += count;
        members.connections.iter().for_each(|connection| connection.add_mutes(count));
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.0.lock().mutes != 0
    }
}
