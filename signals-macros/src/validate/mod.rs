//! The rules of a declaration. What breaks one is reported, and left out or made a stub.

mod names;
mod signature;
mod storage;
#[cfg(test)]
mod tests;
mod types;

pub use signature::listener;
pub use storage::{added_field, field_visibility, kind, own_field, packed};
pub use types::is_unsized;

use crate::errors::Errors;
use crate::model::{Declaration, Signature};

/// Keeps the entries and states whose names are free, and makes stubs of unsound signatures.
pub fn entries(declaration: &mut Declaration, errors: &mut Errors) {
    let mut names = names::Names::new(&declaration.options);
    let mut is_free =
        |name: &_, attributes: &_| errors.check(names.claim(name, attributes)).is_some();
    declaration.entries.retain(|entry| is_free(&entry.name, &entry.attributes));
    declaration.states.retain(|state| is_free(&state.name, &state.attributes));

    for entry in &mut declaration.entries {
        if let Err(error) = signature::entry(&entry.signature, &declaration.generics) {
            let arity = entry.signature.arguments.len();
            entry.signature = Signature::stub(errors.as_type(error), arity);
        }
    }
}
