//! The task that fills the inbox, and watches the client's connection and the peers.

use std::{
    future::poll_fn,
    mem,
    sync::{Arc, Mutex},
    task::{Context, Poll},
    time::Duration,
};

use async_nats::{Client, connection::State};
use tokio::{sync::mpsc, task};

use super::{
    checklist::Access,
    client::{client_closed, connects, is_connected},
    handles::Handles,
    inbox::{Inbox, Marks},
    merge::{Arrival, Change, Merge},
    round_trip::RoundTrip,
    stamp::{SenderId, Stamp},
    subjects::Role,
    tracker::Tracker,
};
use crate::{Error, Fault, Limits, lock, timer::Timer};

/// How often the client is asked about its connection: its events go to its maker alone.
const TICK: Duration = Duration::from_millis(100);

const LONGEST_HEARTBEAT: Duration = Duration::from_secs(5);

pub struct Reader {
    client: Client,
    inbox: Arc<Mutex<Inbox>>,
    changes: mpsc::UnboundedReceiver<Change>,
    round_trip: Arc<RoundTrip>,
    id: SenderId,
    role: Role,
    merge: Merge,
    tracker: Tracker,
    tick: Timer,
    since_heartbeat: Duration,
    connects: u64,
    has_reported_outage: bool,
}

impl Reader {
    pub async fn new(
        handles: Handles,
        changes: mpsc::UnboundedReceiver<Change>,
    ) -> Result<Self, Error> {
        let Handles { client, subjects, id, inbox, round_trip } = handles;
        let connects = connects(&client);
        let mut merge = Merge::default();
        let claim = (subjects.role == Role::Owner).then(|| subjects.claim());
        for subject in claim.into_iter().chain([subjects.incoming()]) {
            let subscription = client.subscribe(subject.clone()).await;
            merge.subscriptions.insert(subject, subscription.map_err(|_| client_closed())?);
        }
        let reader = Self {
            client,
            inbox,
            changes,
            round_trip,
            id,
            role: subjects.role,
            merge,
            tracker: Tracker::new(subjects, id),
            tick: Timer::after(TICK),
            since_heartbeat: Duration::ZERO,
            connects,
            has_reported_outage: false,
        };
        reader.list_subscriptions(&mut lock(&reader.inbox));
        Ok(reader)
    }

    pub async fn run(mut self) {
        loop {
            if let Err(error) = self.turn().await {
                return lock(&self.inbox).fail(error);
            }
            task::yield_now().await;
        }
    }

    async fn turn(&mut self) -> Result<(), Error> {
        if let Some((subject, sender)) = self.tracker.take_claim() {
            lock(&self.inbox).checklist.add(Access::Publish, &subject);
            let headers = Stamp { sender, serial: 0, count: 0 }.to_headers();
            let claim = self.client.publish_with_headers(subject, headers, "".into());
            claim.await.map_err(|_| client_closed())?;
        }
        let arrivals = task::unconstrained(poll_fn(|cx| self.poll_arrivals(cx))).await?;

        let inbox = Arc::clone(&self.inbox);
        let mut inbox = lock(&inbox);
        self.watch_connection(&mut inbox);
        inbox.checklist.passes += 1;
        if !inbox.checklist.is_empty() {
            inbox.changed.notify(usize::MAX);
        }
        for arrival in arrivals {
            inbox.checklist.remove(Access::Subscribe, &arrival.subject);
            if arrival.stamp.is_some_and(|stamp| stamp.sender == self.id) {
                self.round_trip.note_echo();
                inbox.checklist.remove(Access::Publish, &arrival.subject);
            }
            if self.merge.subscriptions.contains_key(&arrival.subject) {
                self.tracker.receive(arrival, &mut inbox)?;
            }
        }
        Ok(())
    }

    /// Also ready, maybe with nothing, at each tick.
    fn poll_arrivals(&mut self, cx: &mut Context<'_>) -> Poll<Result<Vec<Arrival>, Error>> {
        while let Poll::Ready(Some(change)) = self.changes.poll_recv(cx) {
            match change {
                Change::Add(subject, added) => {
                    drop(self.merge.subscriptions.insert(subject, added))
                }
                Change::Remove(subject) => {
                    self.merge.subscriptions.remove(&subject);
                    self.tracker.forget_subject(&subject);
                }
            }
        }
        let limits = lock(&self.inbox).limits;
        match (self.merge.poll_pass(cx, &limits), self.poll_tick(cx, &limits)) {
            (Poll::Pending, true) => Poll::Ready(Ok(Vec::new())),
            (pass, _) => pass,
        }
    }

    /// Time is counted in ticks while connected, so that our own outage is not blamed on a peer.
    fn poll_tick(&mut self, cx: &mut Context<'_>, limits: &Limits) -> bool {
        if !self.tick.is_up(cx) {
            return false;
        }
        self.tick = Timer::after(TICK);
        if is_connected(&self.client) {
            let mut inbox = lock(&self.inbox);
            self.tracker.pass_time(TICK, &mut inbox);
            self.since_heartbeat += TICK;
            if self.since_heartbeat >= LONGEST_HEARTBEAT.min(limits.stall_timeout / 4) {
                self.since_heartbeat = Duration::ZERO;
                inbox.ask_for_marks(Marks::Heartbeat);
            }
        }
        true
    }

    /// A mirror is not checked: if the server refuses either of its subjects, no owner answers.
    fn list_subscriptions(&self, inbox: &mut Inbox) {
        for subject in self.merge.subscriptions.keys().filter(|_| self.role != Role::Mirror) {
            inbox.checklist.add(Access::Subscribe, subject);
        }
    }

    fn watch_connection(&mut self, inbox: &mut Inbox) {
        let is_down = self.client.connection_state() == State::Disconnected;
        let connects = connects(&self.client);
        // A client may be made before its first connection.
        let has_reconnected =
            !is_down && mem::replace(&mut self.connects, connects).max(1) < connects;
        if (is_down || has_reconnected) && !mem::replace(&mut self.has_reported_outage, true) {
            inbox.report(Fault::Port(Error::port("lost the connection to the NATS server")));
        }
        if has_reconnected {
            self.has_reported_outage = false;
            self.list_subscriptions(inbox);
            self.tracker.reconnected(inbox);
            inbox.ask_for_marks(Marks::AfterReconnect);
        }
    }
}
