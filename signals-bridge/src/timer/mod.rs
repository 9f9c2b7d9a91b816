//! Timeouts that need no particular executor and work in a browser.
//!
//! The bridge reads the time only here, so that unit tests can replace the clock.

mod shared;
#[cfg(test)]
pub(crate) mod simulated;

use std::{
    future::poll_fn,
    pin::{Pin, pin},
    task::{Context, Poll},
    time::Duration,
};

#[cfg(not(test))]
use futures_timer::Delay;
pub(crate) use shared::{SharedTimer, Timeout};
#[cfg(test)]
use simulated::{Delay, Instant};
#[cfg(not(test))]
use web_time::Instant;

use crate::Error;

/// A browser's `setTimeout` fires at once past this, and an `Instant` can overflow.
const LONGEST: Duration = Duration::from_millis(i32::MAX as u64);

/// Measures the time since it was started.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stopwatch(Instant);

impl Stopwatch {
    pub fn start() -> Self {
        Self(Instant::now())
    }

    pub fn elapsed(&self) -> Duration {
        self.0.elapsed()
    }
}

#[derive(Debug)]
pub(crate) struct Timer(Option<Delay>);

impl Timer {
    pub fn after(duration: Duration) -> Self {
        Self(Some(Delay::new(duration.min(LONGEST))))
    }

    /// Whether the time is up. If not, the task is woken when it is.
    pub fn is_up(&mut self, cx: &mut Context<'_>) -> bool {
        self.0.take_if(|delay| Pin::new(delay).poll(cx).is_ready());
        self.0.is_none()
    }
}

pub(crate) async fn within<T>(
    limit: Duration,
    waiting_for: &str,
    work: impl Future<Output = Result<T, Error>>,
) -> Result<T, Error> {
    let mut work = pin!(work);
    let mut timer = Timer::after(limit);
    poll_fn(|cx| match work.as_mut().poll(cx) {
        Poll::Pending if timer.is_up(cx) => Poll::Ready(Err(Error::timeout(waiting_for, limit))),
        other => other,
    })
    .await
}
