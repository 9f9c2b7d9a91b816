//! The items between a stream's listener and its reader.

use std::task::Waker;

use super::list::Handler;
use super::primitives::{Lock, MaybeSend, MaybeSendSync, Ptr, Sleepers};
use crate::fifo::Fifo;
use crate::shape::{Args, OwnedArgs};

pub(crate) const UNBOUNDED: usize = usize::MAX;

pub(crate) struct Buffer<T> {
    pub(crate) queue: Lock<Queue<T>>,
    /// The threads in `blocking_next`.
    pub(crate) sleepers: Sleepers,
}

pub(crate) struct Queue<T> {
    pub(crate) items: Fifo<T>,
    pub(crate) is_closed: bool,
    capacity: usize,
    pub(super) missed: u64,
    pub(super) waker: Option<Waker>,
}

impl<T> Buffer<T> {
    pub(super) fn new(capacity: usize) -> Self {
        let queue =
            Queue { items: Fifo::default(), is_closed: false, capacity, missed: 0, waker: None };
        Self { queue: Lock::new(queue), sleepers: Sleepers::default() }
    }
}

/// Empties a buffer for good when it is dropped, since the list may keep the feed until its next
/// emit or connect. It does not name the items' type, so a stream's drop check is as lenient as a
/// `Vec`'s.
pub(super) struct Reader(Ptr<dyn Abandon>);

impl Reader {
    pub(super) fn new<T: MaybeSend + 'static>(buffer: &Ptr<Buffer<T>>) -> Self {
        Self(buffer.clone())
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        self.0.abandon();
    }
}

trait Abandon: MaybeSendSync {
    fn abandon(&self);
}

impl<T: MaybeSend> Abandon for Buffer<T> {
    fn abandon(&self) {
        let mut queue = self.queue.lock();
        queue.capacity = 0;
        let _unread = (std::mem::take(&mut queue.items), queue.waker.take());
        drop(queue);
    }
}

/// The listener's end of a stream. Dropping it ends the stream.
pub(crate) struct Feed<T>(pub(super) Ptr<Buffer<T>>);

impl<T> Feed<T> {
    pub(crate) fn push(&self, item: T) {
        let _oldest = self.change(|queue| {
            queue.items.push(item);
            let is_over = queue.items.len() > queue.capacity;
            queue.missed += u64::from(is_over);
            is_over.then(|| queue.items.pop())
        });
    }

    /// Changes the queue and wakes its readers. The result is dropped outside the lock.
    fn change<R>(&self, change: impl FnOnce(&mut Queue<T>) -> R) -> R {
        let mut queue = self.0.queue.lock();
        let result = change(&mut queue);
        let waker = queue.waker.take();
        self.0.sleepers.wake_all(&queue);
        drop(queue);
        if let Some(waker) = waker {
            waker.wake();
        }
        result
    }
}

impl<T> Drop for Feed<T> {
    fn drop(&mut self) {
        self.change(|queue| queue.is_closed = true);
    }
}

impl<S: OwnedArgs<Owned = T>, T: MaybeSend + 'static> Handler<S> for Feed<T> {
    fn call(&self, args: Args<S>) -> Option<()> {
        self.push(S::to_owned(args));
        Some(())
    }
}

/// A buffer for a stream to read, and the feed that fills it.
pub(crate) fn buffer_and_feed<T>(capacity: usize) -> (Ptr<Buffer<T>>, Feed<T>) {
    let buffer = Ptr::new(Buffer::new(capacity));
    (Ptr::clone(&buffer), Feed(buffer))
}
