//! Timeouts that are seldom reached, and share one timer until they might be.
//!
//! Starting or dropping a timer wakes the timers' thread, which costs as much as a round trip on
//! loopback. So a timeout first waits for a shared timer that ends no later than it does, and
//! starts one of its own only if it outlives that.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
    task::{Context, Wake, Waker},
    time::Duration,
};

use super::{Stopwatch, Timer};
use crate::lock;

#[derive(Default)]
pub(crate) struct SharedTimer(Mutex<Option<Period>>);

struct Period {
    _timer: Timer,
    started: Stopwatch,
    length: Duration,
    waiters: Arc<Waiters>,
}

/// The tasks that wait for one period, by key. It is `None` once the period is over.
struct Waiters(Mutex<Option<BTreeMap<u64, Waker>>>);

impl Wake for Waiters {
    fn wake(self: Arc<Self>) {
        let wakers = lock(&self.0).take();
        wakers.into_iter().flat_map(BTreeMap::into_values).for_each(Waker::wake);
    }
}

impl Waiters {
    /// False if the period is over.
    fn add(&self, key: u64, waker: &Waker) -> bool {
        let waker = waker.clone();
        // The waker that this replaces is dropped outside the lock.
        let replaced = lock(&self.0).as_mut().map(|wakers| wakers.insert(key, waker));
        replaced.is_some()
    }
}

impl SharedTimer {
    /// The waiters of a period that ends within `time`, unless a longer one is running.
    fn ending_within(&self, time: Duration) -> Option<Arc<Waiters>> {
        let mut current = lock(&self.0);
        if let Some(Period { started, length, waiters, .. }) = &*current
            && lock(&waiters.0).is_some()
        {
            return (length.saturating_sub(started.elapsed()) <= time).then(|| waiters.clone());
        }
        let waiters = Arc::new(Waiters(Mutex::new(Some(BTreeMap::new()))));
        let (started, mut timer) = (Stopwatch::start(), Timer::after(time));
        if timer.is_up(&mut Context::from_waker(&waiters.clone().into())) {
            return None;
        }
        *current = Some(Period { _timer: timer, started, length: time, waiters: waiters.clone() });
        Some(waiters)
    }
}

pub(crate) struct Timeout {
    key: u64,
    started: Stopwatch,
    limit: Duration,
    shared: Option<Arc<Waiters>>,
    own: Option<Timer>,
}

impl Timeout {
    /// No other timeout on the same shared timer may have this `key`.
    pub fn new(key: u64, started: Stopwatch, limit: Duration) -> Self {
        Self { key, started, limit, shared: None, own: None }
    }

    /// Whether the time is up. If not, the task is woken when it may be.
    pub fn is_up(&mut self, timer: &SharedTimer, cx: &mut Context<'_>) -> bool {
        if let Some(own) = &mut self.own {
            return own.is_up(cx);
        }
        let left = self.limit.saturating_sub(self.started.elapsed());
        if left.is_zero() {
            return true;
        }
        if self.shared.is_none() {
            self.shared = timer.ending_within(left);
        }
        if self.shared.as_ref().is_some_and(|waiters| waiters.add(self.key, cx.waker())) {
            return false;
        }
        self.own.insert(Timer::after(left)).is_up(cx)
    }
}

impl Drop for Timeout {
    fn drop(&mut self) {
        let Some(waiters) = &self.shared else { return };
        let _waker = lock(&waiters.0).as_mut().and_then(|wakers| wakers.remove(&self.key));
    }
}
