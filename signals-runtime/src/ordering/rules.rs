//! The order that `listen()` asks for.

use std::error::Error;
use std::fmt;

/// Why a listener could not be placed. It is not connected, and the signal is unchanged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OrderError {
    /// Another listener of this signal has this id.
    DuplicateId(String),
    /// The `before` and `after` rules would go round in a circle through these ids.
    Cycle(Vec<String>),
}

impl fmt::Display for OrderError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DuplicateId(id) => {
                write!(f, "a listener with the id {id:?} is already connected")
            }
            Self::Cycle(ids) => {
                write!(f, "the `before` and `after` rules form a cycle through {ids:?}")
            }
        }
    }
}

impl Error for OrderError {}

/// Unwraps the outcome of a connect that has no rules, and so cannot be refused.
#[inline]
pub(crate) fn without_rules<T>(outcome: Result<T, OrderError>) -> T {
    let Ok(value) = outcome else { unreachable!("it has no rule to break") };
    value
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    First,
    #[default]
    Plain,
    Last,
}

/// Where one listener wants to run.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Rules {
    pub(crate) id: Option<String>,
    pub(crate) before: Vec<String>,
    pub(crate) after: Vec<String>,
    pub(crate) rank: Rank,
}

impl Rules {
    pub(super) fn named_ids(&self) -> impl Iterator<Item = &String> {
        self.before.iter().chain(&self.after)
    }
}
