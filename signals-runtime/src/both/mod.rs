//! Every feature, written once. Each flavour includes this folder and supplies
//! `primitives` (pointers and locks) and `entry` (how a listener is held).

use super::{entry, primitives};

// The listener list, which knows nothing of the features.
mod admission;
mod annex;
mod dispatch;
pub(crate) mod lane;
mod list;
pub(crate) mod slot;
mod store;

// Emitting and connecting.
mod connect;
pub(crate) mod connection;
mod connection_set;
mod emit;
mod emitter;
mod forward;
mod listen;
pub(crate) mod route;
mod scoped;
mod signal;
mod tether;

// Features built on those.
mod bus;
mod combine;
pub(crate) mod private;
mod queued;
mod record;
mod reflect;
mod state;
mod stream;

/// The public names of a flavour.
pub(crate) mod api {
    pub use super::bus::Bus;
    pub use super::combine::{Combined, all, any};
    pub use super::connection::{Connection, ConnectionGuard, MuteGuard};
    pub use super::connection_set::ConnectionSet;
    pub use super::emitter::{Emitter, WeakEmitter};
    pub use super::listen::Listen;
    pub use super::record::Recorder;
    pub use super::reflect::Reflect;
    pub use super::scoped::ScopedSignal;
    pub use super::signal::Signal;
    pub use super::state::{State, StateReader, StateSignal, WeakState};
    pub use super::stream::{Next, SignalStream};
}
