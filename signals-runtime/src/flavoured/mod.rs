//! Every feature, written once. Each flavour includes this folder, and supplies four modules:
//!
//! - `primitives` has its pointers, locks and counters, and the bounds on its listeners.
//! - `entry` says how a list holds a listener.
//! - `clock` tells computed values which of two changes came first.
//! - `awaiting` says how an async listener is started.
//!
//! Each module here imports only from those declared above it.

use super::{awaiting, clock, entry, primitives};

pub(crate) mod connection;

pub(crate) mod list;

mod graph;
pub(crate) mod signal;

mod asynchronous;
mod bus;
mod queued;
mod reflect;
mod stream;

mod record;

mod state;

mod field;

mod computed;

mod vec;

mod combine;
pub(crate) mod private;

/// The public names of a flavour.
pub(crate) mod api {
    pub use super::asynchronous::{
        AcceptsAsync, AcceptsAsyncAfter, AcceptsAsyncOnce, AsyncEmitter, AsyncListen, AsyncSignal,
    };
    pub use super::bus::{Bus, BusSignal};
    pub use super::combine::{Input, Inputs, all, any};
    pub use super::computed::{Computed, Dependencies, Readable, Watch, computed};
    pub use super::connection::{Connection, ConnectionGuard, ConnectionSet, MuteGuard};
    pub use super::primitives::{MaybeSend, MaybeSendSync};
    pub use super::record::Recorder;
    pub use super::reflect::Reflect;
    pub use super::signal::{
        Combined, Direct, Emitter, Listen, Route, Scoped, ScopedSignal, Signal, WeakEmitter,
    };
    pub use super::state::{OfState, State, StateReader, StateSignal, WeakState};
    pub use super::stream::{Next, SignalStream};
    pub use super::vec::{StateVec, VecReader, VecSignal, WeakStateVec};
}
