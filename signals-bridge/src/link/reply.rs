//! Sending a request, and awaiting its answer.

use std::{
    fmt,
    pin::Pin,
    task::{Context, Poll},
};

use futures_channel::oneshot;

use super::{
    handle::{Common, LinkHandle},
    requests::Answer,
};
use crate::{
    Error, Fault,
    session::Tag,
    timer::Timer,
    wire::{Arguments, Call, link as frames},
};

impl LinkHandle {
    #[doc(hidden)]
    pub fn __ask<T>(
        &self,
        name: &'static str,
        write: impl FnOnce(&mut Arguments),
        read: fn(&mut Call<'_>) -> Result<T, Fault>,
    ) -> Reply<T> {
        let mut arguments = Arguments::new(&frames::emit_head(name));
        write(&mut arguments);
        let (sender, answer) = oneshot::channel();
        let id = self.send_request(name, arguments, sender);
        let timer = Timer::after(self.0.limits.request_timeout);
        Reply { link: self.clone(), name, id, answer, timer, read }
    }

    fn send_request(
        &self,
        name: &str,
        mut arguments: Arguments,
        sender: oneshot::Sender<Answer>,
    ) -> Result<u64, Error> {
        let Common { outbox, requests, limits, .. } = &*self.0;
        outbox.check_open()?;
        let id = requests.add(name, sender, limits)?;
        let frame = arguments.finish(name, &frames::request_tail(id), limits);
        outbox.push(Tag::Link, frame.inspect_err(|_| requests.settle(id, Err(Error::Closed)))?);
        Ok(id)
    }
}

/// The far listeners' answer to a request.
///
/// The request was queued when this was made, in order with other emits, and the request timeout
/// runs from then. It fails at once if the link ends. Dropping it ignores the answer.
#[must_use = "the answer is lost unless this is awaited"]
pub struct Reply<T> {
    link: LinkHandle,
    name: &'static str,
    id: Result<u64, Error>,
    answer: oneshot::Receiver<Answer>,
    timer: Timer,
    read: fn(&mut Call<'_>) -> Result<T, Fault>,
}

impl<T> Future for Reply<T> {
    type Output = Result<T, Error>;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.id.clone()?;
        Poll::Ready(match Pin::new(&mut self.answer).poll(cx) {
            Poll::Ready(Ok(answer)) => Ok((self.read)(&mut Call::new(self.name, &answer?, None))?),
            Poll::Ready(Err(_)) => self.link.0.outbox.check_open().and(Err(Error::Closed)),
            Poll::Pending if self.timer.is_up(cx) => Err(Error::timeout(
                format!("a reply to `{}`", self.name),
                self.link.0.limits.request_timeout,
            )),
            Poll::Pending => return Poll::Pending,
        })
    }
}

impl<T> Drop for Reply<T> {
    fn drop(&mut self) {
        if let Ok(id) = self.id {
            self.link.0.requests.settle(id, Err(Error::Closed));
        }
    }
}

impl<T> fmt::Debug for Reply<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Reply").field("signal", &self.name).finish_non_exhaustive()
    }
}
