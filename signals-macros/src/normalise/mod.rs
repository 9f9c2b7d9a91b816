//! The third stage: rewriting what the user wrote, so that it means the same in generated items.

mod self_type;
mod spans;

use crate::model::Declaration;

pub fn declaration(declaration: &mut Declaration) {
    self_type::replace_self(declaration);
    spans::mark_lifetimes(declaration);
    spans::mark_visibilities(declaration);
}
