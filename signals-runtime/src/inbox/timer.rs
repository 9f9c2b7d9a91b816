//! A timed listener's place in the schedule.

use std::sync::Arc;

use super::schedule::Rate;
use super::sender::Sender;
use crate::platform::unwind::FirstPanic;

/// Keeps a listener in the schedule until it is dropped.
pub(crate) struct Timer {
    sender: Arc<Sender>,
    rate: Rate,
}

impl Timer {
    #[track_caller]
    #[inline]
    pub(crate) fn new(sender: &Arc<Sender>, rate: Rate) -> Self {
        sender.shared.clock.assert_readable();
        sender.shared.lock().schedule.add(sender.listener, rate);
        Self { sender: Arc::clone(sender), rate }
    }

    /// Runs one of the listener's calls, which starts a throttled listener's period.
    pub(crate) fn run(&self, call: impl FnOnce()) {
        let mut panic = FirstPanic::default();
        if let Rate::Throttled { .. } = self.rate {
            let shared = &self.sender.shared;
            let now = shared.clock.now(&mut panic);
            let wakeup = shared.lock().start_period(self.sender.listener, now);
            panic.run(|| shared.wake(wakeup));
        }
        panic.run(call);
        panic.resume();
    }
}

impl Drop for Timer {
    #[inline]
    fn drop(&mut self) {
        self.sender.shared.lock().schedule.remove(self.sender.listener);
    }
}
