//! A timeout that starts again whenever there is progress.

use std::{task::Context, time::Duration};

use super::activity::{Activity, Change, Tracker};
use crate::timer::Timer;

/// How often in each timeout we look for progress. It fires up to one such step late.
pub const TICKS_PER_TIMEOUT: u32 = 4;

pub(crate) struct Deadline {
    pub limit: Duration,
    timer: Timer,
    quiet_ticks: u32,
    tracker: Tracker,
}

impl Deadline {
    pub fn new(limit: Duration, activity: Activity) -> Self {
        Self {
            limit,
            timer: Timer::after(limit / TICKS_PER_TIMEOUT),
            quiet_ticks: 0,
            tracker: Tracker::new(activity),
        }
    }

    /// Whether the whole limit has passed without progress. If not, the task is woken to ask again.
    pub fn is_up(
        &mut self,
        cx: &mut Context<'_>,
        now: Activity,
        mut is_progress: impl FnMut(Change) -> bool,
    ) -> bool {
        while self.quiet_ticks < TICKS_PER_TIMEOUT && self.timer.is_up(cx) {
            let has_progressed = is_progress(self.tracker.advance(now));
            self.quiet_ticks = if has_progressed { 0 } else { self.quiet_ticks + 1 };
            self.timer = Timer::after(self.limit / TICKS_PER_TIMEOUT);
        }
        self.quiet_ticks == TICKS_PER_TIMEOUT
    }
}
