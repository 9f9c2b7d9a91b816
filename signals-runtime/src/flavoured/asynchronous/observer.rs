//! The observers' side of an async entry.

use std::fmt;

use super::callee::Callee;
use super::connection::Connection;
use super::signal::Emitter;
use super::turn::{Registered, Turns};
use crate::diagnostics::ListenerInfo;
use crate::shape::Shape;

/// The observers' side of an `async` entry, whose emit awaits its listeners one at a time.
///
/// `S` is the [`Shape`] of its listeners, without the `async`. They borrow the arguments across
/// their awaits. An emit calls those that are connected and unmuted when it is first polled, and
/// skips one that is disconnected or muted before its turn. Dropping the emit's future cancels the
/// running listener and the rest.
///
/// In `sync`, a listener's future must be `Send`. A listener of `connect` or `connect_weak` is
/// also `Clone`, and is cloned for each call, so it shares what it captures in an `Arc`. The
/// default flavour never clones a listener.
///
/// ```
#[doc = example!(use {AsyncSignal, signals})]
///
#[doc = example!(signals "async on_saving(text: &mut String)")]
/// #[derive(Default)]
/// struct Editor {}
///
/// impl Editor {
///     async fn save(&self, mut text: String) -> String {
///         self.emit().on_saving(&mut text).await;
///         text
///     }
/// }
///
/// let editor = Editor::default();
/// let saving: &AsyncSignal<fn(&mut String)> = editor.on_saving();
/// saving.connect(async |text| text.push('\n'));
/// assert_eq!(saving.listener_count(), 1);
/// ```
pub struct AsyncSignal<S: Shape>(pub(super) Emitter<Turns<S>>);

impl<S: Shape> AsyncSignal<S> {
    /// How many listeners are connected, counting muted ones.
    pub fn listener_count(&self) -> usize {
        self.0.signal().listener_count()
    }

    /// Describes the listeners in the order in which they run.
    pub fn listeners(&self) -> Vec<ListenerInfo> {
        self.0.signal().listeners()
    }

    /// Whether any listener is connected. Ask before working out costly arguments.
    pub fn has_listeners(&self) -> bool {
        self.0.signal().has_listeners()
    }
}

impl<S: Shape + 'static> AsyncSignal<S> {
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(super) fn attach(&self, callee: Box<dyn Callee<S>>, is_once: bool) -> Connection {
        self.0.signal().attach(|connection| Registered::new(connection, callee, is_once))
    }
}

impl<S: Shape> fmt::Debug for AsyncSignal<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.signal().debug_as("AsyncSignal", f)
    }
}
