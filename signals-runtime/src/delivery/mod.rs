//! When listeners run: the delivery loop, batches, and the queue of computed values.

pub(crate) mod batch;
mod handover;
pub(crate) mod queue;
mod rounds;
mod runaway;
pub(crate) mod running;
mod scope;

pub use handover::{HandoverWatcher, watch_handovers};
pub(crate) use rounds::{Rounds, Subject, deliver, deliver_after, deliver_rest};
pub(crate) use runaway::{Culprit, LastRound, MAX_GROWTH};
pub use scope::at_scope_end;
pub(crate) use scope::{Scope, scope};
