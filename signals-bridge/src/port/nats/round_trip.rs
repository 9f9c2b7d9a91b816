//! Waits until the server has handled all that the client sent before, which a flush does not tell.
//!
//! We send a request that comes back to us. A client with `no_echo` gets the server's "no
//! responders" instead, but only if nobody else subscribes to the request's subject.

use std::{
    future::poll_fn,
    pin::Pin,
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering},
    },
    task::Poll,
    time::Duration,
};

use async_nats::{Client, Message, Subject, Subscriber};
use futures_core::Stream;

use super::client::client_closed;
use crate::{Error, lock, timer::Timer};

/// How long the last route that worked has before the others are tried too.
const FALLBACK_DELAY: Duration = Duration::from_millis(250);

/// Where the request goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Route {
    /// The port's own subject.
    Echo,
    /// One of the client's inboxes, which `signals.>` does not match.
    Inbox,
    /// A subject whose last token is empty, which not even `>` matches.
    Unmatched,
}

pub struct RoundTrip {
    client: Client,
    route: Mutex<Route>,
    has_echo: AtomicBool,
}

impl RoundTrip {
    pub fn new(client: &Client) -> Self {
        Self { client: client.clone(), route: Mutex::new(Route::Echo), has_echo: false.into() }
    }

    /// Whether the client is known to receive its own messages.
    pub fn has_echo(&self) -> bool {
        self.has_echo.load(Ordering::Relaxed)
    }

    pub fn note_echo(&self) {
        self.has_echo.store(true, Ordering::Relaxed);
    }

    /// Gives the server's answer. No other round trip may use the subject `echo`.
    pub async fn run(&self, echo: &Subject) -> Result<Message, Error> {
        let first = *lock(&self.route);
        let mut requests = vec![(first, self.request(first, echo).await?)];
        let mut answer = first_answer(&mut requests, Some(Timer::after(FALLBACK_DELAY))).await;
        if answer.is_none() {
            for route in [Route::Echo, Route::Inbox, Route::Unmatched] {
                if route != first && !self.has_echo() {
                    requests.push((route, self.request(route, echo).await?));
                }
            }
            answer = first_answer(&mut requests, None).await;
        }
        let Some((route, Some(message))) = answer else { return Err(client_closed()) };
        *lock(&self.route) = route;
        if message.status.is_none() && message.reply.as_ref() == Some(&message.subject) {
            self.note_echo();
        }
        Ok(message)
    }

    /// Has the server send "no responders" to our subscription to `reply`, if it has one. Nobody
    /// may subscribe to `echo`.
    pub async fn bounce(&self, echo: &Subject, reply: &Subject) -> Result<(), Error> {
        let route = *lock(&self.route);
        self.publish(self.subject(route, echo), reply.clone()).await
    }

    async fn request(&self, route: Route, echo: &Subject) -> Result<Subscriber, Error> {
        let subject = self.subject(route, echo);
        // Each route has its own reply subject, so that an answer shows which one works.
        let reply =
            if route == Route::Unmatched { format!("{echo}-0").into() } else { subject.clone() };
        let answers = self.client.subscribe(reply.clone()).await.map_err(|_| client_closed())?;
        self.publish(subject, reply).await?;
        Ok(answers)
    }

    fn subject(&self, route: Route, echo: &Subject) -> Subject {
        match route {
            Route::Echo => echo.clone(),
            Route::Inbox => self.client.new_inbox().into(),
            Route::Unmatched => format!("{echo}.").into(),
        }
    }

    async fn publish(&self, subject: Subject, reply: Subject) -> Result<(), Error> {
        self.client.publish_with_reply(subject, reply, "".into()).await.map_err(|_| client_closed())
    }
}

/// Gives `None` if the timer is up first, and no message if the client has closed.
async fn first_answer(
    requests: &mut [(Route, Subscriber)],
    mut timer: Option<Timer>,
) -> Option<(Route, Option<Message>)> {
    poll_fn(|cx| {
        for (route, answers) in &mut *requests {
            if let Poll::Ready(message) = Pin::new(answers).poll_next(cx) {
                return Poll::Ready(Some((*route, message)));
            }
        }
        let is_up = timer.as_mut().is_some_and(|timer| timer.is_up(cx));
        if is_up { Poll::Ready(None) } else { Poll::Pending }
    })
    .await
}
