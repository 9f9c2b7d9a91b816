//! The delivery loop of states, lists and listener counts.
//!
//! A value has one delivery at a time, which is made of rounds. A round tells every listener the
//! newest value. A change during a round only asks for another round, and returns.

use std::mem;
use std::ops::DerefMut;

use super::handover;
use super::runaway::{self, Culprit, LastRound, MAX_OWN_ROUNDS};
use super::scope::scope;
use crate::platform::thread::ThreadKey;
use crate::platform::unwind::FirstPanic;

/// Who is delivering a value, and who has asked for another round. The value's lock guards it.
#[derive(Default)]
pub(crate) struct Rounds {
    deliverer: Option<ThreadKey>,
    asked_by_own_listener: bool,
    asked_by_other_thread: bool,
    /// Whether such a thread wants to know when its round is over.
    is_watched: bool,
    last_round: LastRound,
}

impl Rounds {
    /// Asks for a round. If this is true the caller must [`deliver`]; else a running delivery will.
    #[inline]
    pub(crate) fn request(&mut self, thread: ThreadKey) -> bool {
        match self.deliverer {
            None => {
                self.deliverer = Some(thread);
                return true;
            }
            Some(deliverer) if deliverer == thread => self.asked_by_own_listener = true,
            Some(_) => {
                self.asked_by_other_thread = true;
                self.is_watched |= handover::begin(self.address());
            }
        }
        false
    }

    /// Ends the delivery as a runaway, from inside a round whose backlog has grown too much.
    pub(crate) fn stop_growing(&mut self, culprit: Culprit) {
        self.last_round = runaway::begin_for_growth(culprit);
    }

    /// It stays the same during a delivery, which borrows the value.
    fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    #[inline]
    pub(crate) fn deliverer(&self) -> Option<ThreadKey> {
        self.deliverer
    }
}

/// Something that is delivered in rounds.
pub(crate) trait Subject {
    /// Its lock, held.
    type Guard<'a>: DerefMut<Target: AsMut<Rounds>>
    where
        Self: 'a;

    /// Takes its lock again.
    fn relock(&self) -> Self::Guard<'_>;

    /// Tells the listeners what is new. It releases the lock while they run.
    fn round<'a>(&'a self, guard: Self::Guard<'a>, panic: &mut FirstPanic) -> Self::Guard<'a>;

    /// Ends a delivery and releases the lock. One that has not settled leaves a round undone.
    fn finish<'a>(&'a self, guard: Self::Guard<'a>, has_settled: bool, panic: &mut FirstPanic);

    /// What to call it in a panic, and how to stop it from changing for ever.
    fn culprit(&self) -> Culprit;
}

/// Runs rounds until none is asked for. The caller's request made it the deliverer.
#[inline]
pub(crate) fn deliver<'a, S: Subject>(
    subject: &'a S,
    mut guard: S::Guard<'a>,
    panic: &mut FirstPanic,
) {
    guard.as_mut().asked_by_own_listener = true;
    scope(panic, |panic| run_rounds(subject, guard, panic));
}

/// Runs `first` in place of the first round, and then the rounds that were asked for meanwhile.
pub(crate) fn deliver_after<'a, S: Subject>(
    subject: &'a S,
    panic: &mut FirstPanic,
    first: impl FnOnce(&mut FirstPanic) -> S::Guard<'a>,
) {
    scope(panic, |panic| run_rounds(subject, first(panic), panic));
}

/// Ends a delivery whose first round the caller has run, in a scope that is still open.
#[inline(always)]
pub(crate) fn deliver_rest<'a, S: Subject>(
    subject: &'a S,
    mut guard: S::Guard<'a>,
    panic: &mut FirstPanic,
) {
    #[inline(never)]
    fn go_on<'a, S: Subject>(subject: &'a S, guard: S::Guard<'a>, panic: &mut FirstPanic) {
        run_rounds(subject, guard, panic);
    }

    let rounds = guard.as_mut();
    if rounds.asked_by_own_listener || rounds.asked_by_other_thread {
        return go_on(subject, guard, panic);
    }
    rounds.deliverer = None;
    subject.finish(guard, true, panic);
}

#[inline]
fn run_rounds<'a, S: Subject>(subject: &'a S, mut guard: S::Guard<'a>, panic: &mut FirstPanic) {
    let mut own_rounds = 0;
    let has_settled = loop {
        let rounds = guard.as_mut();
        let is_own = mem::take(&mut rounds.asked_by_own_listener);
        if mem::take(&mut rounds.asked_by_other_thread) {
            own_rounds = 1;
            if mem::take(&mut rounds.is_watched) {
                guard = watched_round(subject, guard, panic);
                continue;
            }
        } else if !is_own {
            break true;
        } else if own_rounds > MAX_OWN_ROUNDS {
            rounds.last_round = runaway::begin(subject.culprit());
            break false;
        } else if rounds.last_round.allows_another() {
            own_rounds += 1;
        } else {
            break false;
        }
        guard = subject.round(guard, panic);
    };
    guard.as_mut().deliverer = None;
    subject.finish(guard, has_settled, panic);
}

#[cold]
fn watched_round<'a, S: Subject>(
    subject: &'a S,
    mut guard: S::Guard<'a>,
    panic: &mut FirstPanic,
) -> S::Guard<'a> {
    let watchers = handover::take(guard.as_mut().address());
    drop(subject.round(guard, panic));
    for watcher in watchers {
        panic.run(|| watcher.end());
    }
    subject.relock()
}
