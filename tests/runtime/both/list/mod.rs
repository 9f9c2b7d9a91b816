//! The listener list, under every way to connect and emit.

use super::flavour::{Connection, ConnectionSet, Emitter, MuteGuard, OrderError, WeakEmitter};
use super::{Ptr, observe};
use crate::support::Shelf;

mod allocation;
mod connect;
mod connection;
mod dispatch;
mod drops;
mod emitter;
mod forward;
mod growth;
mod listener_count;
mod model;
mod order;
mod panics;
