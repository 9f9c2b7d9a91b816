//! The builder behind an async signal's `listen()`.

use std::fmt;

use super::callee::Callee;
use super::connection::Connection;
use super::observer::AsyncSignal;
use super::signal::Listen;
use super::turn::{Registered, Turns};
use crate::ordering::OrderError;
use crate::shape::Shape;

impl<S: Shape + 'static> AsyncSignal<S> {
    /// Starts a listener that has an id, a place in the order, or runs once.
    pub fn listen(&self) -> AsyncListen<'_, S> {
        AsyncListen { order: self.0.signal().listen(), is_once: false }
    }
}

/// An async listener in the making, from [`AsyncSignal::listen`]. Its rules are those of
/// [`Listen`]. Any `connect*` method finishes it, and fails on a duplicate id or a cycle.
///
/// ```
#[doc = example!(use {OrderError, signals})]
///
#[doc = example!(signals "async on_saving(&str)")]
/// #[derive(Default)]
/// struct Editor {}
///
/// let editor = Editor::default();
/// editor.on_saving().listen().id("upload").connect(async |path| println!("upload {path}"))?;
/// editor.on_saving().listen().before("upload").once().connect(async |_| println!("log in"))?;
/// # Ok::<(), OrderError>(())
/// ```
#[must_use = "nothing is connected until a `connect*` method is called"]
pub struct AsyncListen<'a, S: Shape> {
    order: Listen<'a, Turns<S>>,
    // The `once` of `order` would spend the listener at an emit's first poll, before its turn.
    is_once: bool,
}

impl<S: Shape + 'static> AsyncListen<'_, S> {
    /// Names the listener, for the `before` and `after` of others.
    pub fn id(self, id: impl Into<String>) -> Self {
        Self { order: self.order.id(id), ..self }
    }

    /// Runs before the listener with this id, which need not exist yet.
    pub fn before(self, id: impl Into<String>) -> Self {
        Self { order: self.order.before(id), ..self }
    }

    /// Runs after the listener with this id, which need not exist yet.
    pub fn after(self, id: impl Into<String>) -> Self {
        Self { order: self.order.after(id), ..self }
    }

    /// Runs before all plain listeners, earlier or later.
    pub fn first(self) -> Self {
        Self { order: self.order.first(), ..self }
    }

    /// Runs after all plain listeners, earlier or later.
    pub fn last(self) -> Self {
        Self { order: self.order.last(), ..self }
    }

    /// Runs at most once. It is removed when its turn comes, and not by an emit that ends earlier.
    pub fn once(self) -> Self {
        Self { is_once: true, ..self }
    }

    #[cfg_attr(feature = "tracing", track_caller)]
    pub(super) fn attach(
        self,
        callee: Box<dyn Callee<S>>,
        is_once: bool,
    ) -> Result<Connection, OrderError> {
        let is_once = is_once || self.is_once;
        self.order.attach(|connection| Registered::new(connection, callee, is_once))
    }
}

impl<S: Shape> fmt::Debug for AsyncListen<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AsyncListen").field("once", &self.is_once).finish_non_exhaustive()
    }
}
