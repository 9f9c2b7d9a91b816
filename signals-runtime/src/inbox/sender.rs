//! How a signal, on any thread, queues calls to one listener.

use std::sync::Arc;
// The count needs no ordering of its own, so loom has nothing to explore in it.
use std::sync::atomic::AtomicUsize;
use std::time::Duration;

use super::shared::Shared;
use super::ticket::{ListenerId, Serial, Ticket};
use super::wakers::Wakeup;
use crate::platform::thread::atomic::{AtomicBool, Ordering};
use crate::platform::unwind::FirstPanic;

/// The sending end of one queued listener. Its fields change under the inbox's lock.
pub(crate) struct Sender {
    pub(super) shared: Arc<Shared>,
    pub(super) listener: ListenerId,
    /// How many calls it has queued, less those that were replaced. It wraps.
    call_count: AtomicUsize,
    is_cancelled: AtomicBool,
}

/// A call that was queued.
pub(crate) struct Sent {
    pub(crate) serial: Serial,
    pub(crate) has_replaced: bool,
    /// For [`Sender::wake`].
    pub(crate) wakeup: Option<Wakeup>,
}

impl Sender {
    #[inline]
    pub(super) fn new(shared: &Arc<Shared>, listener: ListenerId) -> Self {
        Self {
            shared: Arc::clone(shared),
            listener,
            call_count: AtomicUsize::new(0),
            is_cancelled: AtomicBool::new(false),
        }
    }

    /// Queues a call, which replaces the call `older` unless a drain has claimed that one.
    /// Gives `None` if the listener is disconnected.
    #[inline(always)]
    pub(crate) fn send(&self, older: Option<Serial>) -> Option<Sent> {
        let listener = self.listener;
        let mut queue = self.shared.lock();
        if self.is_cancelled() {
            return None;
        }
        let has_replaced = older.is_some_and(|serial| queue.withdraw(Ticket { serial, listener }));
        if !has_replaced {
            self.call_count.store(self.call_count().wrapping_add(1), Ordering::Relaxed);
        }
        Some(Sent { serial: queue.push(listener), has_replaced, wakeup: queue.wakers.take_all() })
    }

    /// Does [`Self::send`] for a timed listener's emit at `now`.
    #[inline]
    pub(crate) fn send_timed(&self, older: Option<Serial>, now: Duration) -> Option<Sent> {
        let listener = self.listener;
        let mut queue = self.shared.lock();
        if self.is_cancelled() {
            return None;
        }
        let has_replaced =
            older.is_some_and(|serial| queue.withdraw_timed(Ticket { serial, listener }));
        if !has_replaced {
            self.call_count.store(self.call_count().wrapping_add(1), Ordering::Relaxed);
        }
        let (serial, wakeup) = queue.push_timed(listener, now);
        Some(Sent { serial, has_replaced, wakeup })
    }

    /// Reads the inbox's clock. That is user code, so no lock may be held.
    pub(crate) fn now(&self, panic: &mut FirstPanic) -> Duration {
        self.shared.clock.now(panic)
    }

    /// Runs user code, so no lock may be held.
    #[inline]
    pub(crate) fn wake(&self, wakeup: Option<Wakeup>) {
        self.shared.wake(wakeup);
    }

    /// Says that no more calls will be sent. Those that wait still run.
    pub(crate) fn close(&self) {
        if !self.is_cancelled() {
            self.shared.add_closed(&mut self.shared.lock(), self.listener);
        }
    }

    /// Refuses further calls, and discards those that wait.
    #[inline]
    pub(crate) fn cancel(&self) {
        let mut queue = self.shared.lock();
        if !self.mark_cancelled() {
            if self.call_count() > 0 {
                queue.cancel(self.listener);
            }
            self.shared.add_closed(&mut queue, self.listener);
        }
    }

    /// Returns whether it was cancelled before. Alone, this is for a listener that is dropped.
    pub(super) fn mark_cancelled(&self) -> bool {
        self.is_cancelled.swap(true, Ordering::AcqRel)
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Acquire)
    }

    #[inline]
    pub(super) fn call_count(&self) -> usize {
        self.call_count.load(Ordering::Relaxed)
    }
}
