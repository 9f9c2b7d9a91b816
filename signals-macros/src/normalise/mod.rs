//! Rewriting what the user wrote, so that it means the same in the generated items.

mod lifetimes;
mod parameters;
mod self_type;
mod spans;

pub use lifetimes::{Pool, has_elided_lifetime, may_bind_lifetimes};
pub use parameters::{borrowing_parameters, mentions, type_parameters};
pub use spans::{our_name, ours};

use crate::model::Declaration;

pub fn declaration(declaration: &mut Declaration) {
    self_type::replace_self(declaration);
    spans::adopt_lifetimes(declaration);
    spans::adopt_visibilities(declaration);
}
