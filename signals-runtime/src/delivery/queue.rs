//! The computed values whose listeners this thread has yet to tell, lowest first.
//!
//! A value is higher than each of its inputs, so its listeners run after theirs. No value depends
//! on one of the other flavour, so each flavour has a queue of its own.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::mem::{self, ManuallyDrop};

use super::runaway::{self, Culprit, MAX_OWN_ROUNDS};
use crate::platform::thread::per_thread;
use crate::platform::unwind::FirstPanic;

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
        if self.round >= SUSPECT_ROUND {
            self.check_late_round(culprit());
        }
    }

    #[cold]
    fn check_late_round(self, this_job: Culprit) {
        let inherited = SUSPECT.with(Cell::get).filter(|_| self.round > SUSPECT_ROUND);
        let suspect = inherited.unwrap_or(this_job);
        SUSPECT.with(|slot| slot.set(Some(suspect)));
        if self.round > MAX_OWN_ROUNDS {
            runaway::begin(suspect);
        }
    }
}

/// The job that passes the limit may only follow a loop. Its cause in this round has led to
/// hundreds more, and so is a part of that loop.
const SUSPECT_ROUND: u32 = MAX_OWN_ROUNDS / 2;

// The cause of the running job in that round, if it is so late.
per_thread! { static SUSPECT: Cell<Option<Culprit>> = Cell::new(None); }

/// The jobs of one flavour. Those of one height run in the order of their coming.
///
/// It has no destructor, so that it still works in those of other thread-locals. It owns memory
/// only while it has jobs.
pub(crate) struct Queue<J> {
    /// Those that were queued before the first ran. They are sorted once.
    first: RefCell<ManuallyDrop<Vec<(Place, J)>>>,
    /// Those that listeners have queued since.
    later: RefCell<ManuallyDrop<Later<J>>>,
    /// How many have been put in `later`.
    later_count: Cell<u64>,
    is_running: Cell<bool>,
}

/// Jobs by height and serial, each with the suspect of the job that caused it.
type Later<J> = BTreeMap<(u32, u64), (Place, J, Option<Culprit>)>;

impl<J> Queue<J> {
    pub(crate) const fn new() -> Self {
        Self {
            first: RefCell::new(ManuallyDrop::new(Vec::new())),
            later: RefCell::new(ManuallyDrop::new(BTreeMap::new())),
            later_count: Cell::new(0),
            is_running: Cell::new(false),
        }
    }

    /// Adds a job. If it is the first, `start` must [`schedule`] a run, and return an empty buffer.
    #[inline(always)]
    pub(crate) fn push(&self, place: Place, job: J, start: impl FnOnce() -> Vec<(Place, J)>) {
        if self.is_running.get() {
            return self.push_later(place, job);
        }
        let first = &mut **self.first.borrow_mut();
        if first.is_empty() {
            *first = start();
        }
        first.push((place, job));
    }

    #[inline(never)]
    fn push_later(&self, place: Place, job: J) {
        let serial = self.later_count.replace(self.later_count.get() + 1);
        let suspect = SUSPECT.with(Cell::get);
        self.later.borrow_mut().insert((place.height, serial), (place, job, suspect));
    }

    /// Runs the jobs, and those that their listeners cause. `run` catches its own panics. It
    /// returns the buffer, empty.
    #[inline]
    pub(crate) fn run(&self, mut run: impl FnMut(Place, J)) -> Vec<(Place, J)> {
        let mut first = mem::take(&mut **self.first.borrow_mut());
        // A mark finds jobs in order or nearly so, which a stable sort is quick on.
        if !first.is_sorted_by_key(|(place, _)| place.height) {
            first.sort_by_key(|(place, _)| place.height);
        }
        self.is_running.set(true);
        let mut waiting = first.drain(..);
        loop {
            let next_height = || waiting.as_slice().first().map(|(place, _)| place.height);
            let later =
                if self.later_count.get() == 0 { None } else { self.pop_later(next_height()) };
            let Some((place, job)) = later.or_else(|| waiting.next()) else { break };
            NEXT_ROUND.with(|round| round.set(place.round + 1));
            run(place, job);
        }
        drop(waiting);
        if self.later_count.take() != 0 {
            **self.later.borrow_mut() = BTreeMap::new();
            SUSPECT.with(|slot| slot.set(None));
        }
        self.is_running.set(false);
        first
    }

    /// The lowest job of `later`, unless one of this height comes before it.
    #[inline(never)]
    fn pop_later(&self, rival: Option<u32>) -> Option<(Place, J)> {
        let mut later = self.later.borrow_mut();
        let lowest = later.first_entry()?;
        let is_next = rival.is_none_or(|rival| lowest.key().0 < rival);
        let (place, job, suspect) = is_next.then(|| lowest.remove())?;
        SUSPECT.with(|slot| slot.set(suspect));
        Some((place, job))
    }
}

/// The flavours, in the order in which their queues run. A listener of the first can set states of
/// the second, and seldom the other way round.
#[derive(Clone, Copy)]
pub(crate) enum Flavour {
    Local,
    Sync,
}

/// Runs the queue of one flavour.
type Run = fn(&mut FirstPanic);

per_thread! { static RUNS: [Cell<Option<Run>>; 2] = [Cell::new(None), Cell::new(None)]; }
per_thread! { static HAS_JOBS: Cell<bool> = Cell::new(false); }
per_thread! { static NEXT_ROUND: Cell<u32> = Cell::new(0); }

/// Has `run` called when the outermost scope closes. One must be open, or be opened next.
#[inline]
pub(crate) fn schedule(flavour: Flavour, run: Run) {
    set_has_jobs();
    RUNS.with(|runs| runs[flavour as usize].set(Some(run)));
}

#[inline]
pub(super) fn set_has_jobs() {
    HAS_JOBS.with(|has_jobs| has_jobs.set(true));
}

#[inline]
pub(super) fn has_jobs() -> bool {
    HAS_JOBS.with(Cell::get)
}

/// Runs the queues until both are empty.
pub(super) fn run(panic: &mut FirstPanic) {
    while let Some(run) = RUNS.with(|runs| runs.iter().find_map(Cell::take)) {
        run(panic);
    }
    NEXT_ROUND.with(|round| round.set(0));
    HAS_JOBS.with(|has_jobs| has_jobs.set(false));
}
