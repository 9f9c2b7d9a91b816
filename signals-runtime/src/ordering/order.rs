//! When a list with rules has to be sorted.
//!
//! A sort breaks ties by the present order, so its result can depend on the sorts before it. A
//! connect therefore sorts at once where that is cheap: in a short list, and for the first few
//! connects after an emit. Any more share one sort at the next emit, which keeps n connects
//! O(n log n). Every rule holds either way, but where rules name ids that arrive later, name several
//! ids, or cross ranks, listeners that no rule separates may end up in another order.

use super::graph::RuleGraph;
use super::rules::{OrderError, Rank, Rules};
use super::sort::{Arrangement, arrange};

/// A list of at most this many listeners is sorted at every connect that needs it.
const SHORT_LIST: usize = 128;

/// A longer list is sorted by at most this many connects between two emits.
const SORTS_BETWEEN_EMITS: u32 = 16;

/// The rules of one list, and whether its entries are in their order.
#[derive(Default)]
pub(super) struct Order {
    graph: RuleGraph,
    /// Whether a rule came or went that the list's order does not reflect yet.
    is_stale: bool,
    /// Whether the last sort saw a rule between two ranks. Without one, the list is sorted by rank,
    /// and no removal changes the order of the rest.
    mixes_ranks: bool,
    sorts_since_emit: u32,
}

impl Order {
    /// Adds a listener's rules. Returns false if they close a cycle, which a sort then names.
    pub(super) fn add(&mut self, slot: u32, rules: Rules) -> Result<bool, OrderError> {
        if let Some(id) = rules.id.as_ref().filter(|id| self.graph.has_id(id)) {
            return Err(OrderError::DuplicateId(id.clone()));
        }
        let is_first = rules.rank == Rank::First;
        let is_acyclic = self.graph.add(slot, rules);
        self.is_stale |= is_first || self.graph.is_tied(slot) || self.may_move_others(slot);
        Ok(is_acyclic)
    }

    pub(super) fn remove(&mut self, slot: u32) {
        self.is_stale |= self.may_move_others(slot);
        self.graph.remove(slot);
    }

    /// Whether ranks are mixed, and this listener names an id or is named by a rule.
    fn may_move_others(&self, slot: u32) -> bool {
        let names_an_id = |rules: &Rules| rules.named_ids().next().is_some();
        self.mixes_ranks
            && (self.graph.rules(slot).is_some_and(names_an_id) || self.graph.is_tied(slot))
    }

    /// Whether a listener already has the id that these rules ask for.
    pub(super) fn has_id(&self, rules: &Rules) -> bool {
        rules.id.as_ref().is_some_and(|id| self.graph.has_id(id))
    }

    pub(super) fn id(&self, slot: u32) -> Option<&str> {
        self.graph.rules(slot)?.id.as_deref()
    }

    pub(super) fn is_stale(&self) -> bool {
        self.is_stale
    }

    /// Whether a connect to a list of `len` listeners sorts it, or leaves that to the next emit.
    pub(super) fn take_turn_to_sort(&mut self, len: usize) -> bool {
        if len > SHORT_LIST {
            self.sorts_since_emit = self.sorts_since_emit.saturating_add(1);
        }
        len <= SHORT_LIST || self.sorts_since_emit <= SORTS_BETWEEN_EMITS
    }

    pub(super) fn note_emit(&mut self) {
        self.sorts_since_emit = 0;
    }

    /// Sorts `slots`, which are in their present order.
    pub(super) fn arrange(&mut self, slots: &[u32]) -> Result<Arrangement, OrderError> {
        let listeners: Vec<_> = slots.iter().map(|&slot| self.graph.rules(slot)).collect();
        let arrangement = arrange(&listeners)?;
        (self.is_stale, self.mixes_ranks) = (false, arrangement.mixes_ranks);
        Ok(arrangement)
    }
}
