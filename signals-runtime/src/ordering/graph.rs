//! The rules of one list as a graph, which finds a cycle at a connect without a sort.
//!
//! Each listener has a level, and a listener that must run later has a higher one. If a new listener
//! fits between the levels of its neighbours, it closes no cycle. Otherwise two searches start from
//! it, one each way, and the first to end moves what it found out of the way. That costs only the
//! smaller side, so joining the pieces of a chain in any order visits O(n log n) listeners.
//!
//! The maps are B-trees, which give their memory back as they empty.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::rules::Rules;

/// The distance between new levels, which leaves room for listeners to come between them.
const SPACING: i128 = 1 << 48;

#[derive(Clone, Copy)]
enum Side {
    Earlier,
    Later,
}

impl Side {
    fn opposite(self) -> Self {
        match self {
            Self::Earlier => Self::Later,
            Self::Later => Self::Earlier,
        }
    }

    /// The ids that these rules put on this side of their listener.
    fn of(self, rules: &Rules) -> &[String] {
        match self {
            Self::Earlier => &rules.after,
            Self::Later => &rules.before,
        }
    }
}

struct Node {
    rules: Rules,
    level: i128,
}

/// The listeners that have rules, by slot.
#[derive(Default)]
pub(super) struct RuleGraph {
    nodes: BTreeMap<u32, Node>,
    slot_by_id: BTreeMap<String, u32>,
    /// For each side, the listeners that asked to be on that side of an id.
    mentions: [BTreeMap<String, BTreeSet<u32>>; 2],
    /// For each side, a bound on all levels.
    bounds: [i128; 2],
}

impl RuleGraph {
    pub(super) fn rules(&self, slot: u32) -> Option<&Rules> {
        self.nodes.get(&slot).map(|node| &node.rules)
    }

    pub(super) fn has_id(&self, id: &str) -> bool {
        self.slot_by_id.contains_key(id)
    }

    /// Whether a rule ties this listener to one that is connected.
    pub(super) fn is_tied(&self, slot: u32) -> bool {
        self.neighbours(slot, Side::Earlier)
            .chain(self.neighbours(slot, Side::Later))
            .next()
            .is_some()
    }

    /// Adds a listener whose id is free. If this returns false, it closes a cycle, and the caller
    /// must remove it.
    pub(super) fn add(&mut self, slot: u32, rules: Rules) -> bool {
        if let Some(id) = &rules.id {
            self.slot_by_id.insert(id.clone(), slot);
        }
        for side in [Side::Earlier, Side::Later] {
            for id in side.opposite().of(&rules) {
                self.mentions[side as usize].entry(id.clone()).or_default().insert(slot);
            }
        }
        let names_itself = rules.named_ids().any(|id| rules.id.as_ref() == Some(id));
        self.nodes.insert(slot, Node { rules, level: 0 });
        !names_itself && self.assign_level(slot)
    }

    pub(super) fn remove(&mut self, slot: u32) {
        let Some(Node { rules, .. }) = self.nodes.remove(&slot) else { return };
        if let Some(id) = &rules.id {
            self.slot_by_id.remove(id);
        }
        for side in [Side::Earlier, Side::Later] {
            let mentions = &mut self.mentions[side as usize];
            for id in side.opposite().of(&rules) {
                if mentions.get_mut(id).is_some_and(|slots| slots.remove(&slot) && slots.is_empty())
                {
                    mentions.remove(id);
                }
            }
        }
    }

    /// The listeners that one rule puts on this side of `slot`.
    fn neighbours(&self, slot: u32, side: Side) -> impl Iterator<Item = u32> {
        self.rules(slot).into_iter().flat_map(move |rules| {
            let named = side.of(rules).iter().filter_map(|id| self.slot_by_id.get(id));
            let naming = rules.id.as_ref().and_then(|id| self.mentions[side as usize].get(id));
            named.chain(naming.into_iter().flatten()).copied()
        })
    }

    /// Gives a new listener its level, unless it closes a cycle.
    fn assign_level(&mut self, slot: u32) -> bool {
        let levels = |side| self.neighbours(slot, side).map(|other| self.nodes[&other].level);
        match (levels(Side::Earlier).max(), levels(Side::Later).min()) {
            (_, None) => self.move_to_end(slot, Side::Later),
            (None, _) => self.move_to_end(slot, Side::Earlier),
            (Some(low), Some(high)) if high - low > 1 => self.set_level(slot, low.midpoint(high)),
            _ => {
                let (side, found) = self.smaller_side(slot);
                if found.contains(&slot) {
                    return false;
                }
                // They move in their present order, the nearest first, so their own rules hold.
                let mut found = Vec::from_iter(found);
                found.sort_by_cached_key(|other| match side {
                    Side::Earlier => (-self.nodes[other].level, *other),
                    Side::Later => (self.nodes[other].level, *other),
                });
                self.move_to_end(slot, side);
                found.into_iter().for_each(|other| self.move_to_end(other, side));
            }
        }
        true
    }

    /// Everybody on one side of `slot`. The searches take turns with a budget that doubles.
    fn smaller_side(&self, slot: u32) -> (Side, HashSet<u32>) {
        let mut budget = 4;
        loop {
            for side in [Side::Later, Side::Earlier] {
                if let Some(found) = self.search(slot, side, budget) {
                    return (side, found);
                }
            }
            budget *= 2;
        }
    }

    /// Everybody on this side of `slot`, or `None` if that means following over `budget` rules.
    fn search(&self, slot: u32, side: Side, mut budget: usize) -> Option<HashSet<u32>> {
        let (mut found, mut pending) = (HashSet::new(), vec![slot]);
        while let Some(next) = pending.pop() {
            for other in self.neighbours(next, side) {
                budget = budget.checked_sub(1)?;
                if found.insert(other) {
                    pending.push(other);
                }
            }
        }
        Some(found)
    }

    /// Gives a listener a level beyond all others on this side.
    fn move_to_end(&mut self, slot: u32, side: Side) {
        self.bounds[side as usize] += match side {
            Side::Earlier => -SPACING,
            Side::Later => SPACING,
        };
        self.set_level(slot, self.bounds[side as usize]);
    }

    fn set_level(&mut self, slot: u32, level: i128) {
        self.nodes.get_mut(&slot).expect("the listener is in the graph").level = level;
    }
}
