//! The delivery loop of states and listener counts.
//!
//! A value has one delivery at a time, which is made of rounds. A round tells every listener the
//! newest value. A change during a round only asks for another round, and returns.

use std::mem;
use std::ops::DerefMut;

use crate::platform::thread::ThreadKey;
use crate::platform::unwind::FirstPanic;

/// How many rounds in a row a delivery's own listeners may cause.
const MAX_OWN_ROUNDS: u32 = 1_000;

/// Who is delivering a value, and who has asked for another round. The value's lock guards it.
#[derive(Default)]
pub(crate) struct Rounds {
    deliverer: Option<ThreadKey>,
    asked_by_own_listener: bool,
    asked_by_other_thread: bool,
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
            Some(_) => self.asked_by_other_thread = true,
        }
        false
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

    /// Tells the listeners what is new. It releases the lock while they run.
    fn round<'a>(&'a self, guard: Self::Guard<'a>, panic: &mut FirstPanic) -> Self::Guard<'a>;

    /// Ends a delivery and releases the lock. One that has not settled leaves a round undone.
    fn finish<'a>(&'a self, guard: Self::Guard<'a>, has_settled: bool, panic: &mut FirstPanic);

    /// What to call it in a panic, and how to stop it from changing for ever.
    fn name_and_advice(&self) -> (String, &'static str);
}

/// Runs `first`, and then rounds until none is asked for. The caller's request made it the
/// deliverer.
#[inline]
pub(crate) fn deliver<'a, S: Subject>(
    subject: &'a S,
    panic: &mut FirstPanic,
    first: impl FnOnce(&mut FirstPanic) -> S::Guard<'a>,
) {
    let mut guard = first(panic);
    let mut own_rounds = 0;
    let has_settled = loop {
        let rounds = guard.as_mut();
        let is_own = mem::take(&mut rounds.asked_by_own_listener);
        if mem::take(&mut rounds.asked_by_other_thread) {
            own_rounds = 0;
        } else if is_own && own_rounds < MAX_OWN_ROUNDS {
            own_rounds += 1;
        } else {
            rounds.deliverer = None;
            break !is_own;
        }
        guard = subject.round(guard, panic);
    };
    subject.finish(guard, has_settled, panic);
    if !has_settled {
        panic.run(|| runaway(subject.name_and_advice()));
    }
}

#[cold]
fn runaway((name, advice): (String, &str)) -> ! {
    panic!(
        "runaway delivery: {name} was changed by its own listeners for {MAX_OWN_ROUNDS} rounds in a row; {advice}"
    )
}
