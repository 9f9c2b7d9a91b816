//! Notices a peer that has stalled.
//!
//! It counts its own ticks and reads no clock, so a process that was itself suspended does not
//! blame the peer when it resumes.

use std::{mem, task::Context, time::Duration};

use super::{Peer, writer::Writer};
use crate::{Error, Limits, timer::Timer};

const TICKS_PER_TIMEOUT: u32 = 4;

#[derive(Debug)]
pub struct Watchdog {
    timer: Timer,
    period: Duration,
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

        let heard = mem::take(&mut peer.heard_lately);
        let wrote = writer.take_progress();
        let count = |total: Duration, goes_on: bool| {
            if goes_on { total.saturating_add(self.period) } else { Duration::ZERO }
        };
        self.silent_for = count(self.silent_for, !heard);
        self.blocked_for = count(self.blocked_for, writer.is_blocked && !wrote);
        if peer.answers_pings {
            peer.ping_due |= !heard;
            // The peer's ping may be stuck behind the emits that we are working through.
            peer.pong_due |= heard && !wrote && !peer.quirks.broadcast;
        }

        let stall = limits.stall_timeout;
        match limits.idle_timeout {
            _ if self.blocked_for >= stall => Err(Error::timeout("a stalled peer to read", stall)),
            _ if peer.answers_pings && self.silent_for >= stall => {
                Err(Error::timeout("a stalled or lost peer to answer a ping", stall))
            }
            Some(idle) if self.silent_for >= idle => {
                Err(Error::timeout("a frame from an idle peer", idle))
            }
            _ => Ok(()),
        }
    }
}
