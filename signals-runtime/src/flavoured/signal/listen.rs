//! The builder behind `listen()`.

use std::fmt;

use super::connection::Connection;
use super::handlers::Once;
use super::list::Handler;
use super::observer::{ScopedSignal, Signal};
use super::route::{Direct, Route, Scoped};
use crate::ordering::{OrderError, Rank, Rules};
use crate::shape::Shape;

impl<S: Shape + 'static> Signal<S> {
    /// Starts a listener that has an id, a place in the order, or runs once.
    ///
    /// ```
    #[doc = example!(use {Emitter, OrderError})]
    ///
    /// let saving = Emitter::<fn() -> &'static str>::new();
    /// saving.signal().listen().id("write").connect(|| "write")?;
    /// saving.signal().listen().before("write").connect(|| "format")?;
    /// assert_eq!(saving.collect(), ["format", "write"]);
    /// # Ok::<(), OrderError>(())
    /// ```
    pub fn listen(&self) -> Listen<'_, S> {
        Listen::new(self, Direct)
    }
}

impl<S: Shape> ScopedSignal<S> {
    /// Starts a listener that has an id, a place in the order, or runs once.
    pub fn listen(&self) -> Listen<'_, S, Scoped> {
        Listen::new(self, Scoped)
    }
}

/// A listener in the making, from [`Signal::listen`]. Any `connect*` method finishes it, and
/// fails with an [`OrderError`] on a duplicate id or a cycle.
///
/// Listeners that the rules do not separate run in the order of connection. A rule moves the
/// listener that states it, and others stay as they are. In a list of more than 128, connects
/// between two emits may share one sort, which can break the ties among moved listeners otherwise.
///
/// ```
#[doc = example!(use {Emitter, OrderError})]
///
/// let saving = Emitter::<fn() -> &'static str>::new();
/// saving.signal().listen().last().connect(|| "log")?;
/// saving.signal().listen().id("write").connect(|| "write")?;
/// saving.signal().listen().first().once().connect(|| "back up")?;
/// assert_eq!(saving.collect(), ["back up", "write", "log"]);
/// # Ok::<(), OrderError>(())
/// ```
#[must_use = "nothing is connected until a `connect*` method is called"]
pub struct Listen<'a, S: Shape, R = Direct> {
    signal: &'a Signal<S>,
    pub(crate) route: R,
    rules: Rules,
    is_once: bool,
}

impl<'a, S: Shape, R> Listen<'a, S, R> {
    pub(crate) fn new(signal: &'a Signal<S>, route: R) -> Self {
        Self { signal, route, rules: Rules::default(), is_once: false }
    }

    pub(crate) fn is_of_state(&self) -> bool {
        self.signal.is_of_state()
    }

    /// Names the listener, for the `before` and `after` of others. The id is free again once
    /// the listener is gone.
    pub fn id(mut self, id: impl Into<String>) -> Self {
        self.rules.id = Some(id.into());
        self
    }

    /// Runs before the listener with this id, which need not exist yet. This outranks `first`
    /// and `last`, and may be repeated.
    pub fn before(mut self, id: impl Into<String>) -> Self {
        self.rules.before.push(id.into());
        self
    }

    /// Runs after the listener with this id, which need not exist yet. This outranks `first`
    /// and `last`, and may be repeated.
    pub fn after(mut self, id: impl Into<String>) -> Self {
        self.rules.after.push(id.into());
        self
    }

    /// Runs before all plain listeners, earlier or later.
    ///
    /// Of two such listeners the older runs first, unlike with Node's `prependListener`. To get
    /// ahead of one, give it an [`id`](Self::id) and use [`before`](Self::before).
    pub fn first(mut self) -> Self {
        self.rules.rank = Rank::First;
        self
    }

    /// Runs after all plain listeners, earlier or later.
    pub fn last(mut self) -> Self {
        self.rules.rank = Rank::Last;
        self
    }

    /// Runs at most once, and is removed before it does.
    pub fn once(mut self) -> Self {
        self.is_once = true;
        self
    }
}

impl<S: Shape, R: Route<S>> Listen<'_, S, R> {
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(crate) fn attach<H: Handler<S>>(
        self,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        let rules = (self.rules != Rules::default()).then_some(self.rules);
        if self.is_once {
            self.route
                .attach(self.signal, rules, |connection| Once::new(connection, make(connection)))
        } else {
            self.route.attach(self.signal, rules, make)
        }
    }
}

impl<S: Shape, R> fmt::Debug for Listen<'_, S, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Listen").field("rules", &self.rules).field("once", &self.is_once).finish()
    }
}
