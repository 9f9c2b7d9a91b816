//! The observers' side of a state.

use std::fmt;
use std::ops::Deref;

use super::connection::Connection;
use super::graph::{Node, follow_listeners};
use super::immediately::OfState;
use super::list::List;
use super::preview::Previewer;
use super::primitives::{Lazy, MaybeSend, MaybeSendSync, Ptr};
use super::record::Recorder;
use super::shared::Shared;
use super::signal::{Listen, Signal};
use super::stream::{Next, SignalStream, UNBOUNDED, buffer_and_feed};
use crate::diagnostics::ListenerInfo;
use crate::ordering::without_rules;
use crate::shape::Owner;

/// The observers' side of a [`State`](super::State) or of a computed value: it can be read and
/// listened to, but not set.
///
/// It derefs to a [`Signal`] whose listeners are `|new, old|`. Its own `record`, `next` and
/// `stream` give the new value alone.
///
/// ```
#[doc = example!(use {State, StateSignal})]
///
/// fn show(volume: &StateSignal<u8>) {
///     println!("the volume is {}", volume.get());
///     volume.connect(|new, old| println!("{old} -> {new}"));
/// }
///
/// let volume = State::new(3);
/// show(volume.signal());
/// volume.set(7);
/// ```
pub struct StateSignal<T> {
    pub(crate) shared: Ptr<Shared<T>>,
    /// The node of a computed value. A plain state's own is under its lock.
    pub(crate) node: Option<Ptr<Node>>,
}

impl<T> StateSignal<T> {
    /// A copy of the value.
    pub fn get(&self) -> T
    where
        T: Clone,
    {
        self.with(T::clone)
    }

    /// Lends the value as it is now. No lock is held, so `read` may even set the state.
    pub fn with<R>(&self, read: impl FnOnce(&T) -> R) -> R {
        self.refresh();
        read(&self.shared.snapshot())
    }

    /// A copy of the value stored before this one, if there was one.
    pub fn previous(&self) -> Option<T>
    where
        T: Clone,
    {
        self.refresh();
        let previous = self.shared.lock().previous.clone()?;
        Some(T::clone(&previous))
    }

    /// An owned handle that reads and observes, for use inside other listeners.
    pub fn reader(&self) -> StateReader<T> {
        StateReader(self.share())
    }

    pub(crate) fn share(&self) -> Self {
        Self { shared: Ptr::clone(&self.shared), node: self.node.clone() }
    }

    /// Brings a computed value up to date.
    #[inline]
    pub(crate) fn refresh(&self) {
        if let Some(node) = &self.node {
            node.refresh();
        }
    }

    /// The node, for a new dependant.
    pub(crate) fn input_node(&self) -> Ptr<Node> {
        self.node.clone().unwrap_or_else(|| {
            let inner = &mut *self.shared.lock();
            let owner_is_gone = inner.owner_is_gone;
            inner.extras().source.node(owner_is_gone)
        })
    }

    #[cold]
    fn make_list(&self) {
        let list = self.shared.changes.signal().list_or(|| {
            let list = List::of_state();
            if let Some(node) = &self.node {
                follow_listeners(node, list.extras());
            }
            list
        });
        // A state that closed earlier found no list to close.
        let is_closed = self.shared.lock().is_closed;
        if is_closed {
            list.close();
        }
    }

    /// How many listeners are connected, counting muted ones, streams and recorders.
    pub fn listener_count(&self) -> usize {
        // Going through `Deref` would allocate the list.
        self.shared.changes.signal().listener_count()
    }

    /// Describes the listeners, as [`Signal::listeners`] does. Dependants are not among them.
    pub fn listeners(&self) -> Vec<ListenerInfo> {
        self.shared.changes.signal().listeners()
    }

    /// Whether any listener is connected.
    #[inline]
    pub fn has_listeners(&self) -> bool {
        self.shared.changes.signal().has_listeners()
    }

    // Nobody can call these. They turn "no such method" into an error that says why.
    #[doc(hidden)]
    pub fn set(&self, _value: T)
    where
        Self: Owner,
    {
    }

    #[doc(hidden)]
    pub fn update<R>(&self, _change: impl FnOnce(&mut T) -> R) -> R
    where
        Self: Owner,
    {
        Self::never()
    }
}

impl<T: 'static> StateSignal<T> {
    /// Does [`Signal::listen`], and adds [`immediately`](Listen::immediately).
    pub fn listen(&self) -> Listen<'_, fn(&T, &T), OfState<'_, T>> {
        Listen::new(self, OfState::new(&self.shared, self.node.as_ref()))
    }

    /// Connects a listener, and calls it now with the current value as both `new` and `old`.
    ///
    /// If that call panics, the listener is disconnected.
    ///
    /// ```
    #[doc = example!(use State)]
    ///
    /// let (title, shown) = (State::new("Untitled"), State::new(""));
    /// let window = shown.downgrade();
    /// title.connect_immediately(move |new, _| window.set(new));
    /// assert_eq!(shown.get(), "Untitled");
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn connect_immediately<F>(&self, listener: F) -> Connection
    where
        T: MaybeSendSync,
        F: Fn(&T, &T) + MaybeSendSync + 'static,
    {
        without_rules(self.listen().immediately().connect(listener))
    }
}

