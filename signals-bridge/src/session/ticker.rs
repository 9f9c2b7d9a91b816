//! A repeating timer that a busy loop can check for the price of one load.

use std::{
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Wake, Waker},
    time::Duration,
};

use crate::{
    lock,
    timer::{Stopwatch, Timer},
};

pub struct Ticker {
    pub period: Duration,
    /// `None` until it is first polled in this period.
    timer: Option<Timer>,
    started: Stopwatch,
    alarm: Arc<Alarm>,
}

/// The timer's waker, which raises a flag before it wakes the task.
#[derive(Default)]
struct Alarm {
    is_raised: AtomicBool,
    task: Mutex<Option<Waker>>,
}

impl Wake for Alarm {
    fn wake(self: Arc<Self>) {
        self.is_raised.store(true, Ordering::Relaxed);
        let task = lock(&self.task).take();
        if let Some(task) = task {
            task.wake();
        }
    }
}

impl Ticker {
    pub fn new(period: Duration) -> Self {
        Self { period, timer: None, started: Stopwatch::start(), alarm: Arc::default() }
    }

    /// Has the task woken by the next tick. Call it in each turn, before `is_due`.
    pub fn arm(&mut self, cx: &Context<'_>) {
        let mut task = lock(&self.alarm.task);
        if !task.as_ref().is_some_and(|task| task.will_wake(cx.waker())) {
            *task = Some(cx.waker().clone());
        }
        drop(task);
        if self.timer.is_none() {
            let waker = Waker::from(self.alarm.clone());
            if self.timer.insert(Timer::after(self.period)).is_up(&mut Context::from_waker(&waker))
            {
                waker.wake();
            }
        }
    }

    /// A browser fires no timer while we run, so there the clock has to be read.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.alarm.is_raised.load(Ordering::Relaxed)
            || cfg!(target_arch = "wasm32") && self.started.elapsed() >= self.period
    }

    /// Says whether a tick is due. If so, it starts the next period, and asks for another turn in
    /// which to act on the tick.
    pub fn take_tick(&mut self, cx: &Context<'_>) -> bool {
        let is_due = self.is_due();
        if is_due {
            *self = Self::new(self.period);
            self.arm(cx);
            cx.waker().wake_by_ref();
        }
        is_due
    }
}
