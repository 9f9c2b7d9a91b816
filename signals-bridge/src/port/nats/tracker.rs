//! What each arrival, each reconnect and the passing of time mean. No I/O happens here.

use std::{mem, time::Duration};

use async_nats::Subject;

use super::{
    inbox::Inbox,
    merge::{Arrival, Body},
    senders::{Order, Senders},
    stamp::SenderId,
    subjects::{Role, Subjects},
};
use crate::{
    Error, Fault,
    port::{Incoming, PeerEvent},
};

/// How long a mirror waits for the owner before it asks again.
const ASK_AGAIN: Duration = Duration::from_secs(1);

/// How long an owner must leave a mirror unanswered before an older one is followed instead.
const OWNER_TIMEOUT: Duration = Duration::from_secs(3);

pub struct Tracker {
    role: Role,
    id: SenderId,
    incoming: Subject,
    claims: Subject,
    claim_due: bool,
    senders: Senders,
    has_reported_limit: bool,
    /// The owner that a mirror follows.
    owner: Option<SenderId>,
    /// For how long it has been silent since an older one spoke.
    doubted_for: Option<Duration>,
    /// For how long a mirror's question has gone unanswered.
    unanswered_for: Option<Duration>,
}

impl Tracker {
    pub fn new(subjects: Subjects, id: SenderId) -> Self {
        let role = subjects.role;
        Self {
            role,
            id,
            incoming: subjects.incoming(),
            claims: subjects.claim(),
            claim_due: role == Role::Owner,
            senders: Senders::default(),
            has_reported_limit: false,
            owner: None,
            doubted_for: None,
            unanswered_for: (role == Role::Mirror).then_some(Duration::ZERO),
        }
    }

    pub fn take_claim(&mut self) -> Option<(Subject, SenderId)> {
        mem::take(&mut self.claim_due).then(|| (self.claims.clone(), self.id))
    }

    pub fn forget_subject(&mut self, subject: &Subject) {
        self.senders.forget_subject(subject);
    }

    pub fn receive(&mut self, arrival: Arrival, inbox: &mut Inbox) -> Result<(), Error> {
        let sender = arrival.stamp.map(|stamp| stamp.sender);
        if sender == Some(self.id) {
            return Ok(());
        }
        if arrival.subject == self.claims {
            return sender.map_or(Ok(()), |other| self.receive_claim(other));
        }
        if let Some(sender) = sender {
            if self.role == Role::Mirror && !self.follow(sender, inbox) {
                return Ok(());
            }
            if !self.count(&arrival, inbox) {
                return Ok(());
            }
            if self.role == Role::Channel && arrival.subject == self.incoming {
                self.name_sender(sender, &arrival.body, inbox);
            }
        }
        match arrival.body {
            Body::Frame(text) => {
                self.unanswered_for = None;
                inbox.push(Incoming::Frame(text));
            }
            Body::Unreadable(fault) => inbox.report(fault),
            Body::Mark => {}
        }
        Ok(())
    }

    /// Of two owners the later stays, whichever hears the other first.
    fn receive_claim(&mut self, other: SenderId) -> Result<(), Error> {
        if other > self.id {
            return Err(Error::port("a newer owner has taken over this name on NATS"));
        }
        self.claim_due = true;
        Ok(())
    }

    /// Whether `sender` is the owner, or is from now on. An older id is most likely that of an owner
    /// that has been replaced, but the clock of a restarted one may also be behind.
    fn follow(&mut self, sender: SenderId, inbox: &mut Inbox) -> bool {
        if Some(sender) < self.owner && *self.doubted_for.get_or_insert_default() < OWNER_TIMEOUT {
            self.unanswered_for.get_or_insert_default();
            return false;
        }
        self.doubted_for = None;
        if let Some(last) = self.owner.replace(sender).filter(|last| *last != sender) {
            self.senders.forget(last);
            inbox.report(Fault::Gap { missed: None });
            self.resync(inbox);
        }
        true
    }

    /// Reports the gap before `arrival`, and says whether it is to be delivered.
    fn count(&mut self, arrival: &Arrival, inbox: &mut Inbox) -> bool {
        let Some(stamp) = arrival.stamp else { return true };
        let (is_mark, limit) = (matches!(arrival.body, Body::Mark), inbox.limits.max_subscriptions);
        match self.senders.check(&arrival.subject, stamp, is_mark, limit) {
            Order::Next { missed: 0 } => {}
            Order::Next { missed } => {
                inbox.report(Fault::Gap { missed: Some(missed) });
                // A lost event leaves nothing to catch up on.
                if arrival.subject == self.incoming {
                    self.resync(inbox);
                }
            }
            Order::Late => return false,
            Order::Unchecked if mem::replace(&mut self.has_reported_limit, true) => {}
            Order::Unchecked => {
                let what = "the senders that are checked for gaps (`max_subscriptions`)";
                inbox.report(Fault::Port(Error::overflow(what, limit)));
            }
        }
        true
    }

    /// Tells the channel who speaks, if we will also be able to tell it when that sender is lost.
    fn name_sender(&self, id: SenderId, body: &Body, inbox: &mut Inbox) {
        match body {
            _ if !self.senders.contains(id) => {}
            Body::Frame(_) => inbox.push(Incoming::__Peer(id.into(), PeerEvent::SentNextFrame)),
            Body::Mark => inbox.push(Incoming::__Peer(id.into(), PeerEvent::Alive)),
            Body::Unreadable(_) => {}
        }
    }

    pub fn reconnected(&mut self, inbox: &mut Inbox) {
        self.claim_due = self.role == Role::Owner;
        // A mirror's one sender will show what is missing. A channel's may have come and gone.
        if self.role == Role::Channel {
            inbox.report(Fault::Gap { missed: None });
        }
        self.resync(inbox);
    }

    fn resync(&mut self, inbox: &mut Inbox) {
        self.unanswered_for = (self.role == Role::Mirror).then_some(Duration::ZERO);
        inbox.push(Incoming::Resync);
    }

    pub fn pass_time(&mut self, elapsed: Duration, inbox: &mut Inbox) {
        for time in [&mut self.doubted_for, &mut self.unanswered_for].into_iter().flatten() {
            *time += elapsed;
        }
        if self.unanswered_for >= Some(ASK_AGAIN) {
            self.resync(inbox);
        }
        // A mirror's link has its own watch on the owner.
        if self.role == Role::Mirror {
            return;
        }
        for id in self.senders.expire(elapsed, inbox.limits.stall_timeout) {
            if self.role == Role::Channel {
                inbox.push(Incoming::__Peer(id.into(), PeerEvent::Lost));
            }
        }
    }
}
