//! The peer's calls that are being answered.
//!
//! A reply joins the outgoing queue when its answer ends, and so behind all that the answer emitted.

use std::{
    collections::BTreeMap,
    mem,
    sync::Arc,
    task::{Context, Poll},
};

use super::{
    answer::{Answer, catching},
    woken::{AnswerWaker, Woken},
};
use crate::{
    Fault, Limits,
    answerer::{Answerer, ReplyTo},
    link::handle::Common,
    session::Tag,
    wire::{
        Call,
        link::{self as frames, Fields},
    },
};

pub struct RunningCalls<A: Answerer> {
    answers: BTreeMap<u64, Answer<A::Answer>>,
    /// The sum of the answers' `bytes`.
    bytes: usize,
    woken: Arc<Woken>,
    is_active: bool,
}

impl<A: Answerer> RunningCalls<A> {
    pub fn new() -> Self {
        Self { answers: BTreeMap::new(), bytes: 0, woken: Arc::default(), is_active: false }
    }

    pub fn is_empty(&self) -> bool {
        self.answers.is_empty()
    }

    /// Whether a call has come since `poll` last left none running.
    #[inline]
    pub fn is_active(&self) -> bool {
        self.is_active
    }

    /// Runs a call up to its first wait, or refuses it. `answerer` is the one for `name`, or the
    /// reason that there is none.
    pub(in crate::link) fn start(
        &mut self,
        name: &str,
        fields: &Fields<'_>,
        answerer: Result<(&'static str, &A), &str>,
        link: &Common,
    ) -> Result<(), Fault> {
        let id = fields.request_id()?.ok_or_else(|| Fault::malformed("a call has no `request`"))?;
        // A refusal would pass for the answer to the call that has this id.
        if self.answers.contains_key(&id) {
            return Err(Fault::malformed(format_args!("the call {id} is running already")));
        }
        // A link that is closing could not send the reply.
        if link.outbox.check_open().is_err() {
            return Ok(());
        }
        let answerer = answerer.map_err(|cause| Fault::call_failed(name, cause));
        let answer = answerer.and_then(|answerer| self.read(id, fields, answerer, &link.limits));
        let answer = answer.inspect_err(|fault| refuse(id, fault, link))?;
        self.is_active = true;
        self.advance(id, answer, link)
    }

    fn read(
        &self,
        id: u64,
        fields: &Fields<'_>,
        (name, answerer): (&'static str, &A),
        limits: &Limits,
    ) -> Result<Answer<A::Answer>, Fault> {
        let arguments = fields.arguments(limits)?;
        let (bytes, Limits { max_running_calls, max_queued_bytes, .. }) = (arguments.len(), limits);
        if self.answers.len() >= *max_running_calls {
            let cause = format_args!("{max_running_calls} are running (`max_running_calls`)");
            return Err(Fault::call_failed(name, cause));
        }
        if self.bytes + bytes > *max_queued_bytes {
            let cause = format!(
                "the running calls' arguments would pass {max_queued_bytes} bytes (`max_queued_bytes`)"
            );
            return Err(Fault::call_failed(name, cause));
        }
        let start = || answerer.start(&mut Call::new(name, &arguments, None), ReplyTo(id));
        let future = catching(name, start)??;
        let waker = AnswerWaker::new(id, self.woken.clone());
        Ok(Answer { name, bytes, future, waker, reply: None })
    }

    /// Polls an answer, and keeps it or queues its reply.
    fn advance(
        &mut self,
        id: u64,
        mut answer: Answer<A::Answer>,
        link: &Common,
    ) -> Result<(), Fault> {
        let Poll::Ready(reply) = answer.poll() else {
            self.bytes += answer.bytes;
            self.answers.insert(id, answer);
            return Ok(());
        };
        let name = answer.name;
        let dropped = answer.cancel();
        let sent = reply.and_then(|mut reply| {
            dropped?;
            link.outbox.push(Tag::Link, reply.finish(name, &["}"], &link.limits)?);
            Ok(())
        });
        sent.inspect_err(|fault| refuse(id, fault, link))
    }

    fn take(&mut self, id: u64) -> Option<Answer<A::Answer>> {
        self.answers.remove(&id).inspect(|answer| self.bytes -= answer.bytes)
    }

    /// Polls each answer that was woken, once, and gives the faults of those that failed.
    pub(in crate::link) fn poll(&mut self, cx: &Context<'_>, link: &Common) -> Vec<Fault> {
        let woken = self.woken.take(cx.waker());
        let faults = if link.outbox.check_open().is_ok() {
            let advance =
                |id| self.take(id).and_then(|answer| self.advance(id, answer, link).err());
            woken.into_iter().filter_map(advance).collect()
        } else {
            self.cancel_all()
        };
        self.is_active = !self.is_empty();
        faults
    }

    /// A call that has just been answered is no longer there, which is no fault.
    pub fn cancel(&mut self, id: u64) -> Result<(), Fault> {
        self.take(id).map_or(Ok(()), Answer::cancel)
    }

    pub fn cancel_all(&mut self) -> Vec<Fault> {
        self.bytes = 0;
        mem::take(&mut self.answers).into_values().filter_map(|each| each.cancel().err()).collect()
    }
}

fn refuse(id: u64, fault: &Fault, link: &Common) {
    link.outbox.push(Tag::Link, frames::refusal(id, fault).as_bytes());
}
