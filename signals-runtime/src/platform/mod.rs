//! What the runtime needs of threads and of unwinding. Only this folder knows about loom.

#[cfg(signals_loom)]
mod loom_lock;
pub(crate) mod spare;
pub(crate) mod thread;
pub(crate) mod unwind;
