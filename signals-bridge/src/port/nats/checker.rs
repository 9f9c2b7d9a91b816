//! The task that finds out which subjects the server refuses.
//!
//! The server answers a refused publish or subscription with an error, which the client gives to
//! its maker's callback alone. So a subject that ordinary traffic has not shown to work is tried
//! with an empty message, which receivers ignore.

use std::{
    future::poll_fn,
    pin::Pin,
    sync::{Arc, Mutex, atomic::Ordering},
    task::Poll,
    time::Duration,
};

use async_nats::{Client, Message, Subject};
use futures_core::Stream;
use tokio::task;

use super::{
    checklist::Access,
    client::{client_closed, connects, is_connected},
    handles::Handles,
    inbox::{Inbox, wait_until},
    round_trip::RoundTrip,
};
use crate::{
    Error, lock,
    timer::{Timer, within},
};

/// How long ordinary traffic has to show that a subject works.
const DELAY: Duration = Duration::from_secs(1);

/// How often a publish is tried, since other input can look like the server's error.
const ATTEMPTS: usize = 3;

/// The server's error takes more bytes than this and its subject. A message's framing takes fewer.
const ERROR_BYTES: u64 = 50;

pub struct Checker {
    client: Client,
    inbox: Arc<Mutex<Inbox>>,
    round_trip: Arc<RoundTrip>,
    echo: Subject,
    /// How many subjects have been made from `echo`.
    echoes: u64,
}

impl Checker {
    pub fn new(handles: Handles) -> Self {
        let Handles { client, subjects, id, inbox, round_trip } = handles;
        Self { client, inbox, round_trip, echo: subjects.echo(id), echoes: 0 }
    }

    pub async fn run(mut self) {
        loop {
            wait_until(&self.inbox, None, |inbox| !inbox.checklist.is_empty()).await;
            let open = lock(&self.inbox).checklist.to_vec();
            wait_until(&self.inbox, Some(DELAY), |inbox| inbox.checklist.is_closing).await;
            if !is_connected(&self.client) {
                let mut timer = Timer::after(DELAY);
                poll_fn(|cx| if timer.is_up(cx) { Poll::Ready(()) } else { Poll::Pending }).await;
                continue;
            }
            for (access, subject) in open {
                if lock(&self.inbox).checklist.contains(access, &subject) {
                    self.check(access, &subject).await;
                }
            }
        }
    }

    async fn check(&mut self, access: Access, subject: &Subject) {
        let connection = connects(&self.client);
        let is_refused = match access {
            Access::Publish => self.refuses_publish(subject).await,
            Access::Subscribe => self.refuses_subscription(subject).await,
        };
        // What an outage swallowed was not refused, so the subject is tried again.
        if !is_connected(&self.client) || connects(&self.client) != connection {
            return;
        }
        let mut inbox = lock(&self.inbox);
        let was_open = inbox.checklist.remove(access, subject);
        match is_refused {
            Ok(true) if was_open => inbox.report_refusal(refusal(access, subject)),
            Ok(_) => {}
            Err(error) => {
                inbox.checklist.clear();
                inbox.report_refusal(error);
            }
        }
        inbox.changed.notify(usize::MAX);
    }

    async fn refuses_publish(&mut self, subject: &Subject) -> Result<bool, Error> {
        let mut errors = 0;
        for _ in 0..ATTEMPTS {
            let (bytes, messages) = self.received();
            self.publish_empty(subject).await?;
            let answer = self.round_trip().await?;
            let (bytes_now, messages_now) = self.received();
            let unexplained = (bytes_now - bytes).saturating_sub(text_bytes(&answer));
            if unexplained < ERROR_BYTES + subject.len() as u64 {
                return Ok(false);
            }
            errors += usize::from(messages_now - messages == 1);
        }
        if self.round_trip.has_echo() {
            return Ok(!self.comes_back(subject).await?);
        }
        Ok(errors == ATTEMPTS)
    }

