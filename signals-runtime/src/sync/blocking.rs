//! Waiting for a stream without an executor, which only makes sense across threads.

use super::flavoured::api::SignalStream;

impl<T> SignalStream<T> {
    /// Blocks this thread until the next item, or gives `None` once the stream has ended.
    ///
    /// Do not call it in an async task, or on the only thread that emits.
    ///
    /// ```
    /// let found = signals_runtime::sync::Emitter::<fn(&u32)>::new();
    /// let results = found.signal().stream();
    /// std::thread::spawn(move || found.emit(&7));
    /// assert_eq!(results.blocking_next(), Some(7));
    /// assert_eq!(results.blocking_next(), None);
    /// ```
    pub fn blocking_next(&self) -> Option<T> {
        let mut queue = self.buffer.queue.lock();
        while queue.items.is_empty() && !queue.is_closed {
            queue = self.buffer.sleepers.sleep(queue);
        }
        queue.items.pop()
    }
}
