//! The time of an inbox, which never goes backwards.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use crate::platform::thread::{Lock, ThreadKey, current_thread};
use crate::platform::unwind::FirstPanic;

type Read = Arc<dyn Fn() -> Duration + Send + Sync>;

pub(super) enum Clock {
    /// It counts from its first reading, so an inbox without timed listeners never reads it.
    System(OnceLock<Instant>),
    Custom(Box<Lock<Custom>>),
}

/// A user's clock, which may panic, emit, or step back.
#[derive(Default)]
pub(super) struct Custom {
    read: Option<Read>,
    /// The sum of its steps forward.
    elapsed: Duration,
    last_reading: Duration,
    steps_back: u64,
    /// The threads that are inside `read`.
    readers: Vec<ThreadKey>,
}

impl Default for Clock {
    fn default() -> Self {
        Self::System(OnceLock::new())
    }
}

impl Clock {
    pub(super) fn custom(read: Read) -> Self {
        Self::Custom(Box::new(Lock::new(Custom { read: Some(read), ..Custom::default() })))
    }

    #[track_caller]
    pub(super) fn assert_readable(&self) {
        let has_system_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
        assert!(
            has_system_clock || matches!(self, Self::Custom(_)),
            "a debounced or throttled listener needs a clock, and this target has none: make the \
             inbox with `Inbox::with_clock`, and read `performance.now()` there",
        );
    }

    /// Runs user code, so no lock may be held. If that panics, this gives the last known time.
    pub(super) fn now(&self, panic: &mut FirstPanic) -> Duration {
        match self {
            Self::System(start) => start.get_or_init(Instant::now).elapsed(),
            Self::Custom(custom) => Custom::now(custom, panic),
        }
    }

    /// Drops the user's closure.
    pub(super) fn stop(&self) {
        if let Self::Custom(custom) = self {
            let _read = custom.lock().read.take();
        }
    }
}

impl Custom {
    fn now(this: &Lock<Self>, panic: &mut FirstPanic) -> Duration {
        let thread = current_thread();
        let mut clock = this.lock();
        // A clock that emits to a timed listener would otherwise be read without end.
        let Some(read) = clock.read.as_ref().filter(|_| !clock.readers.contains(&thread)).cloned()
        else {
            return clock.elapsed;
        };
        let (before, steps_back) = (clock.last_reading, clock.steps_back);
        clock.readers.push(thread);
        drop(clock);

        let mut reading = None;
        panic.run(|| reading = Some(read()));
        panic.run(|| drop(read));

        let mut clock = this.lock();
        clock.readers.retain(|reader| *reader != thread);
        // A reading that raced a step back may be from either side of it.
        if let Some(reading) = reading.filter(|_| clock.steps_back == steps_back) {
            clock.record(reading, before);
        }
        clock.elapsed
    }

    /// Racing readings arrive in any order, so only one below `before`, which was recorded before
    /// it began, proves a step back.
    fn record(&mut self, reading: Duration, before: Duration) {
        if reading < before {
            self.steps_back += 1;
            self.last_reading = reading;
        } else if let Some(step) = reading.checked_sub(self.last_reading) {
            self.elapsed = self.elapsed.saturating_add(step);
            self.last_reading = reading;
        }
    }
}
