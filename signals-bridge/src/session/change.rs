//! The changes that wait in the queue as more than a frame's text.

use crate::wire::Item;

/// A change to a list. It becomes a frame only as it leaves, when it is known what the peer takes.
#[derive(Debug)]
pub struct Splice {
    /// The list's key.
    pub key: usize,
    pub at: usize,
    pub removed: usize,
    pub added: Vec<Item>,
    /// What it counts for in the queue.
    pub cost: usize,
    /// Whether the next entry is a splice of the same list and batch.
    pub is_followed: bool,
}

/// A value that a newer one may take out of the queue.
#[derive(Debug)]
pub struct Latest {
    /// The state's key.
    pub key: usize,
    pub frame: String,
    pub skipping: Skipping,
    pub group: Group,
    /// Whether its batch is known to have no earlier value of its group that could move.
    pub is_first_of_group: bool,
}

impl Latest {
    pub fn leads(&self, group: Group) -> bool {
        self.is_first_of_group && self.group == group
    }
}

/// The values that must agree with each other: some `latest` states of one struct, and the entries
/// that are computed from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Group {
    /// The struct's key.
    pub owner: usize,
    /// Tells the struct's groups apart.
    pub index: usize,
    /// Counts an instance's mirrors, as a value for an earlier one is out of date for the next.
    pub mirror: u64,
}

/// When a value gives way to a newer one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skipping {
    /// It is that of a state marked `latest`.
    Always,
    /// It is computed from such states, and must arrive with the change that caused it.
    WithItsInput,
    /// It has other inputs too. The queue makes it `Never` if one of those may have caused it, and
    /// else `WithItsInput`.
    ByItsCause,
    Never,
}
