//! How the listener that a `listen()` describes gets into its list.

use super::connection::Connection;
use super::list::Handler;
use super::observer::Signal;
use crate::ordering::{OrderError, Rules};
use crate::shape::Shape;

/// How a [`Listen`](super::Listen) connects: [`Direct`], [`Scoped`], or a state's own way.
/// It is sealed.
///
/// ```
#[doc = example!(use {Emitter, Listen, Route})]
///
/// fn log_last<R: Route<fn(&u8)>>(listen: Listen<'_, fn(&u8), R>) {
///     listen.last().connect(|level| println!("{level}")).unwrap();
/// }
///
/// let changed = Emitter::new();
/// log_last(changed.signal().listen());
/// log_last(changed.scoped_signal().listen());
/// ```
pub trait Route<S: Shape>: Sized {
    /// Connects the handler that `make` builds around its own connection.
    /// `make` may run under the list's lock, so it only moves values.
    #[doc(hidden)]
    #[cfg_attr(feature = "tracing", track_caller)]
    #[expect(private_bounds, private_interfaces, reason = "they seal the trait")]
    fn attach<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError>;
}

/// The [`Route`] of a [`Signal`].
///
/// ```
#[doc = example!(use {Direct, Emitter, Listen})]
///
/// let closed = Emitter::new();
/// let listen: Listen<'_, fn(), Direct> = closed.signal().listen();
/// listen.once().connect(|| println!("closed")).unwrap();
/// ```
#[derive(Debug)]
#[non_exhaustive]
pub struct Direct;

/// The [`Route`] of a [`ScopedSignal`](super::ScopedSignal), which works for every shape.
///
/// ```
#[doc = example!(use {Emitter, Listen, Scoped})]
///
/// let closed = Emitter::new();
/// let listen: Listen<'_, fn(), Scoped> = closed.scoped_signal().listen();
/// listen.once().connect(|| println!("closed")).unwrap();
/// ```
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
