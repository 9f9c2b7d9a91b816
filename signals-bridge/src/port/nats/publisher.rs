//! Numbers frames, and hands them and the changes of subscription to the client in order.

use std::{
    collections::{BTreeMap, HashSet},
    mem,
    pin::Pin,
    sync::{Arc, Mutex, atomic::Ordering},
    task::{Context, Poll},
    time::Duration,
};

use async_nats::{Client, PublishErrorKind, Subject};
use tokio::sync::mpsc;

use super::{
    checklist::Access,
    client::{client_closed, is_connected},
    handles::Handles,
    inbox::{Inbox, Marks, wait_until},
    merge::Change,
    round_trip::RoundTrip,
    stamp::{HEADER_ALLOWANCE, SenderId, Stamp},
    subjects::{Role, Subjects},
};
use crate::{Error, Fault, Limits, lock, timer::within, wire::oversize};

/// What the port takes before it waits for the client.
const BATCH_BYTES: usize = 64 * 1024;

/// What the client is given before we wait for its socket. Its own queue only counts messages.
const UNFLUSHED_BYTES: usize = 1024 * 1024;

const MAX_OPEN_CHECKS: usize = 16 * 1024;

enum Step {
    Publish(Subject, Stamp, String),
    Subscribe(Subject),
    Unsubscribe(Subject),
    Flush,
    /// Has the checker find out whether the server takes what is published to this subject.
    Check(Subject),
    /// Waits until the server has all earlier messages, and its refusals have been reported.
    Confirm(Subject, Duration),
}

#[derive(Default)]
struct Counter {
    frames: u64,
    /// Whether a frame has gone out since the last mark.
    is_fresh: bool,
}

pub struct Publisher {
    pub limits: Limits,
    subjects: Subjects,
    id: SenderId,
    serial: u64,
    counters: BTreeMap<Subject, Counter>,
    listening: HashSet<String>,
    steps: Vec<Step>,
    batch_bytes: usize,
    unflushed_bytes: usize,
    is_closing: bool,
    /// The bytes that the client wrote during our earlier waits for it.
    sent: u64,
    /// What the client had written when our present wait began.
    waiting_since: Option<u64>,
    runner: Arc<StepRunner>,
    running: Option<Pin<Box<dyn Future<Output = ()> + Send>>>,
}

impl Publisher {
    pub fn new(handles: Handles, changes: mpsc::UnboundedSender<Change>) -> Self {
        let Handles { client, subjects, id, inbox, round_trip } = handles;
        Self {
            limits: Limits::default(),
            subjects,
            id,
            serial: 0,
            counters: BTreeMap::new(),
            listening: HashSet::new(),
            steps: Vec::new(),
            batch_bytes: 0,
            unflushed_bytes: 0,
            is_closing: false,
            sent: 0,
            waiting_since: None,
            runner: Arc::new(StepRunner { client, inbox, changes, round_trip }),
            running: None,
        }
    }

    pub fn is_full(&self) -> bool {
        self.batch_bytes >= BATCH_BYTES
    }

    pub fn publish(&mut self, subject: Subject, frame: &str) -> Result<(), Fault> {
        check_size(frame, self.runner.client.max_payload())?;
        if self.counters.len() > self.limits.max_subscriptions
            && !self.counters.contains_key(&subject)
        {
            // Receivers take a count that falls for a new start.
            self.mark_fresh();
            let outgoing = self.subjects.outgoing();
            self.counters.retain(|subject, _| *subject == outgoing);
        }
        let counter = self.counters.entry(subject.clone()).or_default();
        *counter = Counter { frames: counter.frames + 1, is_fresh: true };
        let count = counter.frames;
        if count == 1 && self.subjects.role != Role::Mirror {
            self.steps.push(Step::Check(subject.clone()));
        }
        self.queue(subject, count, frame.into());
        Ok(())
    }

    pub fn mark(&mut self, marks: Marks) {
        // While the client is stuck, heartbeats must not pile up.
        if self.is_closing || (marks == Marks::Heartbeat && self.is_full()) {
            return;
        }
        let heartbeat = (self.subjects.role == Role::Channel).then(|| self.subjects.outgoing());
        for (subject, counter) in &mut self.counters {
            // The new server may have other permissions.
            if marks == Marks::AfterReconnect && self.subjects.role != Role::Mirror {
                self.steps.push(Step::Check(subject.clone()));
            }
            counter.is_fresh |=
                marks == Marks::AfterReconnect || Some(subject) == heartbeat.as_ref();
        }
        self.mark_fresh();
    }

    pub fn mark_fresh(&mut self) {
        let fresh = self.counters.iter_mut().filter_map(|(subject, counter)| {
            mem::take(&mut counter.is_fresh).then(|| (subject.clone(), counter.frames))
        });
        for (subject, count) in fresh.collect::<Vec<_>>() {
            self.queue(subject, count, String::new());
        }
    }

    fn queue(&mut self, subject: Subject, count: u64, payload: String) {
        self.serial += 1;
        let bytes = HEADER_ALLOWANCE + payload.len();
        self.batch_bytes += bytes;
        self.unflushed_bytes += bytes;
        let stamp = Stamp { sender: self.id, serial: self.serial, count };
        self.steps.push(Step::Publish(subject, stamp, payload));
        if self.unflushed_bytes >= UNFLUSHED_BYTES {
            self.unflushed_bytes = 0;
            self.steps.push(Step::Flush);
        }
    }

