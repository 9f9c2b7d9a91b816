//! The owner's side of calls.

mod answer;
mod running;
mod woken;

pub(super) use running::RunningCalls;
