//! Programs, and the traces that they leave.

use proptest::prelude::*;
use proptest::{collection, option};

/// How deep emits nest, and how many calls run their script. Both make every program end.
pub const MAX_DEPTH: usize = 4;
pub const MAX_SCRIPTS: usize = 150;

pub const CROWD: usize = 160;

/// Listeners are numbered as they connect. An index counts back from the newest, and wraps.
#[derive(Clone, Debug)]
pub enum Step {
    Connect(Listener),
    /// Connects [`CROWD`] copies, since a long list sorts later and skips its vacancies.
    ConnectCrowd(Listener),
    /// Drops the target of a weak listener.
    DropTarget(usize),
    Disconnect(usize),
    DisconnectSelf,
    DisconnectAll,
    Mute(usize),
    MuteSignal,
    Unmute(usize),
    Emit,
    Collect,
    EmitIsolated,
    WatchCount,
    Panic,
    DropOwner,
}

#[derive(Clone, Debug)]
pub struct Listener {
    pub kind: Kind,
    pub rank: Rank,
    pub id: Option<u8>,
    /// What it does when it is called.
    pub script: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Plain,
    Weak,
    Once,
    OnceByRule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    First,
    Plain,
    Last,
}

#[derive(Debug, PartialEq)]
pub enum Event {
    Called {
        listener: usize,
        depth: usize,
    },
    Refused,
    Replies(Vec<bool>),
    CountTold(usize),
    Panicked,
    /// After each step, at any depth.
    Connected {
        count: usize,
        listeners: Vec<usize>,
    },
    /// After each step outside any emit.
    ClosuresAlive(Vec<usize>),
}

pub fn pick(index: usize, len: usize) -> Option<usize> {
    Some(len.checked_sub(1)? - index % len)
}

fn steps(depth: u32, is_ordered: bool) -> BoxedStrategy<Step> {
    let index = || 0..12_usize;
    let simple = prop_oneof![
        16 => index().prop_map(Step::Disconnect),
        8 => Just(Step::DisconnectSelf),
        8 => index().prop_map(Step::DropTarget),
        2 => Just(Step::DisconnectAll),
        6 => index().prop_map(Step::Mute),
        1 => Just(Step::MuteSignal),
        10 => index().prop_map(Step::Unmute),
        20 => Just(Step::Emit),
        4 => Just(Step::Collect),
        6 => Just(Step::EmitIsolated),
        1 => Just(Step::WatchCount),
        3 => Just(Step::Panic),
        1 => Just(Step::DropOwner),
    ];
    let script = match depth.checked_sub(1) {
        Some(depth) => collection::vec(steps(depth, is_ordered), 0..3).boxed(),
        None => Just(Vec::new()).boxed(),
    };
    let kind = prop_oneof![
        6 => Just(Kind::Plain), 1 => Just(Kind::Weak), 2 => Just(Kind::Once), 1 => Just(Kind::OnceByRule),
    ];
    let rank = prop_oneof![4 => Just(Rank::Plain), 1 => Just(Rank::First), 1 => Just(Rank::Last)];
    let connect = (kind, rank, option::weighted(0.2, 0..3_u8), script).prop_map(
        move |(kind, rank, id, script)| {
            let (rank, id) = if is_ordered { (rank, id) } else { (Rank::Plain, None) };
            Step::Connect(Listener { kind, rank, id, script })
        },
    );
    prop_oneof![3 => simple, 2 => connect].boxed()
}

/// Half of them give no rules of order, which is the common case and may take other paths.
pub fn programs() -> impl Strategy<Value = Vec<Step>> {
    let crowded = |is_ordered| {
        collection::vec(steps(2, is_ordered), 1..15).prop_map(|mut program| {
            for step in program.iter_mut().step_by(6) {
                if let Step::Connect(listener) = step {
                    *step = Step::ConnectCrowd(Listener { script: Vec::new(), ..listener.clone() });
                }
            }
            program
        })
    };
    prop_oneof![
        5 => collection::vec(steps(2, false), 1..50),
        5 => collection::vec(steps(2, true), 1..50),
        1 => crowded(false),
        1 => crowded(true),
    ]
}
