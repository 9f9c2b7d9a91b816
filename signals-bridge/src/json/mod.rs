//! JSON that arrives unchanged or not at all, and costs a bounded amount to refuse.

mod decode;
mod encode;
mod finite;
mod shape;
mod tokens;

pub(crate) use decode::{cause, check_name, decode, names, parse_frame, payload};
pub(crate) use encode::{Encoder, quoted};
pub use shape::shape_of;
