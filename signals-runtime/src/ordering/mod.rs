//! Which listener is where in a list: keys, the index, and the rules of `listen()`.
//!
//! It knows neither shape nor flavour, so it is compiled once.

mod graph;
mod index;
mod keys;
mod order;
mod rules;
mod sort;
mod table;

pub(crate) use index::Index;
pub(crate) use keys::{Key, reserve_gently};
pub use rules::OrderError;
pub(crate) use rules::{Rank, Rules, without_rules};
pub(crate) use table::Positions;
