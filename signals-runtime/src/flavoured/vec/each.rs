//! Keeping one guard for each item of a list.

use super::connection::{Connection, Control};
use super::observer::VecSignal;
use super::primitives::{Counter, Lock, MaybeSend, MaybeSendSync, Ptr};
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
        let (guards, mutes) = (Lock::new(Vec::new()), Ptr::new(Counter::new(0)));
        let each = Each { guards, mutes: Ptr::clone(&mutes), enter };
        let inner = self.connect_from_start(Some(Ptr::clone(&mutes)), move |at, removed, added| {
            each.splice(*at, removed.len(), added);
        });
        Connection::whole(Ptr::new(EachControl { inner, mutes }))
    }
}

struct Each<G, F> {
    /// One for each item. Splices never overlap, so nothing moves them while it is unlocked.
    guards: Lock<Vec<Option<G>>>,
    mutes: Ptr<Counter>,
    enter: F,
}

impl<G, F> Each<G, F> {
    fn splice<T>(&self, at: usize, removed: usize, added: &[T])
    where
        F: Fn(&T) -> G,
    {
        let vacant = added.iter().map(|_| None);
        let left: Vec<_> = self.guards.lock().splice(at..at + removed, vacant).collect();
        let mut panic = FirstPanic::default();
        panic.run(|| drop_each(left));
        for (index, item) in (at..).zip(added) {
            if self.mutes.get() == 0 {
                panic.run(|| {
                    let guard = (self.enter)(item);
                    self.guards.lock()[index] = Some(guard);
                });
            }
        }
        panic.resume();
    }
}

/// It keeps mutes from the listener, which must see every splice to know which guard is whose.
struct EachControl {
    inner: Connection,
    mutes: Ptr<Counter>,
}

impl Control for EachControl {
    fn disconnect(&self, _key: Key) {
        self.inner.disconnect();
    }

    fn is_connected(&self, _key: Key) -> bool {
        self.inner.is_connected()
    }

    fn add_mutes(&self, _key: Key, count: i32) {
        self.mutes.add(count);
    }

    fn is_muted(&self, _key: Key) -> bool {
        self.mutes.get() != 0
    }
}
