//! The second stage: the rules of a declaration. What breaks one is reported, and then left out or
//! replaced by a stub.

mod calls;
mod computed;
mod field;
mod graph;
mod item;
mod latest;
mod names;
mod optional;
mod options;
mod remote;
mod signature;
mod types;

pub use signature::listener;
use syn::{DeriveInput, Ident};

use crate::errors::Errors;
use crate::model::{Attributes, Declaration, Signature};

/// Checks a struct under the attribute, and settles which field holds its emitters.
pub fn attribute(declaration: &mut Declaration, input: &DeriveInput, errors: &mut Errors) {
    item::check(input, errors);
    options::check(declaration, input, errors);
    declaration.storage = field::under_attribute(declaration, input, errors);
    contents(declaration, errors);
}

/// Checks a struct under the derive, and finds the field that holds its emitters.
pub fn derive(declaration: &mut Declaration, input: &DeriveInput, errors: &mut Errors) {
    item::check(input, errors);
    options::check(declaration, input, errors);
    declaration.storage = field::under_derive(declaration, input, errors);
    contents(declaration, errors);
}

/// The rules that are the same in both spellings.
fn contents(declaration: &mut Declaration, errors: &mut Errors) {
    for state in &declaration.states {
        field::check_visibility(&state.visibility, &declaration.options, errors);
    }

    let mut names = names::Names::new(&declaration.options);
    let mut refused = Vec::new();
    let mut is_free = |name: &Ident, attributes: &_| {
        let is_free = errors.check(names.claim(name, attributes)).is_some();
        refused.extend((!is_free).then(|| name.clone()));
        is_free
    };
    declaration.entries.retain(|entry| is_free(&entry.name, &entry.attributes));
    declaration.states.retain(|state| is_free(&state.name, &state.attributes));
    declaration.computed.retain(|entry| is_free(&entry.name, &entry.attributes));
    declaration.calls.retain(|call| is_free(&call.name, &call.attributes));
    declaration.options.changed.take_if(|name| !is_free(name, &Attributes::default()));

    for entry in declaration.entries.iter_mut().chain(&mut declaration.calls) {
        if let Err(error) = signature::entry(entry, &declaration.generics) {
            let arity = entry.signature.arguments.len();
            entry.signature = Signature::stub(errors.as_type(error), arity);
        }
    }
    graph::resolve_underscores(declaration);
    for entry in &mut declaration.computed {
        computed::check(entry, &declaration.generics, errors);
    }
    graph::check(declaration, &refused, errors);
    latest::check(declaration, errors);
    calls::check(declaration, errors);
    optional::check(declaration, errors);
    if declaration.options.remote.is_some() {
        remote::check(declaration, errors);
    }
}
