//! Judges each run and call by working everything out from scratch.

use super::program::{Formula, NODES, STATES};

/// A set of nodes, with one bit for each.
pub type Nodes = u32;

#[derive(Default)]
pub struct Oracle {
    pub formulas: Vec<Formula>,
    pub states: [u32; STATES],
    pub dropped: Nodes,
    /// How often each state was set, and each function had a new result.
    pub versions: [u32; NODES],
    results: [u32; NODES],
    /// The inputs of each function's last run with their versions, unless it failed.
    last_reads: [Option<Vec<(usize, u32)>>; NODES],
    /// What each node's listener takes its value to be.
    pub delivered: [Option<u32>; NODES],
    /// Those whose listeners may be behind, because of a silent set.
    pub excused: Nodes,
    /// The node that is being read. Otherwise functions run only for listeners.
    pub reading: Option<usize>,
    /// The listeners called since the last set.
    pub called: Nodes,
    pub has_failed: bool,
    /// Faults are collected, because the library and the steps catch panics.
    pub faults: Vec<String>,
}

impl Oracle {
    /// A node's value unless it fails, and all that was read for it, itself included.
    pub fn evaluate(&self, node: usize) -> (Option<u32>, Nodes) {
        let mut reads = 1 << node;
        let Some(index) = node.checked_sub(STATES) else { return (Some(self.states[node]), reads) };
        let value = self.formulas[index].apply(&mut |input| {
            let (value, under) = self.evaluate(input);
            reads |= under;
            value
        });
        (value, reads)
    }

    /// Whether a node depends on a state, through branches too if `may_branch`.
    fn reaches(&self, node: usize, state: usize, may_branch: bool) -> bool {
        let reaches = |input| self.reaches(input, state, may_branch);
        match node.checked_sub(STATES).map(|index| self.formulas[index]) {
            None => node == state,
            Some(Formula::Half(a) | Formula::FailsOnThree(a)) => reaches(a),
            Some(Formula::Sum(a, b)) => reaches(a) || reaches(b),
            Some(Formula::Switch(c, a, b)) => {
                reaches(c) || (may_branch && (reaches(a) || reaches(b)))
            }
        }
    }

    pub fn require(&mut self, holds: bool, node: usize, fault: &str) {
        if !holds {
            self.faults.push(format!("node {node} {fault}"));
        }
    }

    pub fn set(&mut self, state: usize, value: u32, is_silent: bool) {
        if self.dropped & 1 << state != 0 {
            return;
        }
        self.states[state] = value;
        self.versions[state] += 1;
        self.called = 0;
        for node in 0..NODES {
            if self.reaches(node, state, is_silent) {
                self.excused = self.excused & !(1 << node) | Nodes::from(is_silent) << node;
            }
        }
    }

    pub fn begin_run(&mut self, node: usize) {
        let is_root = |root: &usize| match self.reading {
            Some(reading) => reading == *root,
            None => self.delivered[*root].is_some(),
        };
        let is_wanted =
            (0..NODES).filter(is_root).any(|root| self.evaluate(root).1 & 1 << node != 0);
        self.require(is_wanted, node, "ran for nobody");
        let is_due = self.last_reads[node]
            .take()
            .is_none_or(|reads| reads.iter().any(|&(input, seen)| self.versions[input] != seen));
        self.require(is_due, node, "ran although no input had changed");
    }

    pub fn end_run(&mut self, node: usize, reads: &[(usize, u32)], result: Option<u32>) {
        for &(input, value) in reads {
            self.require(self.evaluate(input).0 == Some(value), node, "saw an outdated input");
        }
        let Some(result) = result else { return self.has_failed = true };
        self.versions[node] += u32::from(self.results[node] != result);
        self.results[node] = result;
        let versions = reads.iter().map(|&(input, _)| (input, self.versions[input]));
        self.last_reads[node] = Some(versions.collect());
    }

    pub fn call(&mut self, node: usize, new: u32, old: u32) {
        let last = self.delivered[node].replace(new);
        let is_early =
            |other: usize| self.called & 1 << other != 0 && self.evaluate(other).1 & 1 << node != 0;
        let is_in_order = !(0..NODES).any(is_early);
        self.require(is_in_order, node, "was told twice, or after a dependant");
        self.called |= 1 << node;
        if node >= STATES {
            self.require(self.evaluate(node).0 == Some(new), node, "was told an outdated value");
            self.require(last == Some(old) && new != old, node, "was told a wrong `old`");
        }
    }

    /// Checks a computed value's listener at the end of a step.
    pub fn settle(&mut self, node: usize, is_connected: bool) {
        let (value, reads) = self.evaluate(node);
        let can_change = reads & !self.dropped & ((1 << STATES) - 1) != 0;
        if value.is_some() && self.excused & 1 << node == 0 {
            self.require(self.delivered[node] == value, node, "was not told");
            self.require(can_change || !is_connected, node, "did not close");
        }
        self.require(value.is_none() || !can_change || is_connected, node, "closed early");
    }
}
