//! Giving a list's new listener the items that are there.
//!
//! That first call must end before the next begins, although another thread may be delivering.
//! Waiting for that thread could deadlock, so its splices are kept until the listener is ready.

use std::mem;

use super::connection::Connection;
use super::list::Handler;
use super::observer::VecSignal;
use super::primitives::{Counter, Lock, MaybeSend, MaybeSendSync, Ptr, current_thread};
use super::splice::{Splice, Spliced};
use crate::delivery;
use crate::ordering::without_rules;
use crate::platform::unwind::FirstPanic;

impl<T: Clone + MaybeSend + 'static> VecSignal<T> {
    /// Connects a listener, and calls it now with one splice that adds what is there, even if that
    /// is nothing. So its splices, replayed onto an empty `Vec`, give the list.
    ///
    /// If that call panics, the listener is disconnected.
    ///
    /// ```
    #[doc = example!(use StateVec)]
    ///
    /// let (names, lengths) = (StateVec::from(vec!["Ada"]), StateVec::new());
    /// let copy = lengths.downgrade();
    /// names.connect_immediately(move |at, removed, added| {
    ///     copy.splice(*at..at + removed.len(), added.iter().map(|name| name.len()));
    /// });
    /// names.push("Grace");
    /// assert_eq!(lengths.to_vec(), [3, 5]);
    /// ```
    #[cfg_attr(feature = "tracing", track_caller)]
    pub fn connect_immediately<F>(&self, listener: F) -> Connection
    where
        F: Fn(&usize, &[T], &[T]) + MaybeSendSync + 'static,
    {
        self.connect_from_start(OwnStatus::new(), listener)
    }

    /// Does [`Self::connect_immediately`]. The listener may share `status`, which `listeners()`
    /// reads and `disconnect_all` sets.
    #[cfg_attr(feature = "tracing", track_caller)]
    pub(super) fn connect_from_start<F>(&self, status: Ptr<OwnStatus>, listener: F) -> Connection
    where
        F: Fn(&usize, &[T], &[T]) + MaybeSendSync + 'static,
    {
        let shared = &*self.shared;
        let starting = Ptr::new(Starting {
            is_ready: Counter::new(0),
            missed: Lock::default(),
            status,
            listener,
        });
        let mut start = None;
        let connection =
            without_rules(shared.listen(Some(&mut start)).attach(|_| Ptr::clone(&starting)));
        let mut panic = FirstPanic::default();
        let mut catch_up = |panic: &mut FirstPanic| {
            if let Some(items) = start.take()
                && !panic.run(|| (starting.listener)(&0, &[], &{ items }))
            {
                // The caller never gets the connection, so nobody else could disconnect it.
                starting.status.is_disconnected.set(1);
                panic.run(|| connection.disconnect());
            }
            starting.catch_up(panic)
        };
        loop {
            let mut inner = shared.lock();
            let is_deliverer =
                inner.rounds.deliverer().is_none() && inner.rounds.request(current_thread());
            drop(inner);
            if is_deliverer {
                // As the deliverer, this thread holds back the listener's own changes.
                delivery::deliver_after(shared, &mut panic, |panic| {
                    catch_up(panic);
                    shared.lock()
                });
                break;
            }
            if catch_up(&mut panic) {
                break;
            }
        }
        panic.run(|| drop(starting));
        panic.resume();
        connection
    }
}

/// What is tested between the calls that the listeners' list does not make itself: the splices that
/// a new listener has missed, and the items of one splice.
pub(super) struct OwnStatus {
    pub(super) mutes: Counter,
    /// A listener that only lost its owner still gets what it missed, and so does not count.
    pub(super) is_disconnected: Counter,
}

impl OwnStatus {
    pub(super) fn new() -> Ptr<Self> {
        Ptr::new(Self { mutes: Counter::new(0), is_disconnected: Counter::new(0) })
    }

    pub(super) fn is_muted(&self) -> bool {
        self.mutes.get() != 0
    }

    pub(super) fn is_callable(&self) -> bool {
        !self.is_muted() && self.is_disconnected.get() == 0
    }
}

struct Starting<T, F> {
    /// Whether the listener has caught up. It is set under the lock of `missed`.
    is_ready: Counter,
    missed: Lock<Vec<Splice<T>>>,
    status: Ptr<OwnStatus>,
    listener: F,
}

impl<T, F: Fn(&usize, &[T], &[T])> Starting<T, F> {
    /// Hands over the splices that were missed, and tells whether that was all of them.
    fn catch_up(&self, panic: &mut FirstPanic) -> bool {
        let missed = mem::take(&mut *self.missed.lock());
        for splice in missed {
            panic.run(move || {
                let Splice { at, removed, added } = splice;
                if self.status.is_disconnected.get() == 0 {
                    (self.listener)(&at, removed.as_slice(), added.as_slice());
                }
            });
        }
        let missed = self.missed.lock();
        self.is_ready.set(missed.is_empty().into());
        missed.is_empty()
    }
}

impl<T, F> Handler<Spliced<T>> for Ptr<Starting<T, F>>
where
    T: Clone + MaybeSend + 'static,
    F: Fn(&usize, &[T], &[T]) + MaybeSendSync + 'static,
{
    fn call(&self, (at, removed, added): (&usize, &[T], &[T])) -> Option<()> {
        if self.is_ready.get() == 0 {
            let splice = Splice { at: *at, removed: removed.into(), added: added.into() };
            let mut missed = self.missed.lock();
            if self.is_ready.get() == 0 {
                missed.push(splice);
                return None;
            }
        }
        (self.listener)(at, removed, added);
        Some(())
    }

    fn is_muted(&self) -> bool {
        self.status.is_muted()
    }

    fn revoke(&self) {
        self.status.is_disconnected.set(1);
    }
}
