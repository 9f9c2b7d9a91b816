//! Notices a peer that has stalled.
//!
//! It counts its own ticks and reads no clock, so a process that was itself suspended does not
//! blame the peer when it resumes.

use std::{mem, task::Context, time::Duration};

use super::{
    peer::{Heartbeat, Peer},
    writer::Writer,
};
use crate::{Error, Limits, timer::Timer};

const TICKS_PER_TIMEOUT: u32 = 4;

#[derive(Debug)]
pub struct Watchdog {
    timer: Timer,
    period: Duration,
    times_heard: u64,
    silent_for: Duration,
    blocked_for: Duration,
}

impl Watchdog {
    pub fn new(limits: &Limits) -> Self {
        let shortest = limits.stall_timeout.min(limits.idle_timeout.unwrap_or(Duration::MAX));
        let period = (shortest / TICKS_PER_TIMEOUT).max(Duration::from_millis(1));
        Self {
            timer: Timer::after(period),
            period,
            times_heard: 0,
            silent_for: Duration::ZERO,
            blocked_for: Duration::ZERO,
        }
    }

    pub fn check(
        &mut self,
        cx: &mut Context<'_>,
        peer: &mut Peer,
        writer: &mut Writer,
        limits: &Limits,
    ) -> Result<(), Error> {
        if !self.timer.is_up(cx) {
            return Ok(());
        }
        self.timer = Timer::after(self.period);
        cx.waker().wake_by_ref();

        let heard = mem::replace(&mut self.times_heard, peer.times_heard()) != peer.times_heard();
        let wrote = writer.take_progress();
        let count = |total: Duration, goes_on: bool| {
            if goes_on { total.saturating_add(self.period) } else { Duration::ZERO }
        };
        self.silent_for = count(self.silent_for, !heard);
        self.blocked_for = count(self.blocked_for, writer.is_blocked && !wrote);
        let answers_pings = peer.heartbeat != Heartbeat::Off;
        if answers_pings && !heard {
            peer.ping.raise();
        }
        // The peer's ping may be stuck behind the emits that we are working through.
        if peer.heartbeat == Heartbeat::Mutual && heard && !wrote {
            peer.pong.raise();
        }

        let stall = limits.stall_timeout;
        match limits.idle_timeout {
            _ if self.blocked_for >= stall => Err(Error::timeout("a stalled peer to read", stall)),
            _ if answers_pings && self.silent_for >= stall => {
                Err(Error::timeout("a stalled or lost peer to answer a ping", stall))
            }
            Some(idle) if self.silent_for >= idle => {
                Err(Error::timeout("a frame from an idle peer", idle))
            }
            _ => Ok(()),
        }
    }
}
