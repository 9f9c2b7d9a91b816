//! The outermost set or batch of a thread, which all that its listeners set is a part of.

use std::cell::Cell;

use super::{queue, runaway};
use crate::platform::thread::per_thread;
use crate::platform::unwind::FirstPanic;

per_thread! { static IS_OPEN: Cell<bool> = Cell::new(false); }
per_thread! { static AT_END: Cell<Option<fn()>> = Cell::new(None); }

/// Has `hook` called once when this thread's outermost set or batch has told all its listeners.
/// It returns false, and does nothing, if there is none. A scope has room for one hook.
pub fn at_scope_end(hook: fn()) -> bool {
    let is_open = IS_OPEN.with(Cell::get);
    if is_open {
        AT_END.with(|at_end| at_end.set(Some(hook)));
        // Closing a scope checks this flag anyway, so scopes without a hook pay nothing.
        queue::set_has_jobs();
    }
    is_open
}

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
            return close_with_jobs(panic);
        }
        end(panic);
    }
}

#[inline(never)]
fn close_with_jobs(panic: &mut FirstPanic) {
    queue::run(panic);
    let hook = AT_END.with(Cell::take);
    end(panic);
    if let Some(hook) = hook {
        panic.run(hook);
    }
}

#[inline(always)]
fn end(panic: &mut FirstPanic) {
    IS_OPEN.with(|is_open| is_open.set(false));
    if runaway::is_under_way() {
        panic.run(runaway::report);
    }
}
