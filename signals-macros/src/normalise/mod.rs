//! The third stage: rewriting what the user wrote, so that it means the same in generated items.

mod conditions;
mod fragments;
mod self_type;
mod spans;

pub use conditions::assuming;
pub use fragments::{in_item as item, in_signature as signature};

use crate::model::Declaration;

pub fn declaration(declaration: &mut Declaration) {
    fragments::in_declaration(declaration);
    self_type::replace_self(declaration);
    spans::mark_lifetimes(declaration);
    spans::mark_generics(declaration);
    spans::mark_visibilities(declaration);
}
