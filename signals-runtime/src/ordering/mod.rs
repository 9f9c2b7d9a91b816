//! Which listener is where in a list: keys, the index, and the rules of `listen()`.
//!
//! It knows neither shape nor flavour, so it is compiled once.

mod index;
mod keys;
mod rules;

pub(crate) use index::{Index, Positions};
pub(crate) use keys::{Key, Keys, reserve_gently};
pub use rules::OrderError;
pub(crate) use rules::{Rank, Rules};
