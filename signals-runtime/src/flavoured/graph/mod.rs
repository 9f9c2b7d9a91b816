//! The graph of computed values. It knows no value's type, so it is compiled once a flavour.
//!
//! A set *marks* all that depends on it, and queues what has listeners. A read, or the queue, then
//! *refreshes* a value: it checks the inputs first, and runs the function only if one has changed.
//! No walk recurses without a bound; only a tracking function's reads nest.
//!
//! # Invariants
//!
//! 1. A node owns its inputs, and they know it weakly. A node with listeners also owns itself.
//!    A read that fails because of a cycle leaves no edge that closes it.
//! 2. A node has every mark that one of its inputs has. So marking stops at a marked node, and a
//!    node without marks is current.
//! 3. A node that has listeners and the mark `UNTOLD` is queued. One that must leave the queue with
//!    that mark, as after a panic, first takes it from all its inputs.
//! 4. A refresh works as of the time at which it began, and accepts what was verified as of then.
//!    So it ends however often other threads set. If an input is newer, the marks stay.
//! 5. `FINAL` is exact on a node without marks, and a guess on another, which is therefore refreshed
//!    before it is closed.
//!
//! # Lock order
//!
//! An entry's readers, or a node's hold on itself; a state or a list; the clock; a node; the state
//! that has that node's value. No thread holds the locks of two nodes, and no user code runs under
//! any of them.

mod dependants;
mod flush;
mod listening;
mod mark;
mod node;
mod queue;
mod reads;
mod refresh;
mod source;

pub(crate) use listening::follow_listeners;
pub(crate) use mark::{Change, Orphans};
pub(crate) use node::{Attempt, Function, Kind, Node};
pub(crate) use reads::Reads;
pub(crate) use source::{Anchor, Source};

use super::{clock, list, primitives};
