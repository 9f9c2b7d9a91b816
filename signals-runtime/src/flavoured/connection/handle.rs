//! The handle to one listener, and its guards.

use std::fmt;
use std::ops::Deref;

use super::debug::finish_debug;
use super::primitives::{MaybeSendSync, Ptr};
use crate::ordering::Key;
use crate::platform::unwind::unwind_safe;

/// Whatever a connection acts on: a list, in which the key names a listener, or one listener.
pub(crate) trait Control: MaybeSendSync {
    fn disconnect(&self, _key: Key) {}

    fn is_connected(&self, _key: Key) -> bool {
        false
    }

    /// Whether `disconnect` has nothing left to do.
    fn is_spent(&self, key: Key) -> bool {
        !self.is_connected(key)
    }

    fn add_mutes(&self, key: Key, count: i32);

    /// Whether the listener's own mute is held.
    fn is_muted(&self, key: Key) -> bool;
}

/// A handle to one listener.
///
/// Dropping it leaves the listener connected; [`guard`](Self::guard) ties the two together.
/// It keeps neither the listener nor the signal's owner alive, and every method is safe to
/// call twice, from inside the listener, and after the owner is gone.
///
/// ```
#[doc = example!(use Emitter)]
///
/// let closed = Emitter::<fn()>::new();
/// let connection = closed.signal().connect(|| println!("closed"));
/// assert!(connection.is_connected());
/// connection.disconnect();
/// assert!(!closed.signal().has_listeners());
/// ```
#[derive(Clone)]
pub struct Connection {
    control: Ptr<dyn Control>,
    key: Key,
}

impl Connection {
    #[inline]
    pub(crate) fn new(control: Ptr<dyn Control>, key: Key) -> Self {
        Self { control, key }
    }

    /// A connection to a control that stands for one listener.
    pub(crate) fn whole(control: Ptr<dyn Control>) -> Self {
        Self::new(control, Key::NONE)
    }

    /// Removes the listener and drops its closure: at once, or when the emits under way end.
    ///
    /// No emit on this thread calls it after that, nor does one that starts later on another.
    /// An emit already running on another thread may.
    #[inline]
    pub fn disconnect(&self) {
        self.control.disconnect(self.key);
    }

    /// Whether the listener is still connected. A muted one is.
    pub fn is_connected(&self) -> bool {
        self.control.is_connected(self.key)
    }

    /// Makes a guard that disconnects the listener when it is dropped.
    pub fn guard(&self) -> ConnectionGuard {
        ConnectionGuard { connection: self.clone(), is_released: false }
    }

    /// Skips the listener until this guard, and every other such guard, is dropped.
    pub fn mute(&self) -> MuteGuard {
        self.add_mutes(1);
        MuteGuard(self.clone())
    }

    /// Whether a guard from [`mute`](Self::mute) is held for this listener. A mute of the whole
    /// signal does not count, and a listener that is no longer connected is not muted.
    pub fn is_muted(&self) -> bool {
        self.control.is_muted(self.key) && self.is_connected()
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.control.is_spent(self.key)
    }

    pub(crate) fn add_mutes(&self, count: i32) {
        self.control.add_mutes(self.key, count);
    }
}

/// A connection that was never connected, for a field that gets its listener later.
impl Default for Connection {
    fn default() -> Self {
        Self::whole(Ptr::new(Unconnected))
    }
}

struct Unconnected;

impl Control for Unconnected {
    fn add_mutes(&self, _key: Key, _count: i32) {}

    fn is_muted(&self, _key: Key) -> bool {
        false
    }
}

unwind_safe!([] Connection);

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_connected = self.is_connected();
        finish_debug(
            f.debug_struct("Connection").field("connected", &is_connected),
            self.is_muted(),
        )
    }
}

/// Disconnects a listener when it is dropped. It derefs to the [`Connection`].
///
/// ```
#[doc = example!(use Emitter)]
///
/// let closed = Emitter::<fn()>::new();
/// let guard = closed.signal().connect(|| println!("closed")).guard();
/// assert!(closed.signal().has_listeners());
/// drop(guard);
/// assert!(!closed.signal().has_listeners());
/// ```
#[must_use = "dropping the guard disconnects the listener at once"]
pub struct ConnectionGuard {
    connection: Connection,
    is_released: bool,
}

impl ConnectionGuard {
    /// Gives up the guard, and leaves the listener connected.
    pub fn release(mut self) -> Connection {
        self.is_released = true;
        self.connection.clone()
    }
}

impl Deref for ConnectionGuard {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        &self.connection
    }
}

impl Drop for ConnectionGuard {
    fn drop(&mut self) {
        if !self.is_released {
            self.connection.disconnect();
        }
    }
}

impl fmt::Debug for ConnectionGuard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ConnectionGuard").field(&self.connection).finish()
    }
}

/// Mutes a listener, or a whole signal, until it is dropped.
///
/// ```
#[doc = example!(use Emitter)]
///
/// let asked = Emitter::<fn() -> u8>::new();
/// let connection = asked.signal().connect(|| 1);
/// let muted = connection.mute();
/// assert!(asked.collect().is_empty());
/// drop(muted);
/// assert_eq!(asked.collect(), [1]);
/// ```
#[must_use = "dropping the guard ends the mute at once"]
pub struct MuteGuard(Connection);

impl Drop for MuteGuard {
    fn drop(&mut self) {
        self.0.add_mutes(-1);
    }
}

impl fmt::Debug for MuteGuard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MuteGuard").finish_non_exhaustive()
    }
}
