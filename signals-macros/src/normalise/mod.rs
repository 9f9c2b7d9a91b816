//! Rewriting types so that they mean the same outside the struct's own `impl`.

mod lifetimes;
mod parameters;
mod self_type;

pub use lifetimes::{Pool, has_elided_lifetime};
pub use parameters::{borrowing_parameters, mentions, type_parameters};
pub use self_type::replace_self;
