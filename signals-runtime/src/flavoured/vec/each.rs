//! Keeping one guard for each item of a list.

use std::ops::Range;

use super::connection::{Connection, Control};
use super::immediately::OwnStatus;
use super::observer::VecSignal;
use super::primitives::{Lock, MaybeSend, MaybeSendSync, Ptr};
use crate::ordering::Key;
use crate::platform::unwind::{FirstPanic, drop_each};

impl<T: Clone + MaybeSend + 'static> VecSignal<T> {
    /// Calls `enter` for each present and later item, and drops what it returned when that item
    /// leaves. Disconnecting, or dropping the list, drops all of them.
    ///
    /// This is how the signals of rows reach the list's owner. Return a
    /// [`guard`](Connection::guard), since dropping a plain `Connection` does nothing.
    ///
    /// ```
    #[doc = example!(use {Emitter, State, StateVec})]
    #[doc = example!(import pointer)]
    ///
    /// let (tasks, edited) = (StateVec::new(), Emitter::<fn()>::new());
    #[doc = example!("let task = ", pointer, "::new(State::new(false));")]
    /// tasks.push(task.clone());
    ///
    /// let (edits, emitter) = (edited.signal().record(), edited.downgrade());
    /// tasks.connect_each(move |is_done| {
    ///     let emitter = emitter.clone();
    ///     is_done.connect(move |_, _| emitter.emit()).guard()
    /// });
    /// task.set(true);
    /// tasks.clear();
    /// task.set(false);
    /// assert_eq!(edits.take().len(), 1);
    /// ```
    ///
    /// An item that is set or updated leaves and enters again. One that enters while the
    /// connection is muted, or for which `enter` panics, has no guard. A panic for an item that is
    /// present now also disconnects.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn connect_each<G, F>(&self, enter: F) -> Connection
    where
        G: MaybeSend + 'static,
        F: Fn(&T) -> G + MaybeSendSync + 'static,
    {
        let (guards, status) = (Lock::new(Vec::new()), OwnStatus::new());
        let each = Each { guards, status: Ptr::clone(&status), enter };
        let inner = self.connect_from_start(Ptr::clone(&status), move |at, removed, added| {
            each.splice(*at, removed.len(), added);
        });
        Connection::whole(Ptr::new(EachControl { inner, status }))
    }
}

/// Room for this many guards is not worth giving back.
const KEPT_GUARDS: usize = 256;

struct Each<G, F> {
    /// One for each item. Splices never overlap, so nothing moves them while it is unlocked.
    guards: Lock<Vec<Option<G>>>,
    status: Ptr<OwnStatus>,
    enter: F,
}

impl<G, F> Each<G, F> {
    fn splice<T>(&self, at: usize, removed: usize, added: &[T])
    where
        F: Fn(&T) -> G,
    {
        let left = self.vacate(at..at + removed, added.len());
        let mut panic = FirstPanic::default();
        panic.run(|| drop_each(left));
        for (index, item) in (at..).zip(added) {
            if self.status.is_callable() {
                panic.run(|| {
                    let guard = (self.enter)(item);
                    self.guards.lock()[index] = Some(guard);
                });
            }
        }
        panic.resume();
    }

    /// Puts `count` empty places where these guards were, and returns the guards.
    fn vacate(&self, range: Range<usize>, count: usize) -> Vec<Option<G>> {
        let mut guards = self.guards.lock();
        let left = guards.splice(range, (0..count).map(|_| None)).collect();
        let len = guards.len();
        if guards.capacity() > 4 * len {
            guards.shrink_to(KEPT_GUARDS.max(2 * len));
        }
        left
    }
}

/// It keeps mutes from the listener, which must see every splice to know which guard is whose.
struct EachControl {
    inner: Connection,
    status: Ptr<OwnStatus>,
}

impl Control for EachControl {
    fn disconnect(&self, _key: Key) {
        self.status.is_disconnected.set(1);
        self.inner.disconnect();
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.inner.is_connected()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.status.mutes.add(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.status.is_muted()
    }
}
