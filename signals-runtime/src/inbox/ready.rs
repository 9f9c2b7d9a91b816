//! The future of `Inbox::ready`.

use std::sync::Arc;
use std::task::{Context, Poll};

use super::shared::Shared;
use super::wakers::TaskId;

/// One task's wait for a call.
pub(super) struct Waiter {
    shared: Arc<Shared>,
    task: TaskId,
}

impl Waiter {
    pub(super) fn new(shared: &Arc<Shared>) -> Self {
        Self { shared: Arc::clone(shared), task: shared.lock().wakers.new_task() }
    }

    pub(super) fn poll(&self, cx: &Context<'_>) -> Poll<()> {
        // A waker's clone and drop are the executor's code, so both stay outside the lock.
        let waker = cx.waker().clone();
        let mut queue = self.shared.lock();
        if queue.is_ready() {
            return Poll::Ready(());
        }
        queue.report_empty();
        let _replaced = queue.wakers.replace_task(self.task, waker);
        drop(queue);
        Poll::Pending
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        let _waker = self.shared.lock().wakers.remove_task(self.task);
    }
}
