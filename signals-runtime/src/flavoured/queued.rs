//! Listeners that run later, in an inbox.
//!
//! The inbox orders calls by ticket and never sees their arguments. Those wait in a typed
//! queue for each listener, so they need no box, and need not be `Send` in the default flavour.

use std::collections::VecDeque;
use std::mem;
use std::sync::Arc;

use super::connection::{Connection, Control};
use super::list::Handler;
use super::primitives::{Lock, MaybeSend, Ptr};
use super::signal::{Combined, Listen, Route, ScopedSignal, Signal, for_each_connector};
use crate::inbox::{Address, Inbox, Receiver, Registration, Serial};
use crate::ordering::Key;
use crate::ordering::OrderError;
use crate::shape::{AcceptsQueued, Args, OwnedArgs, Shape};

macro_rules! queued_methods {
    ([$($header:tt)*] $S:ty, $this:ty => $outcome:ty) => {
        $($header)* {
            /// Connects a listener that runs later, in [`Inbox::drain`], with `&mut` access to the
            /// app and its arguments by value. It is `FnMut`, and need not be `Send`.
            ///
            /// No call is lost, so the inbox grows if emits outrun its drains. Disconnecting
            /// discards the pending calls; dropping the signal's owner does not. Muting is judged
            /// at the emit.
            pub fn connect_queued<App: ?Sized, F: 'static>(self: $this, inbox: &Inbox<App>, listener: F) -> $outcome
            where
                $S: AcceptsQueued<App, F, Owned: MaybeSend + 'static>,
            {
                let (poster, registration) = enrol::<$S, App, F>(inbox, Keep::All, listener);
                self.attach(|_| poster).map_connection(|inner| finish(registration, inner))
            }

            /// Like [`connect_queued`](Self::connect_queued), but only this listener's newest
            /// pending call is kept, in the place of its emit. Use it for progress, and whenever
            /// the producer may outrun the drain.
            pub fn connect_queued_latest<App: ?Sized, F: 'static>(self: $this, inbox: &Inbox<App>, listener: F) -> $outcome
            where
                $S: AcceptsQueued<App, F, Owned: MaybeSend + 'static>,
            {
                let (poster, registration) = enrol::<$S, App, F>(inbox, Keep::Latest, listener);
                self.attach(|_| poster).map_connection(|inner| finish(registration, inner))
            }
        }
    };
}

for_each_connector!(queued_methods);

trait Outcome {
    fn map_connection(self, map: impl FnOnce(Connection) -> Connection) -> Self;
}

impl Outcome for Connection {
    fn map_connection(self, map: impl FnOnce(Connection) -> Connection) -> Self {
        map(self)
    }
}

impl Outcome for Result<Connection, OrderError> {
    fn map_connection(self, map: impl FnOnce(Connection) -> Connection) -> Self {
        self.map(map)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Keep {
    All,
    Latest,
}

fn enrol<S, App, F>(
    inbox: &Inbox<App>,
    keep: Keep,
    mut listener: F,
) -> (Poster<S::Owned>, Registration<App>)
where
    S: AcceptsQueued<App, F, Owned: 'static>,
    App: ?Sized,
    F: 'static,
{
    let calls = Ptr::new(Lock::new(Calls { arguments: VecDeque::new(), replaceable: None }));
    let registration = inbox.register(Box::new(Runner {
        calls: Ptr::clone(&calls),
        fetched: VecDeque::new(),
        keep,
        listener: move |app: &mut App, arguments| S::call_queued(&mut listener, app, arguments),
    }));
    (Poster { calls, keep, address: registration.address() }, registration)
}

fn finish<App: ?Sized>(registration: Registration<App>, inner: Connection) -> Connection {
    registration.drop_with_receiver(Box::new(inner.guard()));
    Connection::whole(Ptr::new(QueuedControl { inner, address: registration.address() }))
}

/// The arguments of one listener's pending calls, one for each of its tickets.
struct Calls<T> {
    arguments: VecDeque<T>,
    /// The last ticket, if only the newest call is kept.
    replaceable: Option<Serial>,
}

/// The signal's end.
struct Poster<T> {
    calls: Ptr<Lock<Calls<T>>>,
    keep: Keep,
    address: Arc<Address>,
}

impl<S: OwnedArgs<Owned = T>, T: MaybeSend + 'static> Handler<S> for Poster<T> {
    fn call(&self, args: Args<S>) -> Option<()> {
        let arguments = S::to_owned(args);
        // Held across the post, so that racing emits put tickets and arguments in one order.
        let mut calls = self.calls.lock();
        let posted = self.address.post(calls.replaceable);
        let mut _replaced = None;
        if self.keep == Keep::Latest {
            calls.replaceable = Some(posted.serial);
            _replaced = if posted.has_replaced { calls.arguments.pop_back() } else { None };
        }
        calls.arguments.push_back(arguments);
        drop(calls);
        if let Some(alarm) = posted.alarm {
            self.address.ring(alarm);
        }
        Some(())
    }

    fn revoke(&self) {
        self.address.cancel();
    }
}

impl<T> Drop for Poster<T> {
    fn drop(&mut self) {
        self.address.retire();
    }
}

/// The inbox's end.
struct Runner<T, F> {
    calls: Ptr<Lock<Calls<T>>>,
    /// Arguments taken in bulk, to spare a lock for each call.
    fetched: VecDeque<T>,
    keep: Keep,
    listener: F,
}

impl<App: ?Sized, T, F: FnMut(&mut App, T)> Receiver<App> for Runner<T, F> {
    fn run_next(&mut self, app: &mut App) {
        let arguments = self.fetched.pop_front().or_else(|| {
            let waiting = &mut self.calls.lock().arguments;
            let first = waiting.pop_front();
            // The rest must stay where they are if a newer emit may replace them.
            if !waiting.is_empty() && self.keep == Keep::All {
                mem::swap(waiting, &mut self.fetched);
            }
            first
        });
        if let Some(arguments) = arguments {
            (self.listener)(app, arguments);
        }
    }

    fn has_calls(&self) -> bool {
        !self.fetched.is_empty() || !self.calls.lock().arguments.is_empty()
    }
}

/// The user's connection, which also reaches the calls that are pending.
struct QueuedControl {
    inner: Connection,
    address: Arc<Address>,
}

impl Control for QueuedControl {
    fn disconnect(&self, _key: Key) {
        self.address.cancel();
        self.inner.disconnect();
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.inner.is_connected()
    }

    fn is_spent(&self, _key: Key) -> bool {
        self.address.is_cancelled()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.inner.add_mutes(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.inner.is_muted()
    }
}
