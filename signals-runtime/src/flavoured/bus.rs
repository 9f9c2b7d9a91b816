//! Events keyed by type, for parts with no owner in common.

use std::any::TypeId;
use std::collections::HashMap;
use std::fmt;
use std::ops::Deref;

use super::connection::Connection;
use super::primitives::{AnyPtr, Lock, MaybeSendSync, Ptr};
use super::signal::{Emitter, Signal};
use crate::platform::unwind::{drop_each, unwind_safe};

/// A `Clone` handle to signals keyed by event type. Unlike a struct's signals, anyone may emit.
///
/// Listeners also get a context of type `C`.
///
/// ```
#[doc = example!(use Bus)]
///
/// struct Saved { path: String }
///
/// let bus = Bus::with_context("editor");
/// bus.on::<Saved>(|saved, source| println!("{source} saved {}", saved.path));
/// bus.emit(Saved { path: "notes.txt".into() });
/// bus.emit_with(Saved { path: "notes.bak".into() }, &"backup");
/// ```
///
/// Listeners are dropped with the last clone. One that captures a clone keeps the bus alive
/// until it is disconnected.
pub struct Bus<C = ()>(Ptr<Topics<C>>);

struct Topics<C> {
    context: C,
    by_event: Lock<HashMap<TypeId, AnyPtr>>,
}

impl<C> Drop for Topics<C> {
    fn drop(&mut self) {
        // A map would leak the topics after one whose closure panics when dropped.
        let topics = std::mem::take(&mut *self.by_event.lock());
        drop_each(topics.into_values());
    }
}

pub(crate) struct Topic<E, C> {
    pub(crate) listeners: Emitter<fn(&E, &C)>,
    /// Bridges, which carry local emits away and are not listeners.
    pub(crate) taps: Emitter<fn(&E)>,
}

impl Bus {
    /// A bus whose context is `()`.
    #[must_use]
    pub fn new() -> Self {
        Self::with_context(())
    }
}

impl<C: 'static> Bus<C> {
    /// A bus whose listeners get `context`, unless an emit brings its own.
    pub fn with_context(context: C) -> Self {
        Self(Ptr::new(Topics { context, by_event: Lock::default() }))
    }

    /// Connects a listener to the events of type `E`.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn on<E: 'static>(
        &self,
        listener: impl Fn(&E, &C) + MaybeSendSync + 'static,
    ) -> Connection {
        self.topic::<E>().listeners.signal().connect(listener)
    }

    /// The signal of the events of type `E`, to queue, await or record them.
    #[must_use]
    pub fn signal<E: 'static>(&self) -> BusSignal<E, C> {
        BusSignal(self.topic::<E>().listeners.signal().share())
    }

    /// Calls the listeners of this event's type, in order, with the bus's context.
    pub fn emit<E: 'static>(&self, event: E) {
        self.emit_with(event, self.context());
    }

    /// Calls the listeners of this event's type, in order, with this context.
    pub fn emit_with<E: 'static>(&self, event: E, context: &C) {
        if let Some(topic) = self.topic_if_used::<E>() {
            // Taps first, so that far peers see an event before those that it causes.
            topic.taps.emit(&event);
            topic.listeners.emit(&event, context);
        }
    }

    pub(crate) fn context(&self) -> &C {
        &self.0.context
    }

    pub(crate) fn topic_if_used<E: 'static>(&self) -> Option<Ptr<Topic<E, C>>> {
        let topic = self.0.by_event.lock().get(&TypeId::of::<E>())?.clone();
        topic.downcast().ok()
    }

    pub(crate) fn topic<E: 'static>(&self) -> Ptr<Topic<E, C>> {
        let new = || -> AnyPtr {
            Ptr::new(Topic::<E, C> { listeners: Emitter::new(), taps: Emitter::new() })
        };
        let topic = self.0.by_event.lock().entry(TypeId::of::<E>()).or_insert_with(new).clone();
        topic.downcast().expect("a topic is stored under its own event's type")
    }
}

unwind_safe!([C] Bus<C>);

impl<C> Clone for Bus<C> {
    fn clone(&self) -> Self {
        Self(Ptr::clone(&self.0))
    }
}

impl<C: Default + 'static> Default for Bus<C> {
    fn default() -> Self {
        Self::with_context(C::default())
    }
}

impl<C> fmt::Debug for Bus<C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bus").finish_non_exhaustive()
    }
}

/// An owned, `Clone` handle that derefs to the [`Signal`] of one event type on a [`Bus`].
///
/// Listeners get the event and the context. The handle keeps neither the bus nor a listener alive:
/// once the bus is gone, it acts as the signal of a dropped owner.
///
/// ```
#[doc = example!(use Bus)]
///
/// #[derive(Clone, Debug, PartialEq)]
/// struct Saved(u32);
///
/// let bus = Bus::with_context("editor");
/// let saves = bus.signal::<Saved>().record();
/// bus.emit(Saved(7));
/// assert_eq!(saves.take(), [(Saved(7), "editor")]);
/// ```
pub struct BusSignal<E, C = ()>(Signal<fn(&E, &C)>);

impl<E, C> Deref for BusSignal<E, C> {
    type Target = Signal<fn(&E, &C)>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<E, C> Clone for BusSignal<E, C> {
    fn clone(&self) -> Self {
        Self(self.0.share())
    }
}

impl<E, C> fmt::Debug for BusSignal<E, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