    /// Whether we receive what we publish, which tells even on a client that is never quiet.
    async fn comes_back(&mut self, subject: &Subject) -> Result<bool, Error> {
        let (client, tag) = (self.client.clone(), self.new_echo());
        let mut copies = client.subscribe(subject.clone()).await.map_err(|_| client_closed())?;
        let sent = client.publish_with_reply(subject.clone(), tag.clone(), "".into());
        sent.await.map_err(|_| client_closed())?;
        self.round_trip().await?;
        let search = poll_fn(|cx| {
            while let Poll::Ready(Some(message)) = Pin::new(&mut copies).poll_next(cx) {
                if message.reply.as_ref() == Some(&tag) {
                    return Poll::Ready(true);
                }
            }
            Poll::Ready(false)
        });
        // Tokio's budget would make the queue seem empty.
        Ok(task::unconstrained(search).await)
    }

    /// The reader takes a subscription off the list when anything arrives on it.
    async fn refuses_subscription(&mut self, subject: &Subject) -> Result<bool, Error> {
        // This finds a route for the bounce.
        self.round_trip().await?;
        let (unused, (_, messages)) = (self.new_echo(), self.received());
        self.round_trip.bounce(&unused, subject).await?;
        self.round_trip().await?;
        // The server may give the bounce to another subscription of this client.
        let nothing_came = self.received().1 - messages == 1;
        if self.has_received_on(subject).await {
            return Ok(false);
        }
        if !self.round_trip.has_echo() {
            return Ok(nothing_came);
        }
        self.publish_empty(subject).await?;
        self.round_trip().await?;
        Ok(!self.has_received_on(subject).await)
    }

    async fn has_received_on(&self, subject: &Subject) -> bool {
        let has_received = |inbox: &Inbox| !inbox.checklist.contains(Access::Subscribe, subject);
        // One pass may be under way, and the next may hold a message back for the third.
        let passes = lock(&self.inbox).checklist.passes + 3;
        let is_known = |inbox: &Inbox| has_received(inbox) || inbox.checklist.passes >= passes;
        wait_until(&self.inbox, None, is_known).await;
        has_received(&lock(&self.inbox))
    }

    async fn publish_empty(&self, subject: &Subject) -> Result<(), Error> {
        self.client.publish(subject.clone(), "".into()).await.map_err(|_| client_closed())
    }

    async fn round_trip(&mut self) -> Result<Message, Error> {
        // The time that earlier messages take to leave is not the server's.
        self.client.flush().await.map_err(|_| client_closed())?;
        let (echo, limit) = (self.new_echo(), lock(&self.inbox).limits.close_timeout);
        let waiting_for = format!(
            "the NATS server to answer on `{echo}`: it is silent, its permissions deny that \
             subject, or the client has reached its `max_subscriptions`"
        );
        within(limit, &waiting_for, self.round_trip.run(&echo)).await
    }

    fn new_echo(&mut self) -> Subject {
        self.echoes += 1;
        format!("{}-{}", self.echo, self.echoes).into()
    }

    /// The bytes and the messages that the whole client has received.
    fn received(&self) -> (u64, u64) {
        let counts = self.client.statistics();
        (counts.in_bytes.load(Ordering::Relaxed), counts.in_messages.load(Ordering::Relaxed))
    }
}

/// The size of an empty message's subjects and header values.
fn text_bytes(message: &Message) -> u64 {
    let values = message.headers.iter().flat_map(|all| all.iter()).flat_map(|(_, values)| values);
    let values: usize = values.map(|value| value.as_str().len()).sum();
    (message.subject.len() + message.reply.as_ref().map_or(0, |reply| reply.len()) + values) as u64
}

fn refusal(access: Access, subject: &Subject) -> Error {
    Error::port(match access {
        Access::Publish => format!(
            "the NATS server does not pass on what is published to `{subject}`: check the \
             user's permissions"
        ),
        Access::Subscribe => format!(
            "the NATS server delivers nothing from `{subject}`: check the user's permissions \
             and the server's `max_subscriptions`"
        ),
    })
}
