//! What a program can find out about its signals. Only this folder uses the crate `tracing`.

mod listener_info;
mod origin;
mod span;

pub use listener_info::ListenerInfo;
pub(crate) use origin::Origin;
pub use span::EmitSpan;
