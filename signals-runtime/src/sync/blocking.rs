//! Waiting for a stream without an executor, which only makes sense across threads.

use super::flavoured::api::SignalStream;

impl<T> SignalStream<T> {
    /// Blocks this thread until the next item, or gives `None` once the stream has ended.
    ///
    /// Do not call it in an async task, or on the only thread that emits.
    pub fn blocking_next(&self) -> Option<T> {
        let mut queue = self.buffer.queue.lock();
        while queue.items.is_empty() && !queue.is_closed {
            queue = self.buffer.sleepers.sleep(queue);
        }
        queue.items.pop_front()
    }
}
