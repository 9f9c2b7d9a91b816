//! Expansions in a `#![no_std]` crate. The test is that this compiles.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings)]

use core::ops::ControlFlow;

use signals_runtime::{State, signals, sync};

/// Every kind of reply, and every option that generates code.
#[signals(reflect, remote, on_line(&str), on_poll() -> u8, on_close() -> ControlFlow<u8>)]
pub struct Job {
    #[signals(state)]
    level: State<u8>,
}

/// The other flavour.
#[signals(sync, reflect, remote, on_poll(u8) -> u8)]
pub struct SharedJob {
    #[signals(state)]
    level: sync::State<u8>,
}
