//! A port with one peer, which must greet us, answer pings and say goodbye.

use std::{sync::Arc, task::Context};

use super::rules::{Due, Loss, Rules};
use crate::{
    Error, Fault, Limits,
    fault::printable,
    session::{Heartbeat, Outbox, Peer, Setback},
    timer::Timer,
};

pub struct OnePeer {
    stage: Stage,
    outbox: Arc<Outbox>,
    limits: Limits,
}

enum Stage {
    /// The peer has until the timer is up to speak.
    Awaited(Timer),
    Present,
    /// The peer has closed, and has until the timer is up to start again.
    Gone(Timer),
}

impl OnePeer {
    pub fn new(outbox: Arc<Outbox>, limits: &Limits) -> Self {
        let stage = Stage::Awaited(Timer::after(limits.handshake_timeout));
        Self { stage, outbox, limits: *limits }
    }
}

impl Rules for OnePeer {
    fn may_echo(&self) -> bool {
        false
    }

    fn heard(&mut self, peer: &mut Peer, is_last: bool) {
        peer.heartbeat = if is_last { Heartbeat::Off } else { Heartbeat::Mutual };
        peer.expect_goodbye(!is_last);
        if !is_last {
            self.stage = Stage::Present;
        } else if !matches!(self.stage, Stage::Gone(_)) {
            self.stage = Stage::Gone(Timer::after(self.limits.stall_timeout));
        }
    }

    fn check_version(&self, is_full: Result<bool, Error>) -> Result<bool, Setback> {
        Ok(is_full?)
    }

    fn unknown_event(&self, name: &str) -> Result<(), Fault> {
        Err(Fault::UnknownSignal { name: printable(name) })
    }

    /// The peer keeps no subscriptions on this port but ours.
    fn repair(&mut self, _: Loss, _: &mut Due) {}

    fn poll_timers(&mut self, cx: &mut Context<'_>, _: &mut Due) -> Result<(), Error> {
        match &mut self.stage {
            Stage::Awaited(timer) => {
                if timer.is_up(cx) {
                    let limit = self.limits.handshake_timeout;
                    return Err(Error::timeout("the peer's `startEvent`", limit));
                }
            }
            Stage::Present => {}
            Stage::Gone(timer) => {
                // A message port has no other way to end.
                if timer.is_up(cx) {
                    self.outbox.close();
                }
            }
        }
        Ok(())
    }
}
