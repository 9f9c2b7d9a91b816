//! The tests of one flavour. Those under `list` run twice: on a `Signal`, and on the
//! `ScopedSignal` that a generic struct has.

use super::{IS_SYNC, Ptr, flavour};

mod asynchronous;
mod bus;
mod combine;
mod computed;
mod connection;
mod footprint;
mod inbox;
mod owners;
mod queued;
mod reflect;
mod state;
mod stream;
mod vec;

#[path = "."]
mod plain {
    use super::{Ptr, flavour};

    fn observe<S: flavour::Shape>(emitter: &flavour::Emitter<S>) -> &flavour::Signal<S> {
        emitter.signal()
    }

    mod list;
}

#[path = "."]
mod scoped {
    use super::{Ptr, flavour};

    fn observe<S: flavour::Shape>(emitter: &flavour::Emitter<S>) -> &flavour::ScopedSignal<S> {
        emitter.scoped_signal()
    }

    mod list;
}
