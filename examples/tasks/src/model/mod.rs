//! The tasks and all that can be done with them. Nothing here knows how they are drawn.

mod board;
mod export;
mod query;
mod session;
mod store;
mod task;

pub use board::Board;
pub use export::{Exporter, Outcome};
pub use query::{Filter, Query, Sort};
pub use session::{AUTOSAVE_WAIT, Problem, SEARCH_WAIT, Session};
pub use task::{Priority, Record, Task};
