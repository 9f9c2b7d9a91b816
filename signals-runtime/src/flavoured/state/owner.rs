//! The owner's side of a state.

use std::fmt;
use std::ops::Deref;

use super::observer::StateSignal;
use super::primitives::{Ptr, Weak};
use super::shared::Shared;

/// A value that tells its listeners when it is set. Observers get its [`signal`](Self::signal),
/// to which it also derefs for `get`, `with` and the other readers.
///
/// ```
#[doc = example!(use State)]
///
/// let volume = State::new(3);
/// volume.signal().connect(|new, old| println!("{old} -> {new}"));
/// volume.set(7);
/// volume.update(|level| *level += 1);
/// assert_eq!(volume.get(), 8);
/// ```
///
/// It is not `Clone`, because a copy moved into a closure would silently notify nobody. Hand out
/// a [`WeakState`] to write, or a [`StateReader`](super::StateReader) to read.
///
/// # Delivery
///
/// A set stores at once, and a state has one delivery at a time. A set made during a delivery, on
/// any thread, returns without notifying, and that delivery goes round again with the newest
/// value. So listeners see values in order, may skip some when sets nest or race, and end on the
/// current one. Their `old` is the value last delivered.
///
/// A listener that sets another state delivers that one from inside its own call. So a chain of
/// thousands of states that set each other can overflow the stack; queue a link of it in an
/// [`Inbox`](crate::Inbox).
///
/// # Threads
///
/// In `sync`, a set goes on delivering other threads' values for as long as they keep coming.
/// Keep the listeners of such a state short, or queue them.
///
/// # Closing
///
/// Dropping the state drops its listeners and ends its streams. If a value is still undelivered,
/// that happens after its delivery.
pub struct State<T>(StateSignal<T>);

impl<T> State<T> {
    /// A state with this value.
    pub fn new(value: T) -> Self {
        Self(StateSignal { shared: Ptr::new(Shared::new(value)), node: None })
    }

    /// The observers' side.
    #[inline]
    pub fn signal(&self) -> &StateSignal<T> {
        &self.0
    }

    /// Stores a value and tells nobody. The next delivery's `old` is still the value last delivered.
    #[track_caller]
    pub fn set_silently(&self, value: T) {
        self.shared.set_silently(value);
    }

    /// Drops the replaced value that is kept for [`previous`](StateSignal::previous), such as a
    /// socket or a lock.
    ///
    /// ```
    #[doc = example!(use State)]
    #[doc = example!(import pointer)]
    ///
    #[doc = example!("let socket = ", pointer, "::new(8080);")]
    /// let link = State::new(Some(socket.clone()));
    /// link.set(None);
    /// link.forget_previous();
    #[doc = example!("assert_eq!(", pointer, "::strong_count(&socket), 1);")]
    /// ```
    ///
    /// The value last delivered is also the next delivery's `old`. So in a batch, in a listener or
    /// after [`set_silently`](Self::set_silently), it lives until that delivery.
    pub fn forget_previous(&self) {
        let _previous = self.shared.lock().previous.take();
    }

    /// Disconnects every listener. Streams end, and those listeners' queued calls are discarded.
    pub fn disconnect_all(&self) {
        self.shared.changes.disconnect_all();
    }

    /// A handle that can set this state for as long as it lives.
    pub fn downgrade(&self) -> WeakState<T> {
        WeakState(Ptr::downgrade(&self.shared))
    }
}

