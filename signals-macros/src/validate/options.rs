//! Options that parse, and still cannot hold.

use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Member, Visibility};

use crate::errors::Errors;
use crate::model::{Declaration, Generated};
use crate::syntax::attributes::{derives, ends_in};
use crate::syntax::visibility::covers;

pub fn check(declaration: &mut Declaration, input: &DeriveInput, errors: &mut Errors) {
    let options = &mut declaration.options;
    if matches!(options.owner, Visibility::Public(_)) {
        errors.at(&options.owner, "`owner = \"pub\"` would let anyone emit; write `owner = \"pub(crate)\"`, or give the struct a public method that emits");
    } else if let Some(helpers) =
        options.helpers.take_if(|helpers| !covers(helpers, &options.owner))
    {
        errors.at(helpers, "the owner emits through the helper types, so they must be at least as visible; give `helpers` the visibility of `owner`");
    }
    if let Some(word) = options.typescript.take_if(|_| options.remote.is_none()) {
        errors.at(word, "`typescript` describes what the bridge sends; add the option `remote`");
    }
    type_names(declaration, errors);
    over_all_fields(declaration, input, errors);
}

/// The rules of `changed`, `clone` and `assign`.
fn over_all_fields(declaration: &mut Declaration, input: &DeriveInput, errors: &mut Errors) {
    let Declaration { options, fields, .. } = declaration;
    if !matches!(input.data, Data::Struct(_)) {
        (options.clone, options.assign) = (None, None);
        return;
    }
    if let Some(name) =
        options.changed.as_ref().filter(|_| !fields.iter().any(|field| field.is_marked))
    {
        errors.at(name, format!("`{name}` would never fire, as the struct has no states; mark a field `#[signals(state)]`, or declare the signal `{name}()`"));
    }
    if let Some(word) =
        options.clone.take_if(|_| derives(&input.attrs).any(|path| ends_in(&path, "Clone")))
    {
        errors.at(word, "the option `clone` implements `Clone`, and so does the derive; remove `Clone` from the derives");
    }
    // The derive is given the fields that are left, and the attribute all of them.
    let may_shift = fields.iter().any(|field| {
        matches!(field.member, Member::Unnamed(_)) && !field.attributes.cfgs.is_empty()
    });
    for word in [&mut options.clone, &mut options.assign] {
        if let Some(word) = word.take_if(|_| may_shift) {
            errors.at(&word, format!("`{word}` cannot number the fields of a tuple struct that has a `#[cfg]`; name them, or use `#[derive(Signals)]`"));
        }
    }
}

/// Refuses a name that is taken or has no type to name. That type keeps its usual name.
fn type_names(declaration: &mut Declaration, errors: &mut Errors) {
    let mut types = vec![Generated::Signals, Generated::Emitter];
    if declaration.options.remote.is_some() {
        types.extend([Generated::Mirror, Generated::Requests]);
    }
    if !declaration.calls.is_empty() {
        types.extend([Generated::Calls, Generated::Caller]);
    }
    for (generated, name) in declaration.options.type_names.clone() {
        let is_same = |other: &syn::Ident| other.unraw() == name.unraw();
        let mut others = types.iter().filter(|other| **other != generated);
        let generics = &declaration.generics;
        let types_named = generics.type_params().map(|parameter| &parameter.ident);
        let mut parameters = types_named.chain(generics.const_params().map(|each| &each.ident));
        let taken_by = |what| format!("`{name}` is the name of {what}; choose another");
        let message = if !types.contains(&generated) {
            format!(
                "`{}` names a type that only `remote` generates; add that option, or remove this one",
                generated.option()
            )
        } else if is_same(&declaration.name) {
            taken_by("the struct")
        } else if parameters.any(is_same) {
            taken_by("a generic parameter")
        } else if others.any(|other| is_same(&declaration.type_name(*other))) {
            taken_by("another generated type")
        } else {
            continue;
        };
        errors.at(name, message);
        declaration.options.type_names.retain(|(each, _)| *each != generated);
    }
}
