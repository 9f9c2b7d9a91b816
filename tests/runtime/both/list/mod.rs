//! The listener list, under every way to connect and emit.

use std::sync::Mutex;

use super::flavour::{Connection, ConnectionSet, Emitter, MuteGuard, OrderError, WeakEmitter};
use super::{Ptr, observe};

mod allocation;
mod connect;
mod connection;
mod dispatch;
mod drops;
mod emitter;
mod forward;
mod listener_count;
mod model;
mod order;
mod panics;

/// A place that listeners share, for what does not exist yet or is to be dropped.
struct Shelf<T>(Ptr<Mutex<Option<T>>>);

impl<T> Shelf<T> {
    fn new() -> Self {
        Self(Ptr::default())
    }

    fn put(&self, value: T) {
        let _replaced = self.0.lock().unwrap().replace(value);
    }

    fn take(&self) -> Option<T> {
        self.0.lock().unwrap().take()
    }
}

impl<T> Clone for Shelf<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}
