//! The owner's side of a signal.

use std::fmt;

use super::connection::{MuteGuard, finish_debug};
use super::list::List;
use super::observer::{ScopedSignal, Signal};
use super::primitives::Ptr;
use crate::platform::unwind::unwind_safe;
use crate::shape::Shape;

/// The owner's side of a signal. Observers get its [`signal`](Self::signal).
///
/// `S` is the [`Shape`] of its listeners. The attribute makes one for each entry, and it works
/// as well without:
///
/// ```
#[doc = example!(use Emitter)]
///
/// let renamed = Emitter::<fn(&str, &str)>::new();
/// renamed.signal().connect(|from, to| println!("{from} is now {to}"));
/// renamed.emit("draft", "final");
/// ```
///
/// Dropping it drops all listeners and ends all streams. An emit under way calls nobody else.
/// A chain of thousands of owners, each held by a listener of the last, is dropped recursively
/// and can overflow the stack. Keep such owners in a collection, and let listeners hold handles.
pub struct Emitter<S: Shape>(ScopedSignal<S>);

impl<S: Shape> Emitter<S> {
    /// An emitter without listeners. It allocates nothing until it is first used by one.
    #[must_use]
    pub const fn new() -> Self {
        Self(ScopedSignal(Signal::new()))
    }

    /// The observers' side.
    #[inline]
    pub fn signal(&self) -> &Signal<S> {
        &self.0
    }

    /// The observers' side, for a shape that is not `'static`.
    #[inline]
    pub fn scoped_signal(&self) -> &ScopedSignal<S> {
        &self.0
    }

    /// Disconnects every listener. Streams end, and those listeners' queued calls are discarded.
    pub fn disconnect_all(&self) {
        if let Some(list) = self.0.list_if_used() {
            list.disconnect_all();
        }
    }

    /// Makes the emits that start while the guard lives call nobody. Guards are counted.
    pub fn mute(&self) -> MuteGuard {
        self.0.list().mute()
    }

    /// A handle that can emit for as long as this emitter lives.
    pub fn downgrade(&self) -> WeakEmitter<S> {
        WeakEmitter(Ptr::clone(self.0.list()))
    }

    #[inline]
    pub(crate) fn occupied_list(&self) -> Option<&List<S>> {
        self.0.list_if_used().map(|list| &**list).filter(|list| list.is_occupied())
    }

    /// Drops the listeners, and refuses later ones if the list exists.
    #[inline]
    pub(crate) fn close(&self) {
        if let Some(list) = self.0.list_if_used() {
            list.close();
        }
    }
}

impl<S: Shape> Drop for Emitter<S> {
    #[inline]
    fn drop(&mut self) {
        self.close();
    }
}

impl<S: Shape> Default for Emitter<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Shape> fmt::Debug for Emitter<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.debug_as("Emitter", f)
    }
}

/// A handle that can only emit, for a callback or a thread. It keeps no listener alive: once
/// its [`Emitter`] is dropped, it acts as if there were none.
///
/// ```
#[doc = example!(use Emitter)]
///
/// let finished = Emitter::<fn(&u32)>::new();
/// let codes = finished.signal().record();
/// let handle = finished.downgrade();
/// handle.emit(&0);
/// drop(finished);
/// handle.emit(&1);
/// assert_eq!(codes.take(), [0]);
/// ```
pub struct WeakEmitter<S: Shape>(Ptr<List<S>>);

impl<S: Shape> WeakEmitter<S> {
    /// Whether the [`Emitter`] has been dropped.
    pub fn owner_is_gone(&self) -> bool {
        self.0.is_closed()
    }

    #[inline]
    pub(crate) fn occupied_list(&self) -> Option<&List<S>> {
        self.0.is_occupied().then_some(&*self.0)
    }
}

unwind_safe!([S: Shape] WeakEmitter<S>);

impl<S: Shape> Clone for WeakEmitter<S> {
    fn clone(&self) -> Self {
        Self(Ptr::clone(&self.0))
    }
}

impl<S: Shape> fmt::Debug for WeakEmitter<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_gone = self.owner_is_gone();
        finish_debug(
            f.debug_struct("WeakEmitter").field("owner_is_gone", &is_gone),
            self.0.is_muted(),
        )
    }
}
