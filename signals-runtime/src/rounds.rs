//! The rule of one delivery at a time, for states and listener counts.

/// Tells running threads apart.
pub(crate) type ThreadKey = usize;

/// How many rounds in a row a delivery's own listeners may cause.
pub(crate) const MAX_OWN_ROUNDS: u32 = 1_000;

/// What follows a round.
#[derive(PartialEq)]
pub(crate) enum After {
    Again,
    Done,
    /// The delivery is over, and its thread must call [`runaway`].
    Runaway,
}

#[derive(Default)]
pub(crate) struct Rounds {
    deliverer: Option<ThreadKey>,
    asked_by_own_listener: bool,
    asked_by_other_thread: bool,
    own_rounds: u32,
}

impl Rounds {
    /// Asks for a round. If this is true the caller must deliver it; else the running delivery will.
    #[inline]
    pub(crate) fn request(&mut self, thread: ThreadKey) -> bool {
        match self.deliverer {
            None => {
                *self = Self { deliverer: Some(thread), ..Self::default() };
                return true;
            }
            Some(deliverer) if deliverer == thread => self.asked_by_own_listener = true,
            Some(_) => self.asked_by_other_thread = true,
        }
        false
    }

    #[inline]
    pub(crate) fn finish_round(&mut self) -> After {
        let own = std::mem::take(&mut self.asked_by_own_listener);
        if std::mem::take(&mut self.asked_by_other_thread) {
            self.own_rounds = 0;
            return After::Again;
        }
        if own && self.own_rounds < MAX_OWN_ROUNDS {
            self.own_rounds += 1;
            return After::Again;
        }
        self.deliverer = None;
        if own { After::Runaway } else { After::Done }
    }

    #[inline]
    pub(crate) fn deliverer(&self) -> Option<ThreadKey> {
        self.deliverer
    }
}

/// Panics about a delivery of `subject` that does not settle.
#[cold]
pub(crate) fn runaway(subject: &str, advice: &str) -> ! {
    panic!(
        "runaway delivery: {subject} was changed by its own listeners for {MAX_OWN_ROUNDS} rounds in a row; {advice}"
    )
}