impl<T: 'static> State<T> {
    /// Stores a value and tells the listeners, even if it equals the last.
    ///
    /// The replaced value stays alive for [`previous`](StateSignal::previous), so `set(None)`
    /// closes no socket. Call [`forget_previous`](Self::forget_previous) to drop it.
    ///
    /// # Panics
    ///
    /// - If a listener panics, once the others have had the value. It stays stored, and the state
    ///   usable.
    /// - If listeners keep changing a state for 1,000 rounds in a row. Only the outermost set or
    ///   batch panics, and listeners may then have missed the last values.
    /// - Inside this state's own [`update`](Self::update).
    #[inline]
    #[track_caller]
    pub fn set(&self, value: T) {
        self.shared.set(value);
    }

    /// Sets the value unless it equals the current one, and tells whether it did.
    #[track_caller]
    pub fn set_if_changed(&self, value: T) -> bool
    where
        T: PartialEq,
    {
        self.shared.set_if_changed(value)
    }

    /// Changes a copy of the value and sets that. Returns what `change` returns.
    ///
    /// The whole value is cloned each time, since listeners get the old one too. Split a large
    /// value into several states, or keep its large parts behind a shared pointer.
    ///
    /// # Threads
    ///
    /// Racing updates lose nothing: other writers wait for `change`, and readers do not. So two
    /// threads that each write to one state inside the other's `update` deadlock. Return what the
    /// other state needs from `change`, and set it afterwards.
    ///
    /// # Panics
    ///
    /// If `change` sets this same state. When `change` panics, the value stays as it was.
    #[track_caller]
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R
    where
        T: Clone,
    {
        self.shared.update(change).0
    }
}

impl<T> Deref for State<T> {
    type Target = StateSignal<T>;

    #[inline]
    fn deref(&self) -> &StateSignal<T> {
        &self.0
    }
}

impl<T> Drop for State<T> {
    fn drop(&mut self) {
        self.shared.abandon();
    }
}

impl<T: Default> Default for State<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T> From<T> for State<T> {
    fn from(value: T) -> Self {
        Self::new(value)
    }
}

impl<T: PartialEq> PartialEq for State<T> {
    fn eq(&self, other: &Self) -> bool {
        self.with(|ours| other.with(|theirs| ours == theirs))
    }
}

impl<T: Eq> Eq for State<T> {}

impl<T: fmt::Debug> fmt::Debug for State<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.with(|value| f.debug_tuple("State").field(value).finish())
    }
}

/// A handle that can set a [`State`], for a listener or a thread. Once the state is dropped, it
/// does nothing.
///
/// ```
#[doc = example!(use State)]
///
/// let volume = State::new(5);
/// let clamp = volume.downgrade();
/// volume.connect(move |new, _| _ = clamp.set_if_changed((*new).min(10)));
/// volume.set(99);
/// assert_eq!(volume.get(), 10);
/// ```
pub struct WeakState<T>(Weak<Shared<T>>);

impl<T> WeakState<T> {
    /// Whether the state has been dropped.
    pub fn owner_is_gone(&self) -> bool {
        self.upgrade().is_none()
    }

    /// A copy of the value, unless the state is gone.
    pub fn get(&self) -> Option<T>
    where
        T: Clone,
    {
        Some(T::clone(&self.upgrade()?.snapshot()))
    }

    /// Does [`State::set_silently`].
    #[track_caller]
    pub fn set_silently(&self, value: T) {
        if let Some(shared) = self.0.upgrade() {
            shared.set_silently(value);
        }
    }

    fn upgrade(&self) -> Option<Ptr<Shared<T>>> {
        self.0.upgrade().filter(|shared| !shared.lock().owner_is_gone)
    }
}

impl<T: 'static> WeakState<T> {
    /// Does [`State::set`].
    #[track_caller]
    pub fn set(&self, value: T) {
        if let Some(shared) = self.0.upgrade() {
            shared.set(value);
        }
    }

    /// Does [`State::set_if_changed`], which is false once the state is gone.
    #[track_caller]
    pub fn set_if_changed(&self, value: T) -> bool
    where
        T: PartialEq,
    {
        let Some(shared) = self.upgrade() else { return false };
        shared.set_if_changed(value)
    }

    /// Does [`State::update`], or gives `None` if the state is gone before `change` ends.
    #[track_caller]
    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> Option<R>
    where
        T: Clone,
    {
        let (result, is_stored) = self.upgrade()?.update(change);
        is_stored.then_some(result)
    }
}

crate::platform::unwind::unwind_safe!([T] WeakState<T>);

impl<T> Clone for WeakState<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> fmt::Debug for WeakState<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WeakState").field("owner_is_gone", &self.owner_is_gone()).finish()
    }
}
