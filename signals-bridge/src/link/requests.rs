//! Requests that await the far listeners' replies.

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    pin::Pin,
    task::{Context, Poll},
};

use futures_channel::oneshot;

use super::{Arguments, Call, LinkHandle, frames};
use crate::{Error, Fault, channel::random_bits, lock, port::Quirks, session::Tag, timer::Timer};

/// The text of the replies' array, or why there is none.
type Answer = Result<String, Error>;

#[derive(Default)]
pub(super) struct Requests {
    pub exported: BTreeSet<&'static str>,
    pending: BTreeMap<u64, oneshot::Sender<Answer>>,
    last_id: u64,
    is_over: bool,
}

impl Requests {
    /// On a broadcast, replies to the owner before a restart may still arrive, and must not match.
    pub fn new(quirks: Quirks) -> Self {
        let last_id = if quirks.broadcast { random_bits() % (1 << 48) } else { 0 };
        Self { last_id, ..Self::default() }
    }
}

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
        let (outbox, limits) = (&self.0.outbox, &self.0.limits);
        outbox.check_open()?;
        let mut requests = lock(&self.0.requests);
        if requests.is_over {
            return Err(Error::Closed);
        }
        if !requests.exported.contains(name) {
            return Err(Error::Usage(format!("`{name}` is not exported on this link")));
        }
        if requests.pending.len() >= limits.max_pending_requests {
            let what = "the requests in flight (`max_pending_requests`)";
            return Err(Error::overflow(what, limits.max_pending_requests));
        }
        requests.last_id += 1;
        let id = requests.last_id;
        let frame = arguments.finish(name, &format!(r#","request":{id}}}"#), limits)?;
        requests.pending.insert(id, sender);
        drop(requests);
        outbox.push(Tag::Actor, frame);
        Ok(id)
    }

    /// A reply that comes late, or second, finds nobody waiting.
    pub(super) fn settle(&self, id: u64, answer: Answer) {
        let sender = lock(&self.0.requests).pending.remove(&id);
        if let Some(sender) = sender {
            let _ = sender.send(answer);
        }
    }

    pub(super) fn fail_requests(&self) {
        let mut requests = lock(&self.0.requests);
        requests.is_over = true;
        let pending = std::mem::take(&mut requests.pending);
        drop(requests);
        drop(pending);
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
            self.link.settle(id, Err(Error::Closed));
        }
    }
}

impl<T> fmt::Debug for Reply<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Reply").field("signal", &self.name).finish_non_exhaustive()
    }
}
