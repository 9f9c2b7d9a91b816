//! The computed values whose listeners this thread has yet to tell, lowest first.
//!
//! A value is higher than each of its inputs, so its listeners run after theirs.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::mem::{self, ManuallyDrop};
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

impl AnyJob {
    #[inline]
    fn run(self, place: Place, panic: &mut FirstPanic) {
        match self {
            Self::Local(job) => job.upgrade().map(|job| job.run(place, panic)),
            Self::Sync(job) => job.upgrade().map(|job| job.run(place, panic)),
        };
    }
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
    job: AnyJob,
}

/// The jobs of one height run in the order of their coming.
struct Queue {
    /// Those that were queued before the first ran. They are sorted once, with the next one last.
    first: Vec<Entry>,
    /// Those that listeners have queued since, by height and serial.
    later: BTreeMap<(u32, u64), Entry>,
    later_count: u64,
    is_running: bool,
}

impl Queue {
    const EMPTY: Self =
        Self { first: Vec::new(), later: BTreeMap::new(), later_count: 0, is_running: false };

    #[inline(always)]
    fn push(&mut self, entry: Entry) {
        if self.is_running {
            return self.push_later(entry);
        }
        if self.first.capacity() == 0 {
            self.first = SPARE.try_with(Spare::take).unwrap_or_default();
        }
        self.first.push(entry);
    }

    #[inline(never)]
    fn push_later(&mut self, entry: Entry) {
        self.later_count += 1;
        self.later.insert((entry.place.height, self.later_count), entry);
    }

    fn start(&mut self) {
        self.is_running = true;
        // A mark finds jobs in order or nearly so, which a stable sort is quick on.
        if !self.first.is_sorted_by_key(|entry| entry.place.height) {
            self.first.sort_by_key(|entry| entry.place.height);
        }
        self.first.reverse();
    }

    fn finish(&mut self) {
        self.is_running = false;
        if mem::take(&mut self.later_count) != 0 {
            self.later = BTreeMap::new();
        }
        let buffer = mem::take(&mut self.first);
        _ = SPARE.try_with(|spare| spare.keep(buffer));
    }

    #[inline]
    fn pop(&mut self) -> Option<Entry> {
        if self.later.is_empty() { self.first.pop() } else { self.pop_either() }
    }

    #[inline(never)]
    fn pop_either(&mut self) -> Option<Entry> {
        let later = self.later.first_entry()?;
        let height = later.get().place.height;
        self.first.pop_if(|first| first.place.height <= height).or_else(|| Some(later.remove()))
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
    set_has_jobs();
    let entry = Entry { place, job: job.into() };
    QUEUE.with(|queue| queue.borrow_mut().push(entry));
}

#[inline]
pub(super) fn set_has_jobs() {
    HAS_JOBS.with(|has_jobs| has_jobs.set(true));
}

#[inline]
pub(super) fn has_jobs() -> bool {
    HAS_JOBS.with(Cell::get)
}

/// Runs the jobs, and those that their listeners cause.
pub(super) fn run(panic: &mut FirstPanic) {
    QUEUE.with(|queue| {
        queue.borrow_mut().start();
        let pop = || queue.borrow_mut().pop();
        while let Some(Entry { place, job }) = pop() {
            NEXT_ROUND.with(|round| round.set(place.round + 1));
            panic.run_with(|panic| job.run(place, panic));
        }
        queue.borrow_mut().finish();
    });
    NEXT_ROUND.with(|round| round.set(0));
    HAS_JOBS.with(|has_jobs| has_jobs.set(false));
}
