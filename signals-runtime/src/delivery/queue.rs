//! The computed values whose listeners this thread has yet to tell, lowest first.
//!
//! A value is higher than each of its inputs, so its listeners run after theirs.

use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};
use std::mem::ManuallyDrop;
use std::{rc, sync};

use super::runaway::{self, Culprit, MAX_OWN_ROUNDS};
use crate::platform::spare::Spare;
use crate::platform::thread::per_thread;
use crate::platform::unwind::FirstPanic;

macro_rules! job_trait {
    ($Job:ident, $Variant:ident, $module:ident::$Pointer:ident) => {
        /// A computed value of one flavour.
        pub(crate) trait $Job {
            /// Delivers the value, which was queued at this place.
            fn run(self: $module::$Pointer<Self>, place: Place, panic: &mut FirstPanic);
        }

        impl<J: $Job + 'static> From<&$module::$Pointer<J>> for AnyJob {
            #[inline]
            fn from(job: &$module::$Pointer<J>) -> Self {
                Self::$Variant($module::$Pointer::<J>::downgrade(job))
            }
        }
    };
}

job_trait!(LocalJob, Local, rc::Rc);
job_trait!(SyncJob, Sync, sync::Arc);

/// It is weak, so that a value that nobody wants any more is freed at once.
pub(crate) enum AnyJob {
    Local(rc::Weak<dyn LocalJob>),
    Sync(sync::Weak<dyn SyncJob>),
}

/// Where a job stands in the queue.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) height: u32,
    /// How many deliveries in a row, each caused by a listener of the last, led to it.
    round: u32,
}

impl Place {
    /// The place of a job that a set causes now.
    #[inline]
    pub(crate) fn next_round(height: u32) -> Self {
        Self { height, round: NEXT_ROUND.with(Cell::get) }
    }

    /// The place of the same job at another height.
    pub(crate) fn at_height(self, height: u32) -> Self {
        Self { height, ..self }
    }

    /// Begins to end a runaway, if it took too many rounds to get here.
    #[inline]
    pub(crate) fn check_rounds(self, culprit: impl FnOnce() -> Culprit) {
        if self.round > MAX_OWN_ROUNDS {
            runaway::begin(culprit());
        }
    }
}

struct Entry {
    place: Place,
    /// Keeps the jobs of one height in the order of their coming.
    serial: u64,
    job: AnyJob,
}

impl Entry {
    #[inline]
    fn key(&self) -> (u32, u64) {
        (self.place.height, self.serial)
    }
}

/// Reversed, so that the heap gives the lowest first.
impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        other.key().cmp(&self.key())
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Entry {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Entry {}

struct Queue {
    /// Most jobs come in order of height, and need no heap.
    in_order: VecDeque<Entry>,
    others: BinaryHeap<Entry>,
    count: u64,
}

impl Queue {
    const EMPTY: Self = Self { in_order: VecDeque::new(), others: BinaryHeap::new(), count: 0 };

    #[inline]
    fn pop(&mut self) -> Option<Entry> {
        match (self.in_order.front(), self.others.peek()) {
            (Some(first), Some(other)) if other.key() < first.key() => self.others.pop(),
            (Some(_), _) => self.in_order.pop_front(),
            (None, _) => self.others.pop(),
        }
    }
}

// The queue has no destructor, so that it still works in those of other thread-locals. It owns
// memory only while it has jobs.
per_thread! { static QUEUE: RefCell<ManuallyDrop<Queue>> = RefCell::new(ManuallyDrop::new(Queue::EMPTY)); }
per_thread! { static SPARE: Spare<Entry> = Spare::new(); }
per_thread! { static HAS_JOBS: Cell<bool> = Cell::new(false); }
per_thread! { static NEXT_ROUND: Cell<u32> = Cell::new(0); }

/// Adds a job. A scope must be open, or be opened next.
#[inline]
pub(crate) fn push(place: Place, job: impl Into<AnyJob>) {
    QUEUE.with(|queue| {
        let queue = &mut **queue.borrow_mut();
        if !HAS_JOBS.with(|has_jobs| has_jobs.replace(true)) {
            queue.in_order = SPARE.try_with(Spare::take).unwrap_or_default().into();
        }
        queue.count += 1;
        let entry = Entry { place, serial: queue.count, job: job.into() };
        if queue.in_order.back().is_none_or(|last| last.place.height <= place.height) {
            queue.in_order.push_back(entry);
        } else {
            queue.others.push(entry);
        }
    });
}

#[inline]
pub(super) fn has_jobs() -> bool {
    HAS_JOBS.with(Cell::get)
}

/// Runs the jobs, and those that their listeners cause.
pub(super) fn run(panic: &mut FirstPanic) {
    while let Some(Entry { place, job, .. }) = QUEUE.with(|queue| queue.borrow_mut().pop()) {
        NEXT_ROUND.with(|round| round.set(place.round + 1));
        panic.run_with(|panic| match job {
            AnyJob::Local(job) => job.upgrade().into_iter().for_each(|job| job.run(place, panic)),
            AnyJob::Sync(job) => job.upgrade().into_iter().for_each(|job| job.run(place, panic)),
        });
    }
    NEXT_ROUND.with(|round| round.set(0));
    HAS_JOBS.with(|has_jobs| has_jobs.set(false));
    let queue = QUEUE.with(|queue| queue.replace(ManuallyDrop::new(Queue::EMPTY)));
    let buffer = ManuallyDrop::into_inner(queue).in_order.into();
    _ = SPARE.try_with(|spare| spare.keep(buffer));
}
