//! The outermost set or batch of a thread, which all that its listeners set is a part of.

use std::cell::Cell;

use super::{queue, runaway};
use crate::platform::thread::per_thread;
use crate::platform::unwind::FirstPanic;

per_thread! { static IS_OPEN: Cell<bool> = Cell::new(false); }

/// Runs `work`, which catches its own panics. The outermost scope then delivers the computed
/// values that were queued, and reports a runaway.
#[inline]
pub(crate) fn scope(panic: &mut FirstPanic, work: impl FnOnce(&mut FirstPanic)) {
    let scope = Scope::open();
    work(panic);
    scope.close(panic);
}

/// A [`scope`] without a closure, for a hot path. Nothing may panic until it is closed.
#[must_use]
pub(crate) struct Scope {
    is_nested: bool,
}

impl Scope {
    #[inline(always)]
    pub(crate) fn open() -> Self {
        Self { is_nested: IS_OPEN.with(|is_open| is_open.replace(true)) }
    }

    #[inline(always)]
    pub(crate) fn close(self, panic: &mut FirstPanic) {
        if self.is_nested {
            return;
        }
        if queue::has_jobs() {
            queue::run(panic);
        }
        IS_OPEN.with(|is_open| is_open.set(false));
        if runaway::is_under_way() {
            panic.run(runaway::report);
        }
    }
}
