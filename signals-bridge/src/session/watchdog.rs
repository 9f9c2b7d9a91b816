//! Notices a peer that has stalled, and shows the peer that we have not.
//!
//! It counts its own ticks and measures no time, so a process that was itself suspended does not
//! blame the peer when it resumes.

use std::time::Duration;

use super::{
    activity::{Activity, Change, Tracker},
    deadline::TICKS_PER_TIMEOUT,
    peer::{Heartbeat, Peer},
    ticker::Ticker,
};
use crate::{Error, Limits};

pub struct Watchdog {
    pub ticker: Ticker,
    /// Whether the port has ever been full at a tick, which shows a peer that reads slowly.
    pub has_seen_backpressure: bool,
    tracker: Tracker,
    /// The time in which nothing arrived.
    idle_for: Duration,
    /// The time in which nothing arrived, and no ping can be known to be on its way.
    silent_for: Duration,
    /// The time in which we had something to write, and no sign that the peer reads.
    blocked_for: Duration,
}

impl Watchdog {
    pub fn new(limits: &Limits, activity: Activity) -> Self {
        let shortest = limits.stall_timeout.min(limits.idle_timeout.unwrap_or(Duration::MAX));
        Self {
            ticker: Ticker::new((shortest / TICKS_PER_TIMEOUT).max(Duration::from_millis(1))),
            has_seen_backpressure: false,
            tracker: Tracker::new(activity),
            idle_for: Duration::ZERO,
            silent_for: Duration::ZERO,
            blocked_for: Duration::ZERO,
        }
    }

    /// The part of a tick that judges nobody. The peer's ping may be stuck behind what we are
    /// working through, so it gets a pong unasked.
    pub fn reassure(&mut self, now: Activity, peer: &mut Peer) -> Change {
        let change = self.tracker.advance(now);
        let Change { heard, receiving, behind, wrote, .. } = change;
        if peer.heartbeat == Heartbeat::Mutual && (receiving || heard && (behind || !wrote)) {
            peer.pong.raise();
        }
        change
    }

    /// One tick. `can_speak` is false once the peer has ended its side, and so can answer nothing.
    pub fn check(
        &mut self,
        now: Activity,
        peer: &mut Peer,
        can_speak: bool,
        limits: &Limits,
    ) -> Result<(), Error> {
        let change = self.reassure(now, peer);
        let is_mutual = peer.heartbeat == Heartbeat::Mutual;
        let is_idle = can_speak && !(change.heard || change.receiving);
        // Our ping waits behind the data that a single peer is taking. A broker's taking it says
        // nothing of the peer.
        let is_silent =
            is_idle && peer.heartbeat != Heartbeat::Off && !(is_mutual && change.drained);
        // A socket makes room in large steps, long after a slow peer has begun to free it. Its
        // pongs tell sooner, unless they wait in input that we are behind with.
        let may_be_reading =
            change.wrote || is_mutual && (change.acknowledged || change.heard && change.behind);

        let count = |total: Duration, goes_on: bool| {
            if goes_on { total.saturating_add(self.ticker.period) } else { Duration::ZERO }
        };
        self.idle_for = count(self.idle_for, is_idle);
        self.silent_for = count(self.silent_for, is_silent);
        self.blocked_for = count(self.blocked_for, change.blocked && !may_be_reading);
        self.has_seen_backpressure |= change.blocked;
        if is_idle && peer.heartbeat != Heartbeat::Off {
            peer.ping.raise();
        }

        let stall = limits.stall_timeout;
        match limits.idle_timeout {
            _ if self.blocked_for >= stall => Err(Error::timeout("a stalled peer to read", stall)),
            _ if self.silent_for >= stall => {
                Err(Error::timeout("a stalled or lost peer to answer a ping", stall))
            }
            Some(idle) if self.idle_for >= idle => {
                Err(Error::timeout("a frame from an idle peer", idle))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::port::Progress;

    /// The tick at which a peer is dropped, if it is, when `step` happens before each of 100.
    fn dropped_at(heartbeat: Heartbeat, mut step: impl FnMut(u32, &mut Activity)) -> Option<u32> {
        let (limits, mut peer) = (Limits::default(), Peer::default());
        peer.heartbeat = heartbeat;
        let mut now = Activity {
            bytes: Progress::default(),
            frames_read: 0,
            slow_turns: 0,
            times_heard: 0,
            acknowledgements: 0,
            writes: 0,
            is_blocked: false,
            longest_frame: 1000,
        };
        let mut watchdog = Watchdog::new(&limits, now);
        (1..=100).find(|&tick| {
            step(tick, &mut now);
            watchdog.check(now, &mut peer, true, &limits).is_err()
        })
    }

    #[test]
    fn bytes_that_only_fill_a_buffer_are_no_sign_of_life() {
        assert_eq!(dropped_at(Heartbeat::Mutual, |_, now| now.bytes.sent += 1000), Some(4));
    }

    #[test]
    fn a_full_port_that_takes_bytes_keeps_a_single_peer_until_it_stops() {
        let step = |tick, now: &mut Activity| {
            now.is_blocked = true;
            now.bytes.sent += u64::from(tick <= 50);
        };
        assert_eq!(dropped_at(Heartbeat::Off, step), Some(54));
        assert_eq!(dropped_at(Heartbeat::Mutual, step), Some(54));
        assert_eq!(dropped_at(Heartbeat::OneWay, step), Some(4));
    }

    #[test]
    fn part_of_a_frame_counts_until_it_is_too_long_and_bad_frames_do_not() {
        assert_eq!(dropped_at(Heartbeat::Mutual, |_, now| now.bytes.received += 1), None);
        assert_eq!(dropped_at(Heartbeat::Mutual, |_, now| now.bytes.received += 100), Some(14));
        let bad_frames = |_, now: &mut Activity| {
            now.bytes.received += 1;
            now.frames_read += 1;
        };
        assert_eq!(dropped_at(Heartbeat::Mutual, bad_frames), Some(4));
    }

    #[test]
    fn a_peer_that_takes_nothing_lives_by_its_pongs_and_not_by_its_emits() {
        let talking = |pongs: u64, slow_turns: u64| {
            dropped_at(Heartbeat::Mutual, |_, now| {
                now.is_blocked = true;
                now.times_heard += 1;
                now.acknowledgements += pongs;
                now.slow_turns += slow_turns;
            })
        };
        assert_eq!([talking(0, 0), talking(1, 0), talking(0, 1)], [Some(4), None, None]);
    }
}
