//! Calling a state's new listener with the current value.
//!
//! That first call must neither overlap a delivery to the same listener nor be followed by an
//! older value, although another thread may be delivering. A gate before the listener sees to both.

use std::{fmt, mem};

use super::connection::Connection;
use super::graph::Node;
use super::list::Handler;
use super::preview::Previewer;
use super::primitives::{Guard, Lock, MaybeSendSync, Ptr, current_thread};
use super::shared::{Inner, Shared};
use super::signal::{Direct, Listen, Route, Signal};
use crate::delivery;
use crate::ordering::{OrderError, Rules};
use crate::platform::unwind::FirstPanic;

/// The [`Route`] of a state's `listen()`, which adds [`immediately`](Listen::immediately).
///
/// ```
#[doc = example!(use {Listen, OfState, State})]
///
/// fn early(state: &State<u8>) -> Listen<'_, fn(&u8, &u8), OfState<'_, u8>> {
///     state.listen().first().immediately()
/// }
///
/// early(&State::new(1)).connect(|new, _| assert_eq!(*new, 1)).unwrap();
/// ```
pub struct OfState<'a, T> {
    shared: &'a Ptr<Shared<T>>,
    node: Option<&'a Ptr<Node>>,
    is_immediate: bool,
}

impl<'a, T> OfState<'a, T> {
    pub(crate) fn new(shared: &'a Ptr<Shared<T>>, node: Option<&'a Ptr<Node>>) -> Self {
        Self { shared, node, is_immediate: false }
    }
}

impl<T> fmt::Debug for OfState<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OfState").field("immediately", &self.is_immediate).finish()
    }
}

impl<T> Listen<'_, fn(&T, &T), OfState<'_, T>> {
    /// Also calls the listener now, with the current value as both `new` and `old`.
    ///
    /// If that call panics, the listener is disconnected.
    pub fn immediately(mut self) -> Self {
        self.route.is_immediate = true;
        self
    }
}

#[expect(private_bounds, private_interfaces, reason = "they seal the trait")]
impl<T: MaybeSendSync + 'static> Route<fn(&T, &T)> for OfState<'_, T> {
    fn attach<H: Handler<fn(&T, &T)>>(
        self,
        signal: &Signal<fn(&T, &T)>,
        rules: Option<Rules>,
        make: impl FnOnce(&Connection) -> H,
    ) -> Result<Connection, OrderError> {
        if !self.is_immediate {
            return Direct.attach(signal, rules, make);
        }
        // A computed value that has ended takes no listener, and would not be read by the connect.
        self.node.inspect(|node| node.refresh());
        let mut made = None;
        let connection = Direct.attach(signal, rules, |connection| {
            let gate = Gate { is_shut: true, has_missed: false, next_version: 0, preview: None };
            let gate = Lock::new(gate);
            let (shared, is_computed) = (Ptr::clone(self.shared), self.node.is_some());
            let gated = Gated { shared, is_computed, gate, handler: Box::new(make(connection)) };
            Ptr::clone(made.insert(Ptr::new(gated)))
        })?;
        if let Some(gated) = made {
            gated.catch_up(&connection);
        }
        Ok(connection)
    }
}

struct Gate<T> {
    is_shut: bool,
    /// Whether a delivery came while the gate was shut.
    has_missed: bool,
    /// Deliveries of older versions are stale, or were handed over already.
    next_version: u64,
    /// The undelivered computed value of the first call, until there is a second.
    preview: Option<(Ptr<T>, Connection)>,
}

struct Gated<T> {
    shared: Ptr<Shared<T>>,
    is_computed: bool,
    gate: Lock<Gate<T>>,
    /// It is boxed so that the gate's code is compiled once for all closures.
    handler: Box<dyn Handler<fn(&T, &T)>>,
}

impl<T: MaybeSendSync + 'static> Gated<T> {
    /// Makes the first call, and one more whenever another thread's delivery was missed meanwhile.
    fn catch_up(self: &Ptr<Self>, connection: &Connection) {
        let (mut panic, mut seen) = (FirstPanic::default(), None);
        loop {
            let mut inner = self.shared.lock();
            if inner.rounds.deliverer().is_none() && inner.rounds.request(current_thread()) {
                // As the deliverer, this thread holds back the listener's own sets.
                delivery::deliver_after(&*self.shared, &mut panic, |panic| {
                    self.call_now(inner, &mut seen, connection, panic);
                    self.gate.lock().is_shut = false;
                    self.shared.lock()
                });
                break;
            }
            self.call_now(inner, &mut seen, connection, &mut panic);
            let mut gate = self.gate.lock();
            gate.is_shut = mem::take(&mut gate.has_missed);
            if !gate.is_shut {
                break;
            }
        }
        panic.run(|| drop(seen));
        panic.resume();
    }

    /// Calls the listener with the value, if that is newer than the one it has `seen`.
    fn call_now(
        self: &Ptr<Self>,
        mut inner: Guard<'_, Inner<T>>,
        seen: &mut Option<Ptr<T>>,
        connection: &Connection,
        panic: &mut FirstPanic,
    ) {
        let is_first = seen.is_none();
        let new = Ptr::clone(if is_first { &inner.value } else { &inner.delivered });
        let (stored, delivered) = (inner.version, inner.delivered_version);
        let is_preview = is_first && stored > delivered && self.is_computed;
        if is_preview {
            inner.extras().previewers.add(stored, Ptr::<Self>::downgrade(self));
        }
        drop(inner);
        let has_returned = panic.run(move || {
            let is_news = || delivered >= self.gate.lock().next_version;
            if is_first || (is_news() && connection.is_connected()) {
                // A first value that is undelivered is still to be told as a change.
                self.gate.lock().next_version =
                    if is_first && stored > delivered { stored } else { delivered + 1 };
                let preview = is_preview.then(|| (Ptr::clone(&new), connection.clone()));
                let _last = mem::replace(&mut self.gate.lock().preview, preview);
                let old = seen.replace(Ptr::clone(&new)).unwrap_or_else(|| Ptr::clone(&new));
                if is_first || !Ptr::ptr_eq(&old, &new) {
                    self.handler.call((&new, &old));
                }
            }
        });
        if !has_returned {
            // The caller never gets the connection, so nobody else could disconnect it.
            self.handler.revoke();
            panic.run(|| connection.disconnect());
        }
    }
}

impl<T: MaybeSendSync + 'static> Handler<fn(&T, &T)> for Ptr<Gated<T>> {
    fn call(&self, args: (&T, &T)) -> Option<()> {
        let version = self.shared.lock().delivered_version;
        let mut gate = self.gate.lock();
        gate.has_missed |= gate.is_shut;
        if gate.is_shut || version < gate.next_version {
            return None;
        }
        let _preview = gate.preview.take();
        drop(gate);
        self.handler.call(args)
    }

    fn is_expired(&self) -> bool {
        self.handler.is_expired()
    }

    fn revoke(&self) {
        self.handler.revoke();
    }
}

impl<T: MaybeSendSync + 'static> Previewer<T> for Gated<T> {
    fn settle(&self, value: &T, is_same: fn(&T, &T) -> bool) {
        let mut gate = self.gate.lock();
        gate.has_missed |= gate.is_shut;
        if gate.is_shut {
            return;
        }
        let Some((seen, connection)) = gate.preview.take() else { return };
        drop(gate);
        if connection.is_connected() && !connection.is_muted() && !is_same(value, &seen) {
            self.handler.call((value, &seen));
        }
    }
}
