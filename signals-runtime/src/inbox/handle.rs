//! The public handle.

use std::fmt;
use std::future::poll_fn;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::clock::Clock;
use super::dispatcher::Dispatcher;
use super::listeners::{Listener, Receiver, Replaceable};
use super::ready::Waiter;
use super::sender::Sender;
use crate::platform::unwind::unwind_safe;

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
/// Dropping the last clone disconnects its listeners, and discards their calls and its posts.
pub struct Inbox<App: ?Sized>(Rc<Dispatcher<App>>);

impl<App: ?Sized> Inbox<App> {
    /// An empty inbox.
    #[must_use]
    pub fn new() -> Self {
        Self(Rc::new(Dispatcher::new(Clock::default())))
    }

    /// An empty inbox whose debounced and throttled listeners go by `clock`: for tests, for a
    /// game's own time, and for the browser, where Rust has no clock.
    ///
    /// ```
    /// use std::sync::{Arc, Mutex};
    /// use std::time::Duration;
    ///
    /// use signals_runtime::{Emitter, Inbox};
    ///
    /// let time = Arc::new(Mutex::new(Duration::ZERO));
    /// let clock = Arc::clone(&time);
    /// let inbox = Inbox::<u32>::with_clock(move || *clock.lock().unwrap());
    /// let edited = Emitter::<fn()>::new();
    /// edited.signal().connect_debounced(&inbox, Duration::from_secs(2), |saves| *saves += 1);
    ///
    /// edited.emit();
    /// assert_eq!(inbox.drain(&mut 0), 0);
    /// *time.lock().unwrap() += Duration::from_secs(2);
    /// assert_eq!(inbox.drain(&mut 0), 1);
    /// ```
    ///
    /// The clock gives the time since any fixed moment. It is called on the inbox's thread and on
    /// those that emit, outside the inbox's locks. A step back counts as no time. If it panics, its
    /// last reading is used, and the panic reaches the caller once the work is done.
    #[must_use]
    pub fn with_clock(clock: impl Fn() -> Duration + Send + Sync + 'static) -> Self {
        Self(Rc::new(Dispatcher::new(Clock::custom(Arc::new(clock)))))
    }

    /// Runs the calls that were queued and due when it began, and returns how many.
    ///
    /// Calls that they cause wait for the next drain. A drain from inside a listener carries on
    /// in order, and stops at a call to a listener that is running.
    ///
    /// # Panics
    ///
    /// If a listener panics. The calls after it stay queued.
    pub fn drain(&self, app: &mut App) -> usize {
        self.0.drain(app)
    }

    /// A [`drain`](Self::drain) that also runs the calls that are not yet due, as before quitting.
    ///
    /// ```
    /// use std::time::Duration;
    ///
    /// use signals_runtime::{Emitter, Inbox};
    ///
    /// let (edited, inbox) = (Emitter::<fn()>::new(), Inbox::<bool>::new());
    /// edited.signal().connect_debounced(&inbox, Duration::from_secs(60), |is_saved| *is_saved = true);
    /// edited.emit();
    ///
    /// let mut is_saved = false;
    /// inbox.flush(&mut is_saved);
    /// assert!(is_saved);
    /// ```
    ///
    /// Calls that they cause wait here too. To run those, flush until it returns 0.
    pub fn flush(&self, app: &mut App) -> usize {
        self.0.drain_until(Duration::MAX, app)
    }

    /// How long an event loop may sleep: zero if a call is due, and `None` if none waits.
    ///
    /// Ask after each drain. [`on_wake`](Self::on_wake) tells when the time gets shorter.
    ///
    /// ```
    /// fn run<App>(inbox: signals_runtime::Inbox<App>, mut app: App) {
    ///     let event_loop = std::thread::current();
    ///     inbox.on_wake(move || event_loop.unpark());
    ///     loop {
    ///         inbox.drain(&mut app);
    ///         match inbox.next_due() {
    ///             Some(time) => std::thread::park_timeout(time),
    ///             None => std::thread::park(),
    ///         }
    ///     }
    /// }
    /// ```
    #[must_use]
    pub fn next_due(&self) -> Option<Duration> {
        self.0.next_due()
    }

