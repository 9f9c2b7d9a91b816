//! Sorting a whole list by its rules.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::rules::{OrderError, Rank, Rules};

/// A new order for a list.
pub(super) struct Arrangement {
    /// Indices into the listeners that were arranged, in their new order.
    pub(super) indices: Vec<usize>,
    /// How many of them, at the end, run after any later plain listener.
    pub(super) tail: usize,
    /// Whether a `before` or an `after` ties two listeners of different ranks.
    pub(super) mixes_ranks: bool,
}

/// Sorts `listeners`, which are in their present order, so that every rule holds.
///
/// The listener that states a rule is the one that moves: `before` pulls it up
/// to its target, `after` holds it back, and the others keep their order.
pub(super) fn arrange(listeners: &[Option<&Rules>]) -> Result<Arrangement, OrderError> {
    let graph = Graph::new(listeners);
    let rank = |index: usize| listeners[index].map_or(Rank::Plain, |rules| rules.rank);
    let mixes_ranks =
        graph.nodes.iter().enumerate().any(|(index, node)| {
            node.followers.iter().any(|&follower| rank(follower) != rank(index))
        });
    let places = if mixes_ranks { Vec::from_iter(0..listeners.len()) } else { graph.places() };
    let own = |index: usize| (rank(index), places[index]);

    let valid_order = graph.sort(own);
    if valid_order.len() < listeners.len() {
        let ids = graph.cycle(&valid_order).into_iter();
        return Err(OrderError::Cycle(
            ids.filter_map(|index| listeners[index]?.id.clone()).collect(),
        ));
    }

    let mut priority: Vec<_> = (0..listeners.len()).map(own).collect();
    for &index in valid_order.iter().rev() {
        for &target in &graph.nodes[index].pulled_to {
            priority[index] = priority[index].min(priority[target]);
        }
    }
    let indices = graph.sort(|index| (priority[index], own(index)));
    let tail = indices.iter().skip_while(|&&index| priority[index].0 != Rank::Last).count();
    Ok(Arrangement { indices, tail, mixes_ranks })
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
    fn new(listeners: &[Option<&Rules>]) -> Self {
        let ruled: Vec<(usize, &Rules)> = listeners
            .iter()
            .enumerate()
            .filter_map(|(index, rules)| Some((index, (*rules)?)))
            .collect();
        let index_by_id: HashMap<&String, usize> =
            ruled.iter().filter_map(|(index, rules)| Some((rules.id.as_ref()?, *index))).collect();

        let mut nodes = vec![Node::default(); listeners.len()];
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

    /// Each listener's place if, in turn, each whose one `before` names an earlier listener moves
    /// directly ahead of it. Connects that share a sort then end up where a sort each puts them.
    fn places(&self) -> Vec<usize> {
        // The order is a linked list, which is read backwards from `end`.
        let end = self.nodes.len();
        let mut previous = vec![end; end + 1];
        for (index, node) in self.nodes.iter().enumerate() {
            let next = match node.pulled_to[..] {
                [target] if target < index => target,
                _ => end,
            };
            previous[index] = std::mem::replace(&mut previous[next], index);
        }
        let (mut places, mut index) = (vec![0; end], end);
        for place in (0..end).rev() {
            index = previous[index];
            places[index] = place;
        }
        places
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
