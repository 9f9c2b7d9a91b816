//! How a handler gets into a list, and how its connection finds it there.

use super::admission::Admission;
use super::connection::Connection;
use super::entry::Entry;
use super::list::List;
use super::primitives::Ptr;
use super::signal::Signal;
use super::slot::{Handler, Slot, Status};
use crate::order::{OrderError, Rules};
use crate::shape::Shape;

/// A way to connect.
pub trait Route<S: Shape>: Sized {
    /// Connects the handler that `make` builds around its own connection.
    /// `make` may run under the list's lock, so it only moves values.
    fn attach<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError>;

    /// Connects without rules, which cannot fail.
    #[inline]
    fn attach_plain<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        match self.attach(signal, None, make) {
            Ok(connection) => connection,
            Err(_) => unreachable!("a listener without rules breaks none"),
        }
    }
}

/// The fast route: the list owns the handler, and the connection points to the list.
pub struct Direct;

impl<S: Shape + 'static> Route<S> for Direct {
    #[inline]
    fn attach<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        let list = signal.list();
        Ok(fill(list, list.admit(rules)?, make))
    }

    #[inline]
    fn attach_plain<H: Handler<S>>(
        self,
        signal: &Signal<S>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Connection {
        let list = signal.list();
        fill(list, list.admit_plain(), make)
    }
}

#[inline]
fn fill<S: Shape + 'static, H: Handler<S>>(
    list: &Ptr<List<S>>,
    admission: Admission<'_, S>,
    make: impl FnOnce(&Connection) -> H,
) -> Connection {
    let connection = Connection::new(list.clone(), admission.key);
    let slot = Slot::new(Status::new(admission.key.seat), make(&connection));
    admission.fill(Entry::new(slot), &connection);
    connection
}

/// Calls `$stamp! { [impl header] Receiver => Outcome }` for each type that has the `connect*`
/// methods. Each of them has `attach(make) -> Outcome`.
macro_rules! for_each_connector {
    ($stamp:ident) => {
        $stamp! { [impl<S: Shape + 'static> Signal<S>] &Self => Connection }
        $stamp! { [impl<S: Shape> ScopedSignal<S>] &Self => Connection }
        $stamp! { [impl<S: Shape, R: Route<S>> Listen<'_, S, R>] Self => Result<Connection, OrderError> }
    };
}
pub(crate) use for_each_connector;
