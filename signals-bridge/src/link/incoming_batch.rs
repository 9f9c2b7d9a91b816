//! The frames of a peer's batch, which wait for its last.

use std::{mem, task::Context};

use crate::{Error, Fault, Limits, timer::Timer};

#[derive(Default)]
pub(super) struct IncomingBatch {
    frames: Vec<String>,
    cost: usize,
    /// It starts when the port first has no more, so most batches need none.
    timer: Option<Timer>,
}

impl IncomingBatch {
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.frames.is_empty()
    }

    /// Keeps the frame in any case, and fails if the batch may grow no further.
    pub fn push(&mut self, frame: &str, limits: &Limits) -> Result<(), Fault> {
        self.cost += frame.len() + size_of::<String>();
        self.frames.push(frame.into());
        if self.cost > limits.max_queued_bytes {
            let what = "a batch that is applied in parts (`max_queued_bytes`)";
            return Err(Fault::Port(Error::overflow(what, limits.max_queued_bytes)));
        }
        Ok(())
    }

    /// Fails if the last frame is overdue. If not, the task is woken when it is.
    pub fn check_time(&mut self, cx: &mut Context<'_>, limits: &Limits) -> Result<(), Fault> {
        let limit = limits.batch_timeout;
        if self.is_open() && self.timer.get_or_insert_with(|| Timer::after(limit)).is_up(cx) {
            let awaited = "the end of a batch, which is applied in parts";
            return Err(Fault::Port(Error::timeout(awaited, limit)));
        }
        Ok(())
    }

    pub fn take(&mut self) -> Vec<String> {
        mem::take(self).frames
    }
}
