//! Sending a request, and awaiting its answer.

use std::{
    fmt,
    pin::Pin,
    task::{Context, Poll},
};

use futures_channel::oneshot;

use super::{
    handle::{Common, LinkHandle},
    requests::{Answer, Pending},
};
use crate::{
    Error, Fault,
    fault::printable,
    session::Tag,
    timer::{Stopwatch, Timeout},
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
        Reply::new(self, name, read, |request| {
            self.0.outbox.check_open()?;
            self.check_asked(name)?;
            self.send_request(name, arguments, request, "", self.tail())
        })
    }

    /// Queues the frame, with [its tail](frames::request_tail), and gives its id.
    pub(super) fn send_request(
        &self,
        name: &str,
        mut arguments: Arguments,
        request: Pending,
        mark: &str,
        end: &str,
    ) -> Result<u64, Error> {
        let Common { outbox, requests, limits, .. } = &*self.0;
        outbox.check_open()?;
        let id = requests.add(request, limits)?;
        let mut digits = itoa::Buffer::new();
        let tail = frames::request_tail(digits.format(id), mark, end);
        let frame = arguments.finish(name, &tail, limits);
        self.queue(Tag::Link, frame.inspect_err(|_| requests.settle(id, Err(Error::Closed)))?);
        Ok(id)
    }

    /// Fails unless the peer can be asked the signal `name`.
    fn check_asked(&self, name: &str) -> Result<(), Error> {
        match &self.1 {
            None => self.0.requests.check_exported(name),
            Some(gate) if !gate.entries.iter().any(|entry| entry.name == name) => {
                Err(Error::Usage(format!("`{name}` is not exported by this instance")))
            }
            Some(gate) if gate.is_open() => Ok(()),
            Some(gate) => {
                let cause = format!("the instance `{}` is not mirrored", printable(&gate.name));
                Err(Error::Unanswered(cause))
            }
        }
    }
}

/// The far listeners' answer to a request, or the owner's answer to a call.
///
/// The request or call was queued when this was made, in order with other emits, and the request
/// timeout runs from then. It fails at once if the link ends. Dropping it ignores the answer.
///
/// A call that is dropped or times out is also cancelled at the owner. One that has no answer may
/// still have taken effect.
#[must_use = "the answer is lost unless this is awaited"]
pub struct Reply<T> {
    link: LinkHandle,
    name: &'static str,
    id: Result<u64, Error>,
    answer: oneshot::Receiver<Answer>,
    timeout: Timeout,
    read: fn(&mut Call<'_>) -> Result<T, Fault>,
    /// Whether the peer is told if we stop waiting.
    cancels: bool,
}

impl<T> Reply<T> {
    /// `send` queues the frame, and gives its id.
    pub(super) fn new(
        link: &LinkHandle,
        name: &'static str,
        read: fn(&mut Call<'_>) -> Result<T, Fault>,
        send: impl FnOnce(Pending) -> Result<u64, Error>,
    ) -> Self {
        let (sender, answer) = oneshot::channel();
        let since = Stopwatch::start();
        let id = send(Pending { sender, since });
        let timeout =
            Timeout::new(*id.as_ref().unwrap_or(&0), since, link.0.limits.request_timeout);
        Self { link: link.clone(), name, id, answer, timeout, read, cancels: false }
    }

    pub(super) fn cancelling(mut self, cancels: bool) -> Self {
        self.cancels = cancels;
        self
    }

    fn give_up(&self) {
        let Common { outbox, requests, .. } = &*self.link.0;
        if let Ok(id) = self.id
            && requests.forget(id)
            && self.cancels
        {
            outbox.push(Tag::Link, frames::cancel(id).as_bytes());
        }
    }
}

impl<T> Future for Reply<T> {
    type Output = Result<T, Error>;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        let this = self.get_mut();
        this.id.clone()?;
        let Common { outbox, limits, timer, .. } = &*this.link.0;
        Poll::Ready(match Pin::new(&mut this.answer).poll(cx) {
            Poll::Ready(Ok(answer)) => {
                // The table no longer has it, so there is nothing to give up.
                this.id = Err(Error::Closed);
                Ok((this.read)(&mut Call::new(this.name, &answer?, None))?)
            }
            Poll::Ready(Err(_)) => outbox.check_open().and(Err(Error::Closed)),
            Poll::Pending if this.timeout.is_up(timer, cx) => {
                let awaited = format!("a reply to `{}`", this.name);
                let error = Error::timeout(awaited, limits.request_timeout);
                this.give_up();
                this.id = Err(error.clone());
                Err(error)
            }
            Poll::Pending => return Poll::Pending,
        })
    }
}

impl<T> Drop for Reply<T> {
    fn drop(&mut self) {
        self.give_up();
    }
}

impl<T> fmt::Debug for Reply<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Reply").field("signal", &self.name).finish_non_exhaustive()
    }
}
