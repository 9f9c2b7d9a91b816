//! The observers' side of a signal.

use std::fmt;

use super::connection::Connection;
use super::list::List;
use super::listen::Listen;
use super::primitives::{Lazy, Ptr};
use super::route::{Direct, Route};
use super::slot::Handler;
use crate::shape::Shape;
use crate::unwind::unwind_safe;

/// The observers' side of a signal: it can be listened to, but not emitted.
///
/// `S` is the [`Shape`] of its listeners, such as `fn(&String, &u32)`. Get one from a generated
/// accessor, or from [`Emitter::signal`](super::emitter::Emitter::signal).
///
/// Listeners run inside the emit, in the order of connection. Each may connect, disconnect, emit
/// again, or drop the owner. One that is connected during an emit is not called by that emit.
pub struct Signal<S: Shape> {
    list: Lazy<Ptr<List<S>>>,
}

impl<S: Shape> Signal<S> {
    pub(crate) const fn new() -> Self {
        Self { list: Lazy::new() }
    }

    /// The list, which is allocated on first use.
    #[inline]
    pub(crate) fn list(&self) -> &Ptr<List<S>> {
        self.list.get_or_init(|| Ptr::new(List::new()))
    }

    #[inline]
    pub(crate) fn list_if_used(&self) -> Option<&Ptr<List<S>>> {
        self.list.get()
    }

    /// How many listeners are connected, counting muted ones, streams and recorders.
    pub fn listener_count(&self) -> usize {
        self.list.get().map_or(0, |list| list.len())
    }

    /// Whether any listener is connected. Ask before working out costly arguments.
    #[inline]
    pub fn has_listeners(&self) -> bool {
        self.list.get().is_some_and(|list| list.has_listeners())
    }
}

impl<S: Shape + 'static> Signal<S> {
    /// Starts a listener that has an id, a place in the order, or runs once.
    ///
    /// ```
    /// # use signals_runtime::{Emitter, OrderError};
    /// let saving = Emitter::<fn() -> &'static str>::new();
    /// saving.signal().listen().id("write").connect(|| "write")?;
    /// saving.signal().listen().before("write").connect(|| "format")?;
    /// assert_eq!(saving.collect(), ["format", "write"]);
    /// # Ok::<(), OrderError>(())
    /// ```
    pub fn listen(&self) -> Listen<'_, S> {
        Listen::new(self, Direct)
    }

    #[inline]
    pub(crate) fn attach<H: Handler<S>>(&self, make: impl FnOnce(&Connection) -> H) -> Connection {
        Direct.attach_plain(self, make)
    }
}

unwind_safe!([S: Shape] Signal<S>);

impl<S: Shape> fmt::Debug for Signal<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Signal").field("listeners", &self.listener_count()).finish()
    }
}
