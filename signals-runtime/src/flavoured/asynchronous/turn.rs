//! One async listener, and the check that an emit makes when its turn comes.

use super::callee::Callee;
use super::connection::Connection;
use super::list::Handler;
use super::primitives::{Counter, Ptr, Weak};
use crate::shape::Shape;

/// The shape of the ordinary signal under an async one of the shape `S`.
pub(super) type Turns<S> = fn() -> Turn<S>;

/// A listener's place in one emit.
pub(super) struct Turn<S: Shape>(Weak<Listener<S>>);

pub(super) struct Listener<S: Shape> {
    connection: Connection,
    /// Only a listener that runs once has this.
    is_spent: Option<Counter>,
    pub(super) callee: Box<dyn Callee<S>>,
}

impl<S: Shape> Turn<S> {
    /// The listener, if it is to be called now. This spends one that runs once.
    pub(super) fn take(self) -> Option<Ptr<Listener<S>>> {
        let listener = self.0.upgrade()?;
        let Listener { connection, is_spent, .. } = &*listener;
        if connection.is_muted() {
            return None;
        }
        if !connection.is_connected() {
            // A weak listener whose target is gone is still in the list.
            connection.disconnect();
            return None;
        }
        let Some(is_spent) = is_spent else { return Some(listener) };
        let is_first = is_spent.raise(1);
        connection.disconnect();
        is_first.then_some(listener)
    }
}

/// What the list holds. It owns the listener, and gives each emit a turn.
pub(super) struct Registered<S: Shape>(Ptr<Listener<S>>);

impl<S: Shape> Registered<S> {
    pub(super) fn new(connection: &Connection, callee: Box<dyn Callee<S>>, is_once: bool) -> Self {
        let is_spent = is_once.then(Counter::default);
        Self(Ptr::new(Listener { connection: connection.clone(), is_spent, callee }))
    }
}

impl<S: Shape + 'static> Handler<Turns<S>> for Registered<S> {
    fn call(&self, (): ()) -> Option<Turn<S>> {
        Some(Turn(Ptr::downgrade(&self.0)))
    }

    fn is_expired(&self) -> bool {
        self.0.callee.is_expired()
    }
}
