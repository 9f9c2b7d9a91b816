//! What becomes of a value on a link and on a channel, and what reading it costs.
//!
//! `.ci/features` also runs these tests with serde_json's `arbitrary_precision`.

#![forbid(unsafe_code)]

mod buffered;
mod digits;
mod exact;
mod memory;
mod peer;
mod readers;
mod separators;
