//! The bounded queue between a port's event listeners and the task that polls it.

use std::{
    cell::{Cell, RefCell},
    collections::VecDeque,
    rc::Rc,
    task::{Context, Poll, Waker},
};

use wasm_bindgen::{JsCast, JsValue};
use web_sys::EventTarget;

use super::{events::Listening, messages};
use crate::{Error, Fault, Limits, port::Incoming};

/// What a fault's shortened texts are reckoned to cost.
const FAULT_BYTES: usize = 512;

#[derive(Default)]
pub struct Inbound {
    pub limits: Cell<Limits>,
    queue: RefCell<VecDeque<Incoming>>,
    cost: Cell<usize>,
    /// Follows the queue, so that what came first is still delivered.
    ending: RefCell<Option<Result<(), Error>>>,
    has_heard: Cell<bool>,
    waker: Cell<Option<Waker>>,
}

impl Inbound {
    /// Hands this queue, and each event of this name, to `listener`.
    pub fn on<E: JsCast>(
        self: &Rc<Self>,
        target: &EventTarget,
        name: &'static str,
        listener: impl Fn(&Self, E) + 'static,
    ) -> Listening {
        let inbound = self.clone();
        Listening::new(target, name, move |event| listener(&inbound, event))
    }

    pub fn receive(&self, data: &JsValue) {
        self.has_heard.set(true);
        if self.ending().is_none() {
            self.push(
                messages::read(data, &self.limits.get())
                    .map_or_else(Incoming::Fault, Incoming::Frame),
            );
        }
    }

    pub fn report(&self, fault: Fault) {
        if self.ending().is_none() {
            self.push(Incoming::Fault(fault));
        }
    }

    /// Notes that messages may have been missed.
    pub fn resync(&self) {
        if self.ending().is_none() {
            self.push(Incoming::Resync);
        }
    }

    /// The first ending stands.
    pub fn end(&self, ending: Result<(), Error>) {
        self.ending.borrow_mut().get_or_insert(ending);
        self.wake();
    }

    pub fn ending(&self) -> Option<Result<(), Error>> {
        self.ending.borrow().clone()
    }

    pub fn has_heard(&self) -> bool {
        self.has_heard.get()
    }

    pub fn poll(&self, cx: &Context<'_>) -> Poll<Result<Incoming, Error>> {
        if let Some(next) = self.queue.borrow_mut().pop_front() {
            self.cost.set(self.cost.get() - cost(&next));
            return Poll::Ready(Ok(next));
        }
        match self.ending() {
            Some(ending) => Poll::Ready(ending.map(|()| Incoming::End)),
            None => self.wait(cx),
        }
    }

    /// Has the task woken by the port's next event. One task polls a port, so one waker serves.
    pub fn wait<T>(&self, cx: &Context<'_>) -> Poll<T> {
        self.waker.set(Some(cx.waker().clone()));
        Poll::Pending
    }

    pub fn wake(&self) {
        if let Some(waker) = self.waker.take() {
            waker.wake();
        }
    }

    fn push(&self, next: Incoming) {
        let limit = self.limits.get().max_queued_bytes;
        let total = self.cost.get().saturating_add(cost(&next));
        if total > limit && !self.queue.borrow().is_empty() {
            let what = "the messages that wait to be read (`max_queued_bytes`)";
            return self.end(Err(Error::overflow(what, limit)));
        }
        self.cost.set(total);
        self.queue.borrow_mut().push_back(next);
        self.wake();
    }
}

fn cost(incoming: &Incoming) -> usize {
    size_of::<Incoming>()
        + if let Incoming::Frame(text) = incoming { text.capacity() } else { FAULT_BYTES }
}
