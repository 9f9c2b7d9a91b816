//! Holding back state notifications.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};

use super::scope::scope;
use crate::platform::thread::{ThreadKey, current_thread, per_thread};
use crate::platform::unwind::FirstPanic;

per_thread! { static DEPTH: Cell<usize> = Cell::new(0); }
per_thread! { static ENDED: Cell<u64> = Cell::new(0); }
per_thread! { static HELD: RefCell<Vec<Box<dyn FnOnce()>>> = RefCell::new(Vec::new()); }

/// Holds back this thread's state notifications until its outermost batch ends.
///
/// Values are stored at once. At the end, each state that was set fires once, in the
/// order of first sets, with its last value and the one last delivered. One batch
/// covers states of both flavours. It gives no isolation: other threads see the
/// values as they are stored, and their own sets notify as usual.
///
/// ```
/// use signals_runtime::{State, batch};
///
/// let width = State::new(0);
/// let seen = width.signal().record();
/// batch(|| {
///     width.set(640);
///     width.set(800);
/// });
/// assert_eq!(seen.take(), [800]);
/// ```
///
/// # Hazards
///
/// - Listeners run at the end, so that is when a mute counts, and when they read any flag. A mute
///   or a flag that is to cover the sets must be held around the whole `batch` call.
/// - `batch(|| async { .. })` batches nothing: the closure only makes a future, which runs after
///   the batch has ended. Await first, and then batch the sets.
///
/// # Panics
///
/// If `changes` or a listener panics, every state that was set still fires, and
/// then the first panic goes on.
pub fn batch<R>(changes: impl FnOnce() -> R) -> R {
    let (mut result, mut listener_panic) = (None, FirstPanic::default());
    scope(&mut listener_panic, |panic| {
        let outer_depth = DEPTH.with(|depth| depth.replace(depth.get() + 1));
        result = Some(panic::catch_unwind(AssertUnwindSafe(changes)));
        DEPTH.with(|depth| depth.set(outer_depth));
        if outer_depth == 0 {
            ENDED.with(|ended| ended.set(ended.get() + 1));
            for release in HELD.try_with(RefCell::take).unwrap_or_default() {
                panic.run(release);
            }
        }
    });
    let result = result.expect("a scope always runs its work");
    let value = result.unwrap_or_else(|payload| panic::resume_unwind(payload));
    listener_panic.resume();
    value
}

/// Names an outermost batch. A listener may open the next while the last is still flushing.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct BatchId(ThreadKey, u64);

/// The batches that will release one value. It is one word, since most values are never in any.
#[derive(Default)]
#[expect(clippy::box_collection, reason = "the box is what makes it one word")]
pub(crate) struct HeldBy(Option<Box<Vec<BatchId>>>);

impl HeldBy {
    /// Adds a batch, and tells whether it is new.
    pub(crate) fn insert(&mut self, batch: BatchId) -> bool {
        let batches = self.0.get_or_insert_default();
        let is_new = !batches.contains(&batch);
        batches.extend(is_new.then_some(batch));
        is_new
    }

    pub(crate) fn remove(&mut self, batch: BatchId) {
        if let Some(batches) = &mut self.0 {
            batches.retain(|&other| other != batch);
        }
    }
}

/// The batch that this thread is in. A thread that is shutting down has nowhere to hold one.
#[inline]
pub(crate) fn current() -> Option<BatchId> {
    let can_hold = is_open() && HELD.try_with(|_| ()).is_ok();
    can_hold.then(|| BatchId(current_thread(), ENDED.with(Cell::get)))
}

/// Whether this thread is in a batch, even one that can hold nothing.
#[inline]
pub(crate) fn is_open() -> bool {
    DEPTH.with(Cell::get) > 0
}

/// Runs `release` when this thread's outermost batch ends.
pub(crate) fn hold(release: Box<dyn FnOnce()>) {
    HELD.with(|held| held.borrow_mut().push(release));
}
