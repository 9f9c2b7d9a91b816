//! Running listeners later, on one thread, with `&mut` access to the app.

mod claimed;
mod mailbox;
mod receivers;

use std::cell::Cell;
use std::fmt;
use std::future::poll_fn;
use std::rc::Rc;
use std::sync::Arc;

use claimed::Claimed;
pub(crate) use mailbox::{Address, Serial};
use mailbox::{Mailbox, Waiter};
use receivers::Receivers;
pub(crate) use receivers::{Receiver, Registration};

use crate::platform::unwind::{FirstPanic, unwind_safe};

/// A queue of listener calls, which [`drain`](Self::drain) runs with `&mut App`.
///
/// Signals of both flavours feed it through `connect_queued`, from any thread, and calls keep
/// their emit order across signals. The inbox itself stays on its thread. Clones are handles to
/// one queue, so it can live inside the app.
///
/// ```
/// use signals_runtime::{Inbox, sync::Emitter};
///
/// let found = Emitter::<fn(&str)>::new();
/// let inbox = Inbox::<Vec<String>>::new();
/// found.signal().connect_queued(&inbox, |results, path| results.push(path));
///
/// std::thread::spawn(move || found.emit("notes.txt")).join().unwrap();
///
/// let mut results = Vec::new();
/// assert_eq!(inbox.drain(&mut results), 1);
/// assert_eq!(results, ["notes.txt"]);
/// ```
///
/// Dropping the last clone disconnects its listeners and discards their calls.
pub struct Inbox<App: ?Sized>(Rc<Desk<App>>);

struct Desk<App: ?Sized> {
    mailbox: Arc<Mailbox>,
    receivers: Receivers<App>,
    claimed: Claimed,
    is_draining: Cell<bool>,
}

impl<App: ?Sized> Inbox<App> {
    /// An empty inbox.
    #[must_use]
    pub fn new() -> Self {
        Self(Rc::new(Desk {
            mailbox: Arc::default(),
            receivers: Receivers::new(),
            claimed: Claimed::default(),
            is_draining: Cell::new(false),
        }))
    }

    /// Runs the calls that were queued before it began, and returns how many.
    ///
    /// Calls that they cause wait for the next drain. A drain from inside a listener carries on
    /// in order, and stops at a call to a listener that is running.
    ///
    /// # Panics
    ///
    /// If a listener panics. The calls after it stay queued.
    pub fn drain(&self, app: &mut App) -> usize {
        let desk = &*self.0;
        let is_nested = desk.is_draining.replace(true);
        let places = desk.claimed.claim(&desk.mailbox);
        let mut count = 0;
        let mut panic = FirstPanic::default();
        panic.run(|| count = desk.run_until(places.end, app));
        desk.claimed.finish(&desk.mailbox, places.start);
        if !is_nested {
            desk.is_draining.set(false);
            if let Some(alarm) = desk.claimed.reset(&desk.mailbox) {
                panic.run(|| desk.mailbox.ring(alarm));
            }
        }
        if desk.mailbox.has_retired() {
            desk.retire(&mut panic);
        }
        panic.resume();
        count
    }

    /// Tells an event loop that there is work: once between drains, from the emitting thread.
    ///
    /// It replaces an earlier hook, and is called now if calls are waiting. If it panics, the
    /// call stays queued and the next emit tries it again.
    pub fn on_wake(&self, wake: impl Fn() + Send + Sync + 'static) {
        self.0.mailbox.set_hook(Some(Arc::new(wake)));
    }

    /// Waits until there is a call to drain. It takes nothing, so it is cancel safe.
    pub fn ready(&self) -> impl Future<Output = ()> + use<App> {
        let waiter = Waiter::new(&self.0.mailbox);
        poll_fn(move |cx| waiter.poll(cx))
    }

    pub(crate) fn register(&self, receiver: Box<dyn Receiver<App>>) -> Registration<App> {
        // An inbox that is never drained must not hoard listeners that came and went, or their calls.
        let mut panic = FirstPanic::default();
        self.0.retire(&mut panic);
        self.0.mailbox.purge(&|key| self.0.receivers.contains(key));
        panic.resume();
        self.0.receivers.add(&self.0.mailbox, receiver)
    }
}

impl<App: ?Sized> Desk<App> {
    fn run_until(&self, end: usize, app: &mut App) -> usize {
        let mut count = 0;
        while let Some(key) = self.claimed.next_before(end) {
            match self.receivers.run(key, &self.claimed, end, app) {
                Some(calls) => count += calls,
                None => break,
            }
        }
        count
    }

    /// Drops the listeners that have left, and those that their destructors disconnect.
    fn retire(&self, panic: &mut FirstPanic) {
        while let Some(keys) = self.mailbox.take_retired() {
            panic.run(|| self.receivers.retire(keys));
        }
    }
}

impl<App: ?Sized> Drop for Desk<App> {
    fn drop(&mut self) {
        // Connections keep the mailbox, and must not keep the hook.
        self.mailbox.set_hook(None);
    }
}

unwind_safe!([App: ?Sized] Inbox<App>);

impl<App: ?Sized> Clone for Inbox<App> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<App: ?Sized> Default for Inbox<App> {
    fn default() -> Self {
        Self::new()
    }
}

impl<App: ?Sized> fmt::Debug for Inbox<App> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inbox").finish_non_exhaustive()
    }
}