    /// Queues a one-off call, in order with the listeners' calls. It wakes as they do.
    ///
    /// ```
    /// let inbox = signals_runtime::Inbox::<Vec<&str>>::new();
    /// inbox.post(|log| log.push("later"));
    ///
    /// let mut log = vec!["now"];
    /// inbox.drain(&mut log);
    /// assert_eq!(log, ["now", "later"]);
    /// ```
    ///
    /// To post from another thread, emit a `sync` signal that has a queued listener.
    pub fn post(&self, call: impl FnOnce(&mut App) + 'static) {
        self.0.post(Box::new(call));
    }

    /// How many calls wait, due or not. One that is running, replaced or discarded does not count.
    ///
    /// ```
    /// use signals_runtime::{Emitter, Inbox};
    ///
    /// let (ticked, inbox) = (Emitter::<fn()>::new(), Inbox::<u32>::new());
    /// let connection = ticked.signal().connect_queued(&inbox, |ticks| *ticks += 1);
    /// ticked.emit();
    /// ticked.emit();
    /// assert_eq!(inbox.len(), 2);
    ///
    /// connection.disconnect();
    /// assert!(inbox.is_empty());
    /// ```
    #[must_use]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether no call waits to run.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Tells an event loop that there is work: once between drains, from the emitting thread.
    ///
    /// It is also called whenever a debounced or throttled call makes [`next_due`](Self::next_due)
    /// shorter. It is not called when that time is up: the loop sets its own timer.
    ///
    /// Finding the inbox empty, with [`len`](Self::len) or [`is_empty`](Self::is_empty), or nothing
    /// due, with `next_due` or [`ready`](Self::ready), counts as a drain. So the loop may skip a
    /// drain that has no work.
    ///
    /// It replaces an earlier hook, and is called now if calls are waiting. If it panics, the
    /// call stays queued and the next emit tries it again.
    ///
    /// ```
    /// use std::thread;
    ///
    /// use signals_runtime::{Inbox, sync::Emitter};
    ///
    /// let (finished, inbox) = (Emitter::<fn()>::new(), Inbox::<bool>::new());
    /// finished.signal().connect_queued(&inbox, |is_done| *is_done = true);
    /// let event_loop = thread::current();
    /// inbox.on_wake(move || event_loop.unpark());
    /// thread::spawn(move || finished.emit());
    ///
    /// let mut is_done = false;
    /// while !is_done {
    ///     thread::park();
    ///     inbox.drain(&mut is_done);
    /// }
    /// ```
    pub fn on_wake(&self, wake: impl Fn() + Send + Sync + 'static) {
        self.0.shared.set_hook(Some(Arc::new(wake)));
    }

    /// Waits until there is a call to drain. It takes nothing, so it is cancel safe.
    ///
    /// The drain may still run nothing, if that call is discarded or replaced before it. A timed
    /// call that is not yet due is ignored; [`ready_with`](Self::ready_with) waits for it.
    ///
    /// ```
    /// async fn run<App>(inbox: signals_runtime::Inbox<App>, mut app: App) {
    ///     loop {
    ///         inbox.ready().await;
    ///         inbox.drain(&mut app);
    ///     }
    /// }
    /// ```
    pub fn ready(&self) -> impl Future<Output = ()> + use<App> {
        let waiter = Waiter::new(&self.0.shared);
        poll_fn(move |cx| waiter.poll(cx))
    }

    /// Like [`ready`](Self::ready), but it also waits for the times of debounced and throttled
    /// calls, with the executor's own `sleep`, such as `tokio::time::sleep`.
    ///
    /// ```
    /// # async fn sleep(_: std::time::Duration) {}
    /// async fn run<App>(inbox: signals_runtime::Inbox<App>, mut app: App) {
    ///     loop {
    ///         inbox.ready_with(sleep).await;
    ///         inbox.drain(&mut app);
    ///     }
    /// }
    /// ```
    ///
    /// The inbox's clock decides: if a sleep ends early by it, another follows.
    pub fn ready_with<F, Sleep>(&self, sleep: F) -> impl Future<Output = ()> + use<App, F, Sleep>
    where
        F: FnMut(Duration) -> Sleep,
        Sleep: Future,
    {
        Waiter::new(&self.0.shared).wait_with(sleep)
    }

    pub(crate) fn new_sender(&self) -> Arc<Sender> {
        self.0.new_sender()
    }

    pub(crate) fn add_listener(
        &self,
        sender: &Arc<Sender>,
        receiver: Box<dyn Receiver<App>>,
        replaceable: Option<Box<dyn Replaceable>>,
    ) -> Rc<Listener<App>> {
        self.0.add_listener(sender, receiver, replaceable)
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
