//! Programs over a few states, and the traces that they leave.

use proptest::collection;
use proptest::prelude::*;

pub const STATES: usize = 3;
/// How many calls run their script. It makes every program end, well short of a runaway.
pub const MAX_SCRIPTS: usize = 40;

#[derive(Clone, Debug)]
pub enum Step {
    Write(usize, Write, u32),
    Connect {
        state: usize,
        is_immediate: bool,
        script: Vec<Step>,
    },
    /// Listeners are numbered as they connect. The number wraps.
    Disconnect(usize),
    Batch(Vec<Step>),
    Panic,
    Drop(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Write {
    Set,
    IfChanged,
    Silently,
    Add,
}

#[derive(Debug, PartialEq)]
pub enum Event {
    Called {
        listener: usize,
        new: u32,
        old: u32,
    },
    Panicked,
    /// After each step, at any depth: each state's value, previous value and listener count.
    States([(u32, Option<u32>, usize); STATES]),
    /// After each step of the program itself.
    ClosuresAlive(usize),
}

pub fn programs() -> impl Strategy<Value = Vec<Step>> {
    let write = prop_oneof![
        3 => Just(Write::Set), 2 => Just(Write::IfChanged), 1 => Just(Write::Silently), 1 => Just(Write::Add),
    ];
    let simple = prop_oneof![
        40 => (0..STATES, write, 0..4_u32).prop_map(|(state, how, n)| Step::Write(state, how, n)),
        4 => (0..16_usize).prop_map(Step::Disconnect),
        3 => Just(Step::Panic),
        1 => (0..STATES).prop_map(Step::Drop),
    ]
    .boxed();
    let nest = |inner: BoxedStrategy<Step>| {
        let connect =
            (0..STATES, prop::bool::weighted(0.25), collection::vec(inner.clone(), 0..3)).prop_map(
                |(state, is_immediate, script)| Step::Connect { state, is_immediate, script },
            );
        let batch = collection::vec(inner, 0..5).prop_map(Step::Batch);
        prop_oneof![4 => simple.clone(), 2 => connect, 2 => batch].boxed()
    };
    collection::vec(nest(nest(simple.clone())), 1..25)
}
