//! One call's future, whose panics fail that call alone.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
};

use signals_runtime::__private::watch_handovers;

use super::woken::AnswerWaker;
use crate::{Fault, wire::Arguments};

pub struct Answer<T> {
    pub name: &'static str,
    /// The length of the text that its arguments were read from.
    pub bytes: usize,
    pub future: T,
    pub waker: Arc<AnswerWaker>,
    /// What the future gave, while the changes that it made are not all queued.
    pub reply: Option<Arguments>,
}

impl<T: Future<Output = Arguments> + Unpin> Answer<T> {
    pub fn poll(&mut self) -> Poll<Result<Arguments, Fault>> {
        let waker = self.waker.arm();
        if self.reply.is_none() {
            let poll = || Pin::new(&mut self.future).poll(&mut Context::from_waker(&waker));
            let poll = catching(self.name, || watch_handovers(self.waker.clone(), poll))?;
            self.reply = Some(ready!(poll));
        }
        let reply = self.reply.take_if(|_| !self.waker.has_handovers());
        reply.map_or(Poll::Pending, |reply| Poll::Ready(Ok(reply)))
    }

    pub fn cancel(self) -> Result<(), Fault> {
        catching(self.name, || drop(self.future))
    }
}

/// Runs the application's code for the call `name`.
pub fn catching<T>(name: &str, work: impl FnOnce() -> T) -> Result<T, Fault> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        match text.or_else(|| panic.downcast_ref().copied()) {
            Some(text) => Fault::call_failed(name, format_args!("it panicked: {text}")),
            None => Fault::call_failed(name, "it panicked"),
        }
    })
}
