//! The bounded queue from the reader to the port.

use std::{
    collections::VecDeque,
    task::{Context, Poll, Waker},
};

use crate::{Error, Fault, Limits, port::Incoming};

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
    queue: VecDeque<Incoming>,
    cost: usize,
    /// The gap that is growing since the queue filled up. It lasts until half the queue is free, so
    /// that a slow reader sees a few long gaps and not many short ones.
    overflow: Option<Overflow>,
    marks_due: Option<Marks>,
    failure: Option<Error>,
    reader: Option<Waker>,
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

    fn enqueue(&mut self, incoming: Incoming) {
        self.cost += cost(&incoming);
        self.queue.push_back(incoming);
        self.wake_reader();
    }

    /// Ends the port, once what has arrived has been read.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
        self.wake_reader();
    }

    pub fn check_alive(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub fn ask_for_marks(&mut self, marks: Marks) {
        self.marks_due = self.marks_due.max(Some(marks));
        self.wake_reader();
    }

    pub fn take_marks_due(&mut self) -> Option<Marks> {
        self.marks_due.take()
    }

    pub fn poll_next(&mut self, cx: &Context<'_>) -> Poll<Result<Incoming, Error>> {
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
        self.reader = Some(cx.waker().clone());
        Poll::Pending
    }

    fn wake_reader(&mut self) {
        if let Some(reader) = self.reader.take() {
            reader.wake();
        }
    }
}

fn cost(incoming: &Incoming) -> usize {
    /// About what a fault's shortened text takes.
    const FAULT_BYTES: usize = 256;
    size_of::<Incoming>()
        + if let Incoming::Frame(text) = incoming { text.len() } else { FAULT_BYTES }
}
