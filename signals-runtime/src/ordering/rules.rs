//! The order that `listen()` asks for.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::error::Error;
use std::fmt;

/// Why a listener could not be placed. It is not connected, and the signal is unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OrderError {
    /// Another listener of this signal has this id.
    DuplicateId(String),
    /// The `before` and `after` rules would go round in a circle through these ids.
    Cycle(Vec<String>),
}

impl fmt::Display for OrderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DuplicateId(id) => {
                write!(f, "a listener with the id {id:?} is already connected")
            }
            Self::Cycle(ids) => {
                write!(f, "the `before` and `after` rules form a cycle through {ids:?}")
            }
        }
    }
}

impl Error for OrderError {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    First,
    #[default]
    Plain,
    Last,
}

/// Where one listener wants to run.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub(crate) id: Option<String>,
    pub(crate) before: Vec<String>,
    pub(crate) after: Vec<String>,
    pub(crate) rank: Rank,
}

impl Rules {
    fn named_ids(&self) -> impl Iterator<Item = &String> {
        self.before.iter().chain(&self.after)
    }
}

/// A new order for a list.
pub(crate) struct Arrangement {
    /// Indices into the slots that were arranged, in their new order.
    pub(crate) indices: Vec<usize>,
    /// How many of them, at the end, run after any later plain listener.
    pub(crate) tail: usize,
}

/// The rules of all of a list's listeners that have any, by slot.
#[derive(Default)]
pub(crate) struct Order {
    rules: HashMap<u32, Rules>,
    slot_by_id: HashMap<String, u32>,
    /// How many `before` and `after` rules name each id.
    mentions: HashMap<String, usize>,
    /// Whether a rule came or went that the list's order does not reflect yet.
    stale: bool,
}

impl Order {
    pub(crate) fn add(&mut self, slot: u32, rules: Rules) -> Result<(), OrderError> {
        if let Some(id) = &rules.id {
            if self.slot_by_id.contains_key(id) {
                return Err(OrderError::DuplicateId(id.clone()));
            }
            self.slot_by_id.insert(id.clone(), slot);
        }
        for id in rules.named_ids() {
            *self.mentions.entry(id.clone()).or_default() += 1;
        }
        self.stale |= rules.rank == Rank::First || self.ties_to_others(&rules);
        self.rules.insert(slot, rules);
        Ok(())
    }

    pub(crate) fn remove(&mut self, slot: u32) {
        let Some(rules) = self.rules.remove(&slot) else { return };
        self.stale |= self.ties_to_others(&rules);
        if let Some(id) = &rules.id {
            self.slot_by_id.remove(id);
        }
        for id in rules.named_ids() {
            match self.mentions.get_mut(id) {
                Some(count) if *count > 1 => *count -= 1,
                _ => drop(self.mentions.remove(id)),
            }
        }
    }

    fn ties_to_others(&self, rules: &Rules) -> bool {
        rules.named_ids().next().is_some()
            || rules.id.as_ref().is_some_and(|id| self.mentions.contains_key(id))
    }

    /// Whether a listener already has the id that these rules ask for.
    pub(crate) fn has_id(&self, rules: &Rules) -> bool {
        rules.id.as_ref().is_some_and(|id| self.slot_by_id.contains_key(id))
    }

    pub(crate) fn is_stale(&self) -> bool {
        self.stale
    }

    /// Sorts `slots`, which are in their present order, so that every rule holds.
    ///
    /// The listener that states a rule is the one that moves: `before` pulls it up
    /// to its target, `after` holds it back, and the others keep their order.
    pub(crate) fn arrange(&mut self, slots: &[u32]) -> Result<Arrangement, OrderError> {
        let graph = Graph::new(self, slots);
        let own = |index: usize| {
            let rank = self.rules.get(&slots[index]).map_or(Rank::Plain, |rules| rules.rank);
            (rank, index)
        };

        let valid_order = graph.sort(own);
        if valid_order.len() < slots.len() {
            let ids = graph.cycle(&valid_order).into_iter();
            let ids = ids.filter_map(|index| self.rules.get(&slots[index])?.id.clone());
            return Err(OrderError::Cycle(ids.collect()));
        }

        let mut priority: Vec<_> = (0..slots.len()).map(own).collect();
        for &index in valid_order.iter().rev() {
            for &target in &graph.nodes[index].pulled_to {
                priority[index] = priority[index].min(priority[target]);
            }
        }
        let indices = graph.sort(|index| (priority[index], own(index)));
        let tail = indices.iter().skip_while(|&&index| priority[index].0 != Rank::Last).count();
        self.stale = false;
        Ok(Arrangement { indices, tail })
    }
}

#[derive(Clone, Default)]
struct Node {
    /// The listeners that must run later.
    followers: Vec<usize>,
    /// The followers that this listener named with `before`.
    pulled_to: Vec<usize>,
}

struct Graph {
    nodes: Vec<Node>,
}

impl Graph {
    fn new(order: &Order, slots: &[u32]) -> Self {
        let ruled: Vec<(usize, &Rules)> = slots
            .iter()
            .enumerate()
            .filter_map(|(index, slot)| Some((index, order.rules.get(slot)?)))
            .collect();
        let index_by_id: HashMap<&String, usize> =
            ruled.iter().filter_map(|(index, rules)| Some((rules.id.as_ref()?, *index))).collect();

        let mut nodes = vec![Node::default(); slots.len()];
        for (index, rules) in ruled {
            for &target in rules.before.iter().filter_map(|id| index_by_id.get(id)) {
                nodes[index].followers.push(target);
                nodes[index].pulled_to.push(target);
            }
            for &target in rules.after.iter().filter_map(|id| index_by_id.get(id)) {
                nodes[target].followers.push(index);
            }
        }
        Self { nodes }
    }

    /// Kahn's topological sort, lowest key first. It leaves out what a cycle blocks.
    fn sort<K: Ord>(&self, key: impl Fn(usize) -> K) -> Vec<usize> {
        let mut blockers = vec![0_usize; self.nodes.len()];
        for &follower in self.nodes.iter().flat_map(|node| &node.followers) {
            blockers[follower] += 1;
        }
        let mut ready: BinaryHeap<_> = (0..self.nodes.len())
            .filter(|&index| blockers[index] == 0)
            .map(|index| Reverse((key(index), index)))
            .collect();

        let mut sorted = Vec::with_capacity(self.nodes.len());
        while let Some(Reverse((_, index))) = ready.pop() {
            sorted.push(index);
            for &follower in &self.nodes[index].followers {
                blockers[follower] -= 1;
                if blockers[follower] == 0 {
                    ready.push(Reverse((key(follower), follower)));
                }
            }
        }
        sorted
    }

    /// One cycle among the nodes that `sort` left out, in running order.
    fn cycle(&self, sorted: &[usize]) -> Vec<usize> {
        let mut blocked = vec![true; self.nodes.len()];
        for &index in sorted {
            blocked[index] = false;
        }
        let mut blocker = HashMap::new();
        for (index, node) in self.nodes.iter().enumerate().filter(|(index, _)| blocked[*index]) {
            blocker.extend(node.followers.iter().map(|&follower| (follower, index)));
        }

        // Every blocked node has a blocked blocker, so a long enough walk ends inside a cycle.
        let start = blocked.iter().position(|&is_blocked| is_blocked);
        let walk = |from| std::iter::successors(from, |index| blocker.get(index).copied());
        let inside = walk(start).nth(self.nodes.len());
        let mut cycle: Vec<_> =
            walk(inside).skip(1).take_while(|&index| Some(index) != inside).collect();
        cycle.extend(inside);
        cycle.reverse();
        cycle
    }
}
