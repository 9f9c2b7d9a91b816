//! One call's future, whose panics fail that call alone.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    pin::Pin,
    sync::Arc,
    task::{Context, Poll},
};

use super::woken::AnswerWaker;
use crate::{Fault, wire::Arguments};

pub struct Answer<T> {
    pub name: &'static str,
    /// The length of the text that its arguments were read from.
    pub bytes: usize,
    pub future: T,
    pub waker: Arc<AnswerWaker>,
}

impl<T: Future<Output = Arguments> + Unpin> Answer<T> {
    pub fn poll(&mut self) -> Poll<Result<Arguments, Fault>> {
        let waker = self.waker.arm();
        let poll = || Pin::new(&mut self.future).poll(&mut Context::from_waker(&waker));
        catching(self.name, poll)?.map(Ok)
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
