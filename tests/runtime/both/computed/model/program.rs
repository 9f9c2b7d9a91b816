//! Random graphs, what is done to them, and their values when worked out from scratch.

use proptest::collection::vec;
use proptest::prelude::*;

/// Nodes below this index are states.
pub const STATES: usize = 4;
pub const NODES: usize = 14;

/// A function of earlier nodes. It is zero if they are, so that none fails when it is made.
#[derive(Clone, Copy, Debug)]
pub enum Formula {
    Half(usize),
    FailsOnThree(usize),
    Sum(usize, usize),
    /// The second if the first is odd, or else the third.
    Switch(usize, usize, usize),
}

impl Formula {
    /// It is `None` if the function or one of its reads fails.
    pub fn apply(self, read: &mut dyn FnMut(usize) -> Option<u32>) -> Option<u32> {
        match self {
            Self::Half(a) => Some(read(a)? / 2),
            Self::FailsOnThree(a) => read(a).filter(|n| *n != 3),
            Self::Sum(a, b) => Some((read(a)? + read(b)?) % 4),
            Self::Switch(condition, a, b) => {
                let branch = if read(condition)? % 2 == 1 { a } else { b };
                read(branch)
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum Step {
    Set(usize, u32),
    SetSilently(usize, u32),
    Read(usize),
    /// The listener's first call may set a state.
    Connect(usize, Option<(usize, u32)>),
    Disconnect(usize),
    Drop(usize),
    Batch(Vec<Step>),
}

pub fn formulas() -> impl Strategy<Value = Vec<Formula>> {
    let formula = |node| {
        (0..8, 0..node, 0..node, 0..node).prop_map(|(kind, a, b, c)| match kind {
            0 => Formula::Half(a),
            1 => Formula::FailsOnThree(a),
            2..5 => Formula::Sum(a, b),
            _ => Formula::Switch(a, b, c),
        })
    };
    (STATES..NODES).map(formula).collect::<Vec<_>>()
}

pub fn steps() -> impl Strategy<Value = Vec<Step>> {
    let set = || (0..STATES, 0..4_u32);
    let simple = prop_oneof![
        10 => set().prop_map(|(state, value)| Step::Set(state, value)),
        2 => set().prop_map(|(state, value)| Step::SetSilently(state, value)),
        3 => (STATES..NODES).prop_map(Step::Read),
        6 => (0..NODES, prop::option::weighted(0.3, set()))
            .prop_map(|(node, set)| Step::Connect(node, set)),
        1 => (0..NODES).prop_map(Step::Disconnect),
        1 => (0..STATES).prop_map(Step::Drop),
        1 => (STATES..NODES).prop_map(Step::Drop),
    ];
    vec(prop_oneof![3 => simple.clone(), 1 => vec(simple, 1..6).prop_map(Step::Batch)], 1..40)
}