/// These subscribe when they are called, borrow nothing, and disconnect when they are dropped.
impl<T: Clone + MaybeSend + 'static> StateSignal<T> {
    /// Waits for a value that passes `test`, and gives it: at once if the current one does, and
    /// even if it holds only between two polls. Gives `None` if the owner goes first.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn wait_for(&self, test: impl Fn(&T) -> bool + MaybeSendSync + 'static) -> Next<T>
    where
        T: MaybeSendSync,
    {
        let (shared, first_version) = (Ptr::clone(&self.shared), self.shared.lock().version);
        let (buffer, feed) = buffer_and_feed(UNBOUNDED);
        let offer = move |connection: &Connection, value: &T| {
            if test(value) {
                feed.push(value.clone());
                connection.disconnect();
            }
        };
        let waiter = Ptr::new(Waiter { offer, connection: Lazy::new() });
        let listening = Ptr::clone(&waiter);
        let connection = self.connect_with_handle(move |connection, new, _| {
            // Another thread may only now be delivering a value that was replaced before.
            let is_stale = shared.lock().delivered_version < first_version;
            if !is_stale {
                (listening.offer)(connection, new);
            }
        });
        let stream = SignalStream::new(buffer, connection);
        // Only now, so that no value slips between the test and the listening.
        if self.node.is_some() {
            waiter.connection.get_or_init(|| Connection::clone(&stream.guard));
            let previewer = Ptr::downgrade(&waiter);
            self.shared.lock().extras().previewers.add(first_version, previewer);
        }
        self.with(|value| (waiter.offer)(&stream.guard, value));
        Next(stream)
    }

    /// Waits for the next value delivered. Gives `None` if the owner goes first.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn next(&self) -> Next<T> {
        let (buffer, feed) = buffer_and_feed(1);
        let connection = self.connect_once(move |new, _| feed.push(new.clone()));
        Next(SignalStream::new(buffer, connection))
    }

    /// A stream of the values delivered from now on. It grows for as long as it is not read.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn stream(&self) -> SignalStream<T> {
        self.stream_bounded(UNBOUNDED)
    }

    /// A stream that keeps the newest `capacity` values, and counts the rest as
    /// [`missed`](SignalStream::missed).
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn stream_bounded(&self, capacity: usize) -> SignalStream<T> {
        let (buffer, feed) = buffer_and_feed(capacity);
        let connection = self.connect(move |new, _| feed.push(new.clone()));
        SignalStream::new(buffer, connection)
    }

    /// Records the values delivered from now on.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn record(&self) -> Recorder<T> {
        Recorder(self.stream())
    }
}

/// The listener of `wait_for`. It has its connection only on a computed value.
struct Waiter<F> {
    offer: F,
    connection: Lazy<Connection>,
}

impl<T, F: Fn(&Connection, &T) + MaybeSendSync> Previewer<T> for Waiter<F> {
    fn settle(&self, value: &T, _is_same: fn(&T, &T) -> bool) {
        if let Some(connection) = self.connection.get().filter(|it| it.is_connected()) {
            (self.offer)(connection, value);
        }
    }
}

impl<T> Deref for StateSignal<T> {
    type Target = Signal<fn(&T, &T)>;

    #[inline]
    fn deref(&self) -> &Self::Target {
        let signal = self.shared.changes.signal();
        if signal.list_if_used().is_none() {
            self.make_list();
        }
        signal
    }
}

impl<T: fmt::Debug> fmt::Debug for StateSignal<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|value| f.debug_tuple("StateSignal").field(value).finish())
    }
}

/// An owned, `Clone` handle that derefs to a [`StateSignal`].
///
/// It keeps the last value readable after the state is dropped, and keeps no listener alive.
///
/// ```
#[doc = example!(use {Emitter, State})]
///
/// let (clicked, zoom) = (Emitter::<fn(&f32)>::new(), State::new(2.0));
/// let scale = zoom.reader();
/// clicked.signal().connect(move |x| println!("clicked at {}", x / scale.get()));
/// clicked.emit(&100.0);
/// ```
pub struct StateReader<T>(StateSignal<T>);

impl<T> Deref for StateReader<T> {
    type Target = StateSignal<T>;

    fn deref(&self) -> &StateSignal<T> {
        &self.0
    }
}

impl<T> Clone for StateReader<T> {
    fn clone(&self) -> Self {
        self.reader()
    }
}

impl<T: fmt::Debug> fmt::Debug for StateReader<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|value| f.debug_tuple("StateReader").field(value).finish())
    }
}
