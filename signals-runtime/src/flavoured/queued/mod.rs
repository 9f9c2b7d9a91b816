//! Listeners that run later, in an inbox.
//!
//! The inbox orders calls by ticket and never sees their arguments. Those wait in a typed
//! queue for each listener, so they need no box, and need not be `Send` in the default flavour.
//! `every` and `latest` each have such a queue, with the signal's end and the inbox's end of it.
//! `timed` is `latest` with a due time.

use super::{connection, list, primitives, signal};

mod control;
mod every;
mod latest;

mod timed;

mod connect;
