//! A change to an exported list, as it waits in the queue.

use crate::wire::Item;

/// It becomes a frame only as it leaves, when it is known what the peer takes.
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
