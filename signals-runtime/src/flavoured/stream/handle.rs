//! The reader's end of a stream.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::{FusedStream, Stream};

use super::buffer::{Buffer, Reader};
use super::connection::{Connection, ConnectionGuard};
use super::primitives::{MaybeSend, Ptr};
use crate::platform::unwind::unwind_safe;

/// The emits of a signal as a [`Stream`].
///
/// ```
#[doc = example!(use Emitter)]
///
/// let typed = Emitter::<fn(&char)>::new();
/// let keys = typed.signal().stream();
/// typed.emit(&'a');
/// drop(typed);
///
/// // A task would await `keys.next()`, from `StreamExt`.
/// assert_eq!(keys.try_next(), Some('a'));
/// assert!(keys.is_ended());
/// ```
///
/// # Closing
///
/// When the owner is dropped or disconnects it, the stream yields what it holds and then ends.
///
/// # Cancel safety
///
/// An item leaves the stream only when it is returned, so none is lost in a `select!`.
#[must_use = "dropping the stream disconnects it at once"]
pub struct SignalStream<T> {
    pub(crate) guard: ConnectionGuard,
    pub(crate) buffer: Ptr<Buffer<T>>,
    /// Whether a poll has given the last result. Until then, `select!` must go on polling.
    pub(super) is_terminated: bool,
    /// Declared after `guard`, so that the items' destructors find the stream disconnected.
    _reader: Reader,
}

impl<T> SignalStream<T> {
    pub(crate) fn new(buffer: Ptr<Buffer<T>>, connection: Connection) -> Self
    where
        T: MaybeSend + 'static,
    {
        let _reader = Reader::new(&buffer);
        Self { guard: connection.guard(), buffer, is_terminated: false, _reader }
    }

    /// The oldest item, if there is one now.
    pub fn try_next(&self) -> Option<T> {
        self.buffer.queue.lock().items.pop()
    }

    /// Whether the stream is empty and nothing more can come.
    pub fn is_ended(&self) -> bool {
        let queue = self.buffer.queue.lock();
        queue.is_closed && queue.items.is_empty()
    }

    /// How many items a bounded stream has dropped to make room, in all.
    pub fn missed(&self) -> u64 {
        self.buffer.queue.lock().missed
    }

    pub(super) fn poll_item(&self, cx: &Context<'_>) -> Poll<Option<T>> {
        if let Some(item) = self.try_next() {
            return Poll::Ready(Some(item));
        }
        // A waker's clone and drop are the executor's code, so both stay outside the lock.
        let mut waker = Some(cx.waker().clone());
        let mut queue = self.buffer.queue.lock();
        if queue.items.is_empty() && !queue.is_closed {
            std::mem::swap(&mut queue.waker, &mut waker);
            return Poll::Pending;
        }
        Poll::Ready(queue.items.pop())
    }
}

impl<T> Stream for SignalStream<T> {
    type Item = T;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let poll = self.poll_item(cx);
        self.is_terminated = matches!(poll, Poll::Ready(None));
        poll
    }
}

impl<T> FusedStream for SignalStream<T> {
    fn is_terminated(&self) -> bool {
        self.is_terminated
    }
}

unwind_safe!([T] SignalStream<T>);

impl<T> fmt::Debug for SignalStream<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let held = self.buffer.queue.lock().items.len();
        f.debug_struct("SignalStream").field("held", &held).field("missed", &self.missed()).finish()
    }
}
