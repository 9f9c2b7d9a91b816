//! What `signals-bridge` needs beyond the public API. Not a public API itself.

use super::api::{Bus, Connection, Emitter, State};
use super::primitives::MaybeSendSync;
use crate::shape::Shape;

#[doc(hidden)]
impl<C: 'static> Bus<C> {
    /// Sees every local emit of `E`, without counting as a listener.
    pub fn __tap<E: 'static>(&self, tap: impl Fn(&E) + MaybeSendSync + 'static) -> Connection {
        self.topic::<E>().taps.signal().connect(tap)
    }

    /// Calls the listeners and not the taps, so that a received event is not sent on.
    pub fn __deliver<E: 'static>(&self, event: &E) {
        if let Some(topic) = self.topic_if_used::<E>() {
            topic.listeners.emit(event, self.context());
        }
    }

    /// Tells of changes to the number of listeners of `E`.
    pub fn __watch<E: 'static>(
        &self,
        watcher: impl Fn(usize) + MaybeSendSync + 'static,
    ) -> Connection {
        self.topic::<E>().listeners.on_listener_count(watcher)
    }

    /// The number of listeners of `E`.
    pub fn __listener_count<E: 'static>(&self) -> usize {
        self.topic_if_used::<E>().map_or(0, |topic| topic.listeners.signal().listener_count())
    }
}

#[doc(hidden)]
impl<S: Shape> Emitter<S> {
    /// Acts as if the emitter were dropped.
    pub fn __close(&self) {
        self.signal().list().close();
    }
}

#[doc(hidden)]
impl<T> State<T> {
    /// Acts as if the state were dropped. It can still be read.
    pub fn __close(&self) {
        self.list();
        self.shared.abandon();
    }
}
