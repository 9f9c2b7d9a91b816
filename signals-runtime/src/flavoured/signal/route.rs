//! How the listener that a `listen()` describes gets into its list.

use super::connection::Connection;
use super::list::Handler;
use super::observer::Signal;
use crate::ordering::{OrderError, Rules};
use crate::shape::Shape;

/// A way to connect.
pub trait Route<S: Shape>: Sized {
    /// Connects the handler that `make` builds around its own connection.
    /// `make` may run under the list's lock, so it only moves values.
    #[doc(hidden)]
    #[expect(private_bounds, private_interfaces, reason = "they seal the trait")]
    fn attach<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError>;
}

/// The route of a [`Signal`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Direct;

/// The route of a [`ScopedSignal`](super::ScopedSignal), which works for every shape.
#[derive(Debug)]
#[non_exhaustive]
pub struct Scoped;

#[expect(private_bounds, private_interfaces, reason = "they seal the trait")]
impl<S: Shape + 'static> Route<S> for Direct {
    #[inline]
    fn attach<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        signal.list().connect_with_rules(rules, make)
    }
}

#[expect(private_bounds, private_interfaces, reason = "they seal the trait")]
impl<S: Shape> Route<S> for Scoped {
    fn attach<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        signal.list().connect_scoped_with_rules(rules, make)
    }
}
