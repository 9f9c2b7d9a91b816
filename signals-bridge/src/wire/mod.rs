//! JSON that arrives unchanged or not at all, and costs a bounded amount to refuse.

mod call;
mod cause;
pub(crate) mod channel;
mod cursor;
mod decode;
mod decoder;
mod deserializer;
mod encode;
mod exact;
mod extra;
pub(crate) mod instance;
pub(crate) mod link;
mod lossless;
mod nesting;
#[cfg(feature = "tracing")]
mod outline;
#[cfg(feature = "nats")]
pub mod oversize;
mod placeholder;
#[cfg(feature = "web")]
pub mod posted;
mod shape;
mod tokens;

pub(crate) use call::Item;
pub use call::{Arguments, Call};
pub(crate) use decode::{cause, check_bounds, check_name, decode, names, parse_frame, payload};
pub(crate) use encode::{Encoder, overwrite, quoted, quoted_list};
pub(crate) use extra::{Extra, VERSION, check_version};
#[cfg(feature = "tokio")]
pub(crate) use nesting::Nesting;
#[cfg(feature = "tracing")]
pub use outline::Outline;
pub(crate) use shape::shape_of;
