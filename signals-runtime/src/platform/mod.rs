//! What the runtime needs of threads, unwinding and the optimiser. Only this folder knows about loom.

pub(crate) mod hint;
#[cfg(signals_loom)]
mod loom_lock;
pub(crate) mod spare;
pub(crate) mod thread;
pub(crate) mod unwind;
