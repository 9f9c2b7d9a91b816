//! Keeping from a listener the splices that were made before it connected.

use super::clock::Timestamp;
use super::connection::Connection;
use super::list::Handler;
use super::primitives::Ptr;
use super::shared::Shared;
use super::signal::{Direct, Listen, Route, Signal};
use super::splice::Spliced;
use crate::ordering::{OrderError, Rules};

/// The [`Route`] of a list's listeners.
pub(super) struct Gate<'a, T> {
    shared: &'a Shared<T>,
    /// It gets the items as they are before the listener's first splice.
    start: Option<&'a mut Option<Ptr<Vec<T>>>>,
}

impl<T: 'static> Shared<T> {
    /// Starts a listener that gets the splices from now on, and fills `start` when it connects.
    pub(super) fn listen<'a>(
        &'a self,
        start: Option<&'a mut Option<Ptr<Vec<T>>>>,
    ) -> Listen<'a, Spliced<T>, Gate<'a, T>> {
        Listen::new(self.splices.signal(), Gate { shared: self, start })
    }
}

impl<T: 'static> Route<Spliced<T>> for Gate<'_, T> {
    fn attach<H: Handler<Spliced<T>>>(
        self,
        signal: &Signal<Spliced<T>>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        let first = Ptr::new(Timestamp::new(u64::MAX));
        let connection = Direct.attach(signal, rules, |connection| Gated {
            first: Ptr::clone(&first),
            told: Ptr::clone(&self.shared.told),
            handler: make(connection),
        })?;
        let inner = self.shared.lock();
        first.set(inner.version);
        if let Some(start) = self.start {
            *start = Some(Ptr::clone(&inner.items));
        }
        // A list that closed earlier may have found no listeners' list to close.
        if inner.is_closed {
            drop(inner);
            self.shared.splices.close();
        }
        Ok(connection)
    }
}

struct Gated<H> {
    /// The number of the listener's first splice.
    first: Ptr<Timestamp>,
    told: Ptr<Timestamp>,
    handler: H,
}

impl<T, H: Handler<Spliced<T>>> Handler<Spliced<T>> for Gated<H> {
    #[inline]
    fn call(&self, splice: (&usize, &[T], &[T])) -> Option<()> {
        if self.told.get() < self.first.get() { None } else { self.handler.call(splice) }
    }

    fn is_expired(&self) -> bool {
        self.handler.is_expired()
    }

    fn is_muted(&self) -> bool {
        self.handler.is_muted()
    }

    fn revoke(&self) {
        self.handler.revoke();
    }
}
