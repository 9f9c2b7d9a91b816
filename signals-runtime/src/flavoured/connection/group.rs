//! Several listeners behind one connection.

use super::handle::{Connection, Control};
use super::set::disconnect_each;
use crate::ordering::Key;

pub(crate) struct Group(pub(crate) Vec<Connection>);

impl Control for Group {
    fn disconnect(&self, _key: Key) {
        disconnect_each(&self.0);
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.0.iter().any(Connection::is_connected)
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.0.iter().for_each(|connection| connection.add_mutes(count));
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.0.iter().any(Connection::is_muted)
    }
}
