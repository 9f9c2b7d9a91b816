//! One flavour's part of `signals_runtime::__private`.

pub use super::asynchronous::{EmitAsync, WeakAsyncEmitter};
use super::bus::Bus;
pub use super::computed::{Call, ChangedEntry, ComputedEntry};
use super::connection::Connection;
pub use super::field::{Assign, Duplicate, Field};
use super::list::Handler;
pub use super::primitives::Observer;
use super::primitives::{MaybeSendSync, Ptr};
pub use super::signal::Emit;
use super::signal::{Emitter, Signal};
use super::state::{State, StateSignal};
pub use super::vec::observe_whole;
use super::vec::{StateVec, VecSignal};
use crate::shape::{Accepts, Args, Shape};

/// Connects a listener that gives no reply, whatever the shape.
#[cfg_attr(feature = "tracing", track_caller)]
pub fn observe<S, F>(signal: &Signal<S>, listener: F) -> Connection
where
    S: Shape<Silent: Accepts<F>>,
    F: MaybeSendSync + 'static,
{
    signal.list().connect_scoped(|_| Silent(listener))
}

struct Silent<F>(F);

impl<S: Shape<Silent: Accepts<F>>, F: MaybeSendSync + 'static> Handler<S> for Silent<F> {
    fn call(&self, args: Args<S>) -> Option<S::Reply> {
        S::Silent::call(&self.0, args);
        None
    }

    fn only_observes(&self) -> bool {
        true
    }
}

/// The state that a `#[signals(state)]` field must be.
#[diagnostic::on_unimplemented(
    message = "this state is not of the struct's flavour",
    note = "`#[signals(sync)]` goes with `signals_runtime::sync::State`, and no option with `signals_runtime::State`"
)]
pub trait OfThisFlavour<T> {
    /// The state itself.
    fn as_state(&self) -> &State<T>;
}

impl<T> OfThisFlavour<T> for State<T> {
    #[inline]
    fn as_state(&self) -> &Self {
        self
    }
}

/// The observers' side of a field, with a clear error for a state of the other flavour.
#[inline]
pub fn state_signal<T>(field: &impl OfThisFlavour<T>) -> &StateSignal<T> {
    field.as_state()
}

/// The list that a `#[signals(state)]` field must be.
#[diagnostic::on_unimplemented(
    message = "this list is not of the struct's flavour",
    note = "`#[signals(sync)]` goes with `signals_runtime::sync::StateVec`, and no option with `signals_runtime::StateVec`"
)]
pub trait VecOfThisFlavour<T> {
    /// The list itself.
    fn as_vec(&self) -> &StateVec<T>;
}

impl<T> VecOfThisFlavour<T> for StateVec<T> {
    #[inline]
    fn as_vec(&self) -> &Self {
        self
    }
}

/// The observers' side of a field, with a clear error for a list of the other flavour.
#[inline]
pub fn vec_signal<T>(field: &impl VecOfThisFlavour<T>) -> &VecSignal<T> {
    field.as_vec()
}

/// A field of a mirror, which ends before it is dropped.
pub trait Close {
    /// Acts as if it were dropped. A state can still be read.
    fn close(&self);
}

impl<S: Shape> Close for Emitter<S> {
    fn close(&self) {
        self.signal().list().close();
    }
}

impl<T: Close> Close for Ptr<T> {
    fn close(&self) {
        T::close(self);
    }
}

impl<T> Close for State<T> {
    fn close(&self) {
        self.shared.abandon();
    }
}

impl<T> Close for StateVec<T> {
    fn close(&self) {
        self.shared.abandon();
    }
}

/// What a channel needs of a bus.
pub trait BusHooks {
    /// Sees every local emit of `E`, without counting as a listener.
    fn tap<E: 'static>(&self, tap: impl Fn(&E) + MaybeSendSync + 'static) -> Connection;

    /// Calls the listeners and not the taps, so that a received event is not sent on.
    fn deliver<E: 'static>(&self, event: &E);

    /// Tells of changes to the number of listeners of `E`.
    fn on_listener_count<E: 'static>(
        &self,
        watcher: impl Fn(usize) + MaybeSendSync + 'static,
    ) -> Connection;

    /// The number of listeners of `E`.
    fn listener_count<E: 'static>(&self) -> usize;
}

impl<C: 'static> BusHooks for Bus<C> {
    fn tap<E: 'static>(&self, tap: impl Fn(&E) + MaybeSendSync + 'static) -> Connection {
        self.topic::<E>().taps.signal().connect(tap)
    }

    fn deliver<E: 'static>(&self, event: &E) {
        if let Some(topic) = self.topic_if_used::<E>() {
            topic.listeners.emit(event, self.context());
        }
    }

    fn on_listener_count<E: 'static>(
        &self,
        watcher: impl Fn(usize) + MaybeSendSync + 'static,
    ) -> Connection {
        self.topic::<E>().listeners.on_listener_count(watcher)
    }

    fn listener_count<E: 'static>(&self) -> usize {
        self.topic_if_used::<E>().map_or(0, |topic| topic.listeners.signal().listener_count())
    }
}
