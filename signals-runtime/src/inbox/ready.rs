//! The futures of `Inbox::ready` and `Inbox::ready_with`.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use super::shared::Shared;
use super::wakers::TaskId;
use crate::platform::unwind::FirstPanic;

/// A browser's timer fires at once, or panics, if it is given more.
const LONGEST_SLEEP: Duration = Duration::from_millis(i32::MAX as u64);

enum Status {
    Ready,
    Empty,
    Scheduled { due: Duration, time_left: Duration },
}

/// One task's wait for a call.
pub(super) struct Waiter {
    shared: Arc<Shared>,
    task: TaskId,
}

impl Waiter {
    #[inline]
    pub(super) fn new(shared: &Arc<Shared>) -> Self {
        Self { shared: Arc::clone(shared), task: shared.lock().wakers.new_task() }
    }

    #[inline]
    pub(super) fn poll(&self, cx: &Context<'_>) -> Poll<()> {
        match self.status(cx) {
            Status::Ready => Poll::Ready(()),
            Status::Empty | Status::Scheduled { .. } => Poll::Pending,
        }
    }

    /// Waits for a call, and sleeps towards the earliest timed one meanwhile.
    pub(super) async fn wait_with<Sleep: Future>(self, mut sleep: impl FnMut(Duration) -> Sleep) {
        let (mut sleeping, mut sleeps_until) = (pin!(None), None);
        poll_fn(|cx| {
            // The second round sees what the clock says after a sleep that ended.
            for _ in 0..2 {
                match self.status(cx) {
                    Status::Ready => return Poll::Ready(()),
                    Status::Empty => {
                        sleeping.set(None);
                        sleeps_until = None;
                    }
                    Status::Scheduled { due, time_left } if sleeps_until != Some(due) => {
                        sleeping.set(Some(sleep(time_left.min(LONGEST_SLEEP))));
                        sleeps_until = Some(due);
                    }
                    Status::Scheduled { .. } => {}
                }
                if sleeping.as_mut().as_pin_mut().is_none_or(|sleep| sleep.poll(cx).is_pending()) {
                    return Poll::Pending;
                }
                sleeps_until = None;
            }
            // Sleeps that end at once, while the clock stands, must not starve the other tasks.
            cx.waker().wake_by_ref();
            Poll::Pending
        })
        .await;
    }

    /// Unless a call is due, the task is woken when one is queued that is due earlier.
    #[inline]
    fn status(&self, cx: &Context<'_>) -> Status {
        // A waker's clone and drop are the executor's code, so both stay outside the lock.
        let mut waker = Some(cx.waker().clone());
        let mut panic = FirstPanic::default();
        let (mut queue, now) = self.shared.lock_with_time(&mut panic);
        let status = match queue.schedule.earliest() {
            _ if queue.is_ready() => Status::Ready,
            Some(due) if due <= now => Status::Ready,
            Some(due) => Status::Scheduled { due, time_left: due - now },
            None => Status::Empty,
        };
        if !matches!(status, Status::Ready) {
            queue.report_empty();
            waker = waker.and_then(|waker| queue.wakers.replace_task(self.task, waker));
        }
        drop(queue);
        drop(waker);
        panic.resume();
        status
    }
}

impl Drop for Waiter {
    #[inline]
    fn drop(&mut self) {
        let _waker = self.shared.lock().wakers.remove_task(self.task);
    }
}
