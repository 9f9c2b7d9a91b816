//! The owner's side of an async entry.

use std::fmt;

use super::connection::MuteGuard;
use super::observer::AsyncSignal;
use super::signal::{Emitter, WeakEmitter};
use super::turn::Turns;
use crate::shape::Shape;

/// The owner's side of an `async` entry: its field in the struct's signals. The struct emits it
/// with `self.emit().name(..).await`.
///
/// Dropping it drops all listeners. An emit under way finishes the running one, and skips the rest.
///
/// ```
#[doc = example!(use signals)]
///
#[doc = example!(signals "async on_saving(&str)")]
/// #[derive(Default)]
/// struct Editor {}
///
/// let editor = Editor::default();
/// editor.on_saving().connect(async |path| println!("saving {path}"));
/// editor.signals.on_saving.disconnect_all();
/// assert!(!editor.on_saving().has_listeners());
/// ```
pub struct AsyncEmitter<S: Shape>(pub(super) AsyncSignal<S>);

impl<S: Shape> AsyncEmitter<S> {
    #[doc(hidden)]
    #[allow(clippy::new_without_default, reason = "only generated code makes one")]
    pub const fn new() -> Self {
        Self(AsyncSignal(Emitter::new()))
    }

    #[doc(hidden)]
    #[inline]
    pub fn signal(&self) -> &AsyncSignal<S> {
        &self.0
    }

    /// Disconnects every listener. An emit under way finishes the running one, and skips the rest.
    pub fn disconnect_all(&self) {
        self.0.0.disconnect_all();
    }

    /// Makes the emits that are first polled while the guard lives call nobody. Guards are counted.
    pub fn mute(&self) -> MuteGuard {
        self.0.0.mute()
    }

    #[doc(hidden)]
    pub fn downgrade(&self) -> WeakAsyncEmitter<S> {
        WeakAsyncEmitter(self.0.0.downgrade())
    }
}

impl<S: Shape> fmt::Debug for AsyncEmitter<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.0.signal().debug_as("AsyncEmitter", f)
    }
}

/// An async entry's field in the handle that `emitter()` returns.
pub struct WeakAsyncEmitter<S: Shape>(pub(super) WeakEmitter<Turns<S>>);

impl<S: Shape> WeakAsyncEmitter<S> {
    /// Whether the [`AsyncEmitter`] has been dropped.
    pub fn owner_is_gone(&self) -> bool {
        self.0.owner_is_gone()
    }
}

impl<S: Shape> Clone for WeakAsyncEmitter<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: Shape> fmt::Debug for WeakAsyncEmitter<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
