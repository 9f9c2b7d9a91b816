//! Signals as futures and streams, for any executor.

use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use futures_core::{FusedFuture, FusedStream, Stream};

use super::connection::{Connection, ConnectionGuard};
use super::list::Handler;
use super::primitives::{Lock, MaybeSend, Ptr, Sleepers};
use super::signal::{Once, Signal};
use crate::platform::unwind::unwind_safe;
use crate::shape::{Args, OwnedArgs, Shape};

pub(crate) const UNBOUNDED: usize = usize::MAX;

/// These keep owned copies of the arguments: `T` for one argument, and a tuple for more.
/// They subscribe when they are called, borrow nothing, and disconnect when they are dropped.
/// An argument with a lifetime inside it, such as `Cow<'_, str>`, cannot be kept.
impl<S: Shape> Signal<S> {
    // `T` is a parameter because `S::Owned` in the result would hide the error of `OwnedArgs`.

    /// Waits for the next emit. Gives `None` if the owner goes first.
    pub fn next<T>(&self) -> Next<T>
    where
        S: OwnedArgs<Owned = T>,
        T: MaybeSend + 'static,
    {
        Next(SignalStream::new(1, |feed| {
            self.list().connect_scoped(|connection| Once::new(connection, feed))
        }))
    }

    /// A stream of every emit. It grows for as long as it is not read.
    pub fn stream<T>(&self) -> SignalStream<T>
    where
        S: OwnedArgs<Owned = T>,
        T: MaybeSend + 'static,
    {
        self.stream_bounded(UNBOUNDED)
    }

    /// A stream that keeps the newest `capacity` emits, and counts the rest as
    /// [`missed`](SignalStream::missed).
    pub fn stream_bounded<T>(&self, capacity: usize) -> SignalStream<T>
    where
        S: OwnedArgs<Owned = T>,
        T: MaybeSend + 'static,
    {
        SignalStream::new(capacity, |feed| self.list().connect_scoped(|_| feed))
    }
}

pub(crate) struct Buffer<T> {
    pub(crate) queue: Lock<Queue<T>>,
    pub(crate) sleepers: Sleepers,
}

pub(crate) struct Queue<T> {
    pub(crate) items: VecDeque<T>,
    pub(crate) is_closed: bool,
    capacity: usize,
    missed: u64,
    waker: Option<Waker>,
}

/// The listener's end of a stream. Dropping it ends the stream.
pub(crate) struct Feed<T>(Ptr<Buffer<T>>);

impl<T> Feed<T> {
    pub(crate) fn push(&self, item: T) {
        let _oldest = self.change(|queue| {
            queue.items.push_back(item);
            let is_over = queue.items.len() > queue.capacity;
            queue.missed += u64::from(is_over);
            is_over.then(|| queue.items.pop_front())
        });
    }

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

/// The emits of a signal as a [`Stream`].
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
    is_terminated: bool,
}

impl<T> SignalStream<T> {
    pub(crate) fn new(capacity: usize, connect: impl FnOnce(Feed<T>) -> Connection) -> Self {
        let items = VecDeque::new();
        let queue = Lock::new(Queue { items, is_closed: false, capacity, missed: 0, waker: None });
        let buffer = Ptr::new(Buffer { queue, sleepers: Sleepers::default() });
        Self { guard: connect(Feed(Ptr::clone(&buffer))).guard(), buffer, is_terminated: false }
    }

    /// The oldest item, if there is one now.
    pub fn try_next(&self) -> Option<T> {
        self.buffer.queue.lock().items.pop_front()
    }

    /// Whether the stream is empty and nothing more can come.
    pub fn is_ended(&self) -> bool {
        let queue = self.buffer.queue.lock();
        queue.is_closed && queue.items.is_empty()
    }

    /// How many items a bounded stream has let go to make room, in all.
    pub fn missed(&self) -> u64 {
        self.buffer.queue.lock().missed
    }

    fn poll_item(&self, cx: &Context<'_>) -> Poll<Option<T>> {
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
        Poll::Ready(queue.items.pop_front())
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

/// The future of one emit, or of `None` if the owner goes first.
///
/// # Cancel safety
///
/// It listens from the moment it is made until it is dropped. Emits between two such futures
/// are not seen; a [`SignalStream`] sees them all.
#[must_use = "dropping the future disconnects it at once"]
pub struct Next<T>(pub(crate) SignalStream<T>);

impl<T> Future for Next<T> {
    type Output = Option<T>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let poll = self.0.poll_item(cx);
        self.0.is_terminated |= poll.is_ready();
        poll
    }
}

impl<T> FusedFuture for Next<T> {
    fn is_terminated(&self) -> bool {
        self.0.is_terminated
    }
}

impl<T> fmt::Debug for Next<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Next").finish_non_exhaustive()
    }
}
