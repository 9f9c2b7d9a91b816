//! What the port shares with its tasks: above all, the bounded queue of what has arrived.

use std::{
    collections::VecDeque,
    future::poll_fn,
    pin::Pin,
    sync::Mutex,
    task::{Context, Poll, Waker},
    time::Duration,
};

use event_listener::Event;

use super::checklist::Checklist;
use crate::{Error, Fault, Limits, lock, port::Incoming, timer::Timer};

/// Which subjects get a mark: an empty message that shows receivers whether they lack the last
/// frames, and that we live.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Marks {
    Heartbeat,
    /// Earlier marks may have been lost too.
    AfterReconnect,
}

#[derive(Default)]
pub struct Inbox {
    pub limits: Limits,
    pub checklist: Checklist,
    /// Wakes [`wait_until`].
    pub changed: Event,
    /// These go ahead of the queue, so that neither an overflow nor closing loses them.
    refusals: VecDeque<Error>,
    queue: VecDeque<Incoming>,
    cost: usize,
    /// The gap that is growing since the queue filled up. It lasts until half the queue is free, so
    /// that a slow reader sees a few long gaps and not many short ones.
    overflow: Option<Overflow>,
    marks_due: Option<Marks>,
    failure: Option<Error>,
    port: Option<Waker>,
}

struct Overflow {
    missed: Option<u64>,
}

impl Inbox {
    pub fn push(&mut self, incoming: Incoming) {
        let is_repeat =
            matches!((&incoming, self.queue.back()), (Incoming::Resync, Some(Incoming::Resync)));
        if is_repeat || self.failure.is_some() {
            return;
        }
        if self.overflow.is_none() && self.cost < self.limits.max_queued_bytes {
            return self.enqueue(incoming);
        }
        let missed = match incoming {
            Incoming::Frame(_) => Some(1),
            Incoming::Fault(Fault::Gap { missed }) => missed,
            _ => Some(0),
        };
        let overflow = self.overflow.get_or_insert(Overflow { missed: Some(0) });
        overflow.missed = overflow.missed.zip(missed).map(|(sum, more)| sum.saturating_add(more));
    }

    pub fn report(&mut self, fault: Fault) {
        self.push(Incoming::Fault(fault));
    }

    pub fn report_refusal(&mut self, error: Error) {
        if self.refusals.len() <= self.limits.max_subscriptions {
            self.refusals.push_back(error);
            self.wake_port();
        }
    }

    /// Whether every subject has been checked and every refusal read, or the port has failed.
    pub fn is_checked(&self) -> bool {
        self.failure.is_some() || (self.checklist.is_empty() && self.refusals.is_empty())
    }

    fn enqueue(&mut self, incoming: Incoming) {
        self.cost += cost(&incoming);
        self.queue.push_back(incoming);
        self.wake_port();
    }

    /// Ends the port, once what has arrived has been read.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
        self.changed.notify(usize::MAX);
        self.wake_port();
    }

    pub fn check_alive(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub fn ask_for_marks(&mut self, marks: Marks) {
        self.marks_due = self.marks_due.max(Some(marks));
        self.wake_port();
    }

    pub fn take_marks_due(&mut self) -> Option<Marks> {
        self.marks_due.take()
    }

    pub fn poll_next(&mut self, cx: &Context<'_>) -> Poll<Result<Incoming, Error>> {
        if let Some(error) = self.refusals.pop_front() {
            self.changed.notify(usize::MAX);
            return Poll::Ready(Ok(Incoming::Fault(Fault::Port(error))));
        }
        let has_room = self.cost <= self.limits.max_queued_bytes / 2;
        if let Some(Overflow { missed }) = self.overflow.take_if(|_| has_room) {
            if missed != Some(0) {
                self.enqueue(Incoming::Fault(Fault::Gap { missed }));
            }
            self.enqueue(Incoming::Resync);
        }
        if let Some(incoming) = self.queue.pop_front() {
            self.cost -= cost(&incoming);
            return Poll::Ready(Ok(incoming));
        }
        self.check_alive()?;
        self.queue.shrink_to(1024);
        self.port = Some(cx.waker().clone());
        Poll::Pending
    }

    fn wake_port(&mut self) {
        if let Some(port) = self.port.take() {
            port.wake();
        }
    }
}

/// Waits until the condition holds, or the limit has passed.
pub async fn wait_until(
    inbox: &Mutex<Inbox>,
    limit: Option<Duration>,
    holds: impl Fn(&Inbox) -> bool,
) {
    let (mut timer, mut change) = (limit.map(Timer::after), None);
    poll_fn(|cx| {
        loop {
            let inbox = lock(inbox);
            if holds(&inbox) || timer.as_mut().is_some_and(|timer| timer.is_up(cx)) {
                return Poll::Ready(());
            }
            if Pin::new(change.insert(inbox.changed.listen())).poll(cx).is_pending() {
                return Poll::Pending;
            }
        }
    })
    .await;
}

fn cost(incoming: &Incoming) -> usize {
    /// About what a fault's shortened text takes.
    const FAULT_BYTES: usize = 256;
    size_of::<Incoming>()
        + if let Incoming::Frame(text) = incoming { text.len() } else { FAULT_BYTES }
}
