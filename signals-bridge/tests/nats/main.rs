//! The NATS port against a real `nats-server`, which each test starts on loopback.

#![forbid(unsafe_code)]

mod channels;
mod cluster;
mod example;
mod format;
mod gaps;
mod harness;
mod limits;
mod links;
mod names;
mod progress;
mod refusals;
mod requests;
mod restarts;
#[path = "../support/mod.rs"]
mod support;
