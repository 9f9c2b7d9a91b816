//! Drives one connection for either protocol: reading, writing, timeouts and closing.

mod activity;
mod change;
mod deadline;
mod machine;
mod outbox;
mod peer;
mod protocol;
mod reader;
mod refusal;
mod ticker;
mod watchdog;
mod writer;

pub(crate) use change::{Group, Latest, Skipping, Splice};
pub(crate) use deadline::Deadline;
pub(crate) use machine::Session;
pub(crate) use outbox::{Outbox, Scope, Tag};
pub(crate) use peer::{Dialect, Heartbeat, OutgoingBatch, Peer};
pub(crate) use protocol::{Protocol, SendFrame, Setback};
pub(crate) use refusal::Refusal;
