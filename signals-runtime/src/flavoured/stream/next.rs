//! The future of one emit.

use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures_core::FusedFuture;

use super::handle::SignalStream;

/// The future of one emit, or of `None` if the owner goes first.
///
/// ```
#[doc = example!(use Emitter)]
///
/// # use std::task::{Context, Waker};
/// # let task = async {
/// let answered = Emitter::<fn(&str)>::new();
/// let answer = answered.signal().next();
/// answered.emit("yes");
/// assert_eq!(answer.await.as_deref(), Some("yes"));
/// # };
/// # assert!(std::pin::pin!(task).poll(&mut Context::from_waker(Waker::noop())).is_ready());
/// ```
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