    pub fn listen(&mut self, event: &str) {
        if !self.listening.insert(event.into()) {
            return;
        }
        match self.subjects.event(event) {
            Ok(subject) => self.steps.push(Step::Subscribe(subject)),
            Err(cause) => {
                let error = Error::Usage(format!("cannot listen for `{event}`: {cause}"));
                lock(&self.runner.inbox).report(Fault::Port(error));
            }
        }
    }

    pub fn stop_listening(&mut self, event: &str) {
        if self.listening.remove(event) {
            self.steps.extend(self.subjects.event(event).map(Step::Unsubscribe));
        }
    }

    /// Makes the next flush the last. A mirror has no emits to lose, and so waits for no server.
    pub fn close(&mut self) {
        if !mem::replace(&mut self.is_closing, true) && self.subjects.role != Role::Mirror {
            self.steps.push(Step::Confirm(self.subjects.echo(self.id), self.limits.close_timeout));
        }
    }

    /// The bytes that the client has written while we waited for it. They may be another port's,
    /// but the client has one queue, so they bring our turn nearer.
    pub fn sent(&self) -> u64 {
        let since = self.waiting_since.filter(|_| is_connected(&self.runner.client));
        self.sent.wrapping_add(since.map_or(0, |since| self.written().wrapping_sub(since)))
    }

    fn written(&self) -> u64 {
        self.runner.client.statistics().out_bytes.load(Ordering::Relaxed)
    }

    /// A failure goes to the inbox.
    pub fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        loop {
            if let Some(running) = &mut self.running {
                if running.as_mut().poll(cx).is_pending() {
                    self.waiting_since = self.waiting_since.or(Some(self.written()));
                    return Poll::Pending;
                }
                (self.sent, self.waiting_since) = (self.sent(), None);
                self.running = None;
            }
            if self.steps.is_empty() {
                return Poll::Ready(());
            }
            self.batch_bytes = 0;
            let steps = mem::take(&mut self.steps);
            self.running = Some(Box::pin(Arc::clone(&self.runner).run_all(steps)));
        }
    }
}

fn check_size(frame: &str, max_payload: usize) -> Result<(), Fault> {
    let limit = max_payload.saturating_sub(HEADER_ALLOWANCE);
    let length = oversize::counted_length(frame);
    if length <= limit {
        return Ok(());
    }
    let name = oversize::name(frame).ok_or(Fault::TooLarge { limit })?;
    let cause = format_args!(
        "its frame has {length} bytes, and the NATS server's `max_payload` leaves room for {limit}"
    );
    Err(Fault::unsendable(&name, cause))
}

/// Does the waiting for the client.
struct StepRunner {
    client: Client,
    inbox: Arc<Mutex<Inbox>>,
    changes: mpsc::UnboundedSender<Change>,
    round_trip: Arc<RoundTrip>,
}

impl StepRunner {
    async fn run_all(self: Arc<Self>, steps: Vec<Step>) {
        // An owner that has been replaced says no more, least of all goodbye.
        if lock(&self.inbox).check_alive().is_err() {
            return;
        }
        for step in steps {
            if let Err(error) = self.run(step).await {
                return lock(&self.inbox).fail(error);
            }
        }
    }

    async fn run(&self, step: Step) -> Result<(), Error> {
        let Self { client, inbox, changes, round_trip } = self;
        match step {
            Step::Publish(subject, stamp, payload) => {
                match client.publish_with_headers(subject, stamp.to_headers(), payload.into()).await
                {
                    Ok(()) => {}
                    // The client has just moved to a server with a lower limit.
                    Err(error) if error.kind() == PublishErrorKind::MaxPayloadExceeded => {
                        lock(inbox).report(Fault::TooLarge { limit: client.max_payload() });
                    }
                    Err(_) => return Err(client_closed()),
                }
            }
            Step::Subscribe(subject) => {
                let subscription = client.subscribe(subject.clone()).await;
                let subscription = subscription.map_err(|_| client_closed())?;
                lock(inbox).checklist.add(Access::Subscribe, &subject);
                let _ = changes.send(Change::Add(subject, subscription));
            }
            Step::Unsubscribe(subject) => {
                lock(inbox).checklist.remove(Access::Subscribe, &subject);
                let _ = changes.send(Change::Remove(subject));
            }
            Step::Check(subject) => {
                let mut inbox = lock(inbox);
                // Peers can make us publish to ever new subjects.
                if inbox.checklist.len() < MAX_OPEN_CHECKS {
                    inbox.checklist.add(Access::Publish, &subject);
                }
            }
            Step::Flush => client.flush().await.map_err(|_| client_closed())?,
            Step::Confirm(subject, limit) => {
                let answer = round_trip.run(&subject);
                within(limit, "the NATS server to confirm the last frames", answer).await?;
                lock(inbox).checklist.is_closing = true;
                lock(inbox).changed.notify(usize::MAX);
                wait_until(inbox, Some(limit), Inbox::is_checked).await;
            }
        }
        Ok(())
    }
}
