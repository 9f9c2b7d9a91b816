//! Reads all subscriptions as one stream, in each sender's order.
//!
//! The client puts messages into each subscription's queue in the order of the wire. So once a
//! message has been seen, the next pass over all queues finds whatever its sender sent before it.

use std::{
    collections::BTreeMap,
    mem,
    pin::Pin,
    task::{Context, Poll},
};

use async_nats::{Message, Subject, Subscriber};
use futures_core::Stream;

use super::{client::client_closed, stamp::Stamp};
use crate::{Error, Fault, Limits};

pub struct Arrival {
    pub subject: Subject,
    pub stamp: Option<Stamp>,
    pub body: Body,
    is_from_last_pass: bool,
}

pub enum Body {
    Frame(String),
    /// An empty message: its stamp is all that it says.
    Mark,
    Unreadable(Fault),
}

impl Arrival {
    fn new(subject: Subject, message: &Message, limits: &Limits) -> Self {
        let limit = limits.max_frame_bytes.min(limits.max_queued_bytes);
        let stamp = Stamp::read(message.headers.as_ref());
        let body = match (&stamp, str::from_utf8(&message.payload)) {
            (Err(fault), _) => Body::Unreadable(fault.clone()),
            _ if message.payload.len() > limit => Body::Unreadable(Fault::TooLarge { limit }),
            (_, Err(error)) => Body::Unreadable(Fault::malformed(error)),
            (_, Ok("")) => Body::Mark,
            // A copy, because the payload keeps the client's whole read buffer alive.
            (_, Ok(text)) => Body::Frame(text.into()),
        };
        Self { subject, stamp: stamp.unwrap_or(None), body, is_from_last_pass: false }
    }
}

/// A change to the subscriptions that are read.
pub enum Change {
    Add(Subject, Subscriber),
    Remove(Subject),
}

#[derive(Default)]
pub struct Merge {
    pub subscriptions: BTreeMap<Subject, Subscriber>,
    /// What may still be overtaken by an earlier message of its sender.
    held: Vec<Arrival>,
}

impl Merge {
    /// Makes one pass. It must run outside tokio's budget, which makes a queue seem empty.
    pub fn poll_pass(
        &mut self,
        cx: &mut Context<'_>,
        limits: &Limits,
    ) -> Poll<Result<Vec<Arrival>, Error>> {
        let mut arrivals = mem::take(&mut self.held);
        let mut has_ended = false;
        let mut room = limits.max_queued_bytes;
        for (subject, subscription) in &mut self.subscriptions {
            while let Poll::Ready(message) = Pin::new(&mut *subscription).poll_next(cx) {
                let Some(message) = message else {
                    has_ended = true;
                    break;
                };
                arrivals.push(Arrival::new(subject.clone(), &message, limits));
                room = room.saturating_sub(size_of::<Arrival>() + message.payload.len());
                if room == 0 {
                    break;
                }
            }
        }
        if arrivals.is_empty() {
            return if has_ended { Poll::Ready(Err(client_closed())) } else { Poll::Pending };
        }
        if self.subscriptions.len() > 1 {
            arrivals = self.hold_back_newest(arrivals);
        }
        Poll::Ready(Ok(arrivals))
    }

    fn hold_back_newest(&mut self, mut arrivals: Vec<Arrival>) -> Vec<Arrival> {
        let place = |arrival: &Arrival| arrival.stamp.map(|stamp| (stamp.sender, stamp.serial));
        arrivals.sort_by_key(place);
        let mut ready = Vec::new();
        let mut settled_sender = None;
        for arrival in arrivals.into_iter().rev() {
            let sender = arrival.stamp.map(|stamp| stamp.sender);
            if arrival.is_from_last_pass {
                settled_sender = sender;
            }
            if sender.is_none() || sender == settled_sender {
                ready.push(arrival);
            } else {
                self.held.push(Arrival { is_from_last_pass: true, ..arrival });
            }
        }
        self.held.reverse();
        ready.reverse();
        ready
    }
}
