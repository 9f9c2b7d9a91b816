//! The rules of a declaration. What breaks one is reported and left out.

mod names;
mod signature;
mod storage;

pub use signature::listener;
pub use storage::{added_field, field_visibility, kind, own_field};

use crate::errors::Errors;
use crate::model::Declaration;

/// Keeps the entries and states that are sound.
pub fn entries(declaration: &mut Declaration, errors: &mut Errors) {
    let mut names = names::Names::new(&declaration.options);
    declaration.entries.retain(|entry| {
        let checked = names.claim(&entry.name, &entry.attributes);
        errors.check(checked.and_then(|()| signature::entry(&entry.signature))).is_some()
    });
    declaration
        .states
        .retain(|state| errors.check(names.claim(&state.name, &state.attributes)).is_some());
}
