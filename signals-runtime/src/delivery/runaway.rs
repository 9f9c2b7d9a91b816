//! Ending deliveries that never settle.
//!
//! Deliveries nest, and each may take [`MAX_OWN_ROUNDS`], so the limit alone would multiply. Once
//! one delivery reaches it, every value gets at most one more round on that thread, and the
//! outermost set panics.

use std::cell::Cell;
use std::mem;
use std::sync::atomic::{AtomicU32, Ordering};

use crate::platform::thread::per_thread;

/// How many rounds in a row a delivery's own listeners may cause.
pub(super) const MAX_OWN_ROUNDS: u32 = 1_000;

/// By how many splices a list's backlog may grow while its listeners reply to their own splices.
/// Two replies to each would use up the memory long before [`MAX_OWN_ROUNDS`].
pub(crate) const MAX_GROWTH: usize = 250_000;

/// The limit that a delivery reached.
#[derive(Clone, Copy)]
enum Limit {
    Rounds,
    Growth,
}

/// What did not settle, for the panic's message.
#[derive(Clone, Copy)]
pub(crate) struct Culprit {
    /// Such as "a state of".
    pub(crate) kind: &'static str,
    pub(crate) type_name: &'static str,
    pub(crate) advice: &'static str,
}

/// Tells one runaway from the others, on any thread. Zero is none.
type RunawayId = u32;

/// Remembers the runaway in which a value has had its last round.
#[derive(Default)]
pub(crate) struct LastRound(RunawayId);

impl LastRound {
    /// Whether this thread may cause another round. During a runaway, only one more is allowed.
    #[inline]
    pub(crate) fn allows_another(&mut self) -> bool {
        let runaway = current();
        runaway == 0 || mem::replace(&mut self.0, runaway) != runaway
    }
}

per_thread! { static ID: Cell<RunawayId> = Cell::new(0); }
per_thread! { static CULPRIT: Cell<Option<(Culprit, Limit)>> = Cell::new(None); }

/// The runaway that this thread is ending.
#[inline]
fn current() -> RunawayId {
    ID.with(Cell::get)
}

#[inline]
pub(super) fn is_under_way() -> bool {
    current() != 0
}

/// Begins to end this thread's deliveries, since one took [`MAX_OWN_ROUNDS`].
#[cold]
pub(super) fn begin(culprit: Culprit) -> LastRound {
    begin_at(Limit::Rounds, culprit)
}

/// Does [`begin`] for a list that has passed [`MAX_GROWTH`].
#[cold]
pub(super) fn begin_for_growth(culprit: Culprit) -> LastRound {
    begin_at(Limit::Growth, culprit)
}

/// A runaway that is under way keeps its culprit.
fn begin_at(limit: Limit, culprit: Culprit) -> LastRound {
    static LAST: AtomicU32 = AtomicU32::new(0);
    if current() == 0 {
        ID.with(|id| id.set(LAST.fetch_add(1, Ordering::Relaxed) % u32::MAX + 1));
        CULPRIT.with(|slot| slot.set(Some((culprit, limit))));
    }
    LastRound(current())
}

/// Ends the runaway with its one panic.
#[cold]
pub(super) fn report() {
    ID.with(|id| id.set(0));
    if let Some((Culprit { kind, type_name, advice }, limit)) = CULPRIT.with(Cell::take) {
        let extent = match limit {
            Limit::Rounds => format!("for {MAX_OWN_ROUNDS} rounds in a row"),
            Limit::Growth => format!("until over {MAX_GROWTH} splices waited"),
        };
        panic!(
            "runaway delivery: {kind} `{type_name}` was changed by its own listeners {extent}; \
             {advice}"
        );
    }
}
