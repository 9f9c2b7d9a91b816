//! A `sync` connection as one of the default flavour, so that one set can hold both.

use std::rc::Rc;

use super::flavoured::connection::{Connection, Control};
use crate::ordering::Key;
use crate::sync;

impl From<sync::Connection> for Connection {
    fn from(connection: sync::Connection) -> Self {
        Self::whole(Rc::new(connection))
    }
}

impl Control for sync::Connection {
    fn disconnect(&self, _key: Key) {
        self.disconnect();
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.is_connected()
    }

    fn is_spent(&self, _key: Key) -> bool {
        self.is_spent()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.add_mutes(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.is_muted()
    }
}
