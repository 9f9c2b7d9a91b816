//! The observers' side of a signal whose shape is not `'static`.

use std::fmt;
use std::ops::Deref;

use super::connection::Connection;
use super::listen::Listen;
use super::route::Route;
use super::signal::Signal;
use super::slot::Handler;
pub use super::tether::Scoped;
use crate::shape::Shape;

/// A [`Signal`] whose arguments may borrow, or name a type parameter that is not `'static`.
///
/// Accessors of generic structs return it. It has all of `Signal`'s methods without their
/// `S: 'static` bound, and derefs to `Signal`. Its listeners cost more to call; declare
/// the parameter as `T: 'static` to get a plain `Signal`.
pub struct ScopedSignal<S: Shape>(pub(crate) Signal<S>);

impl<S: Shape> ScopedSignal<S> {
    /// Starts a listener that has an id, a place in the order, or runs once.
    pub fn listen(&self) -> Listen<'_, S, Scoped> {
        Listen::new(self, Scoped)
    }

    pub(crate) fn attach<H: Handler<S>>(&self, make: impl FnOnce(&Connection) -> H) -> Connection {
        Scoped.attach_plain(self, make)
    }
}

impl<S: Shape> Deref for ScopedSignal<S> {
    type Target = Signal<S>;

    #[inline]
    fn deref(&self) -> &Signal<S> {
        &self.0
    }
}

impl<S: Shape> fmt::Debug for ScopedSignal<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
