//! The field that holds a struct's emitters.

use proc_macro2::Span;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Field, Fields, Ident, Visibility};

use crate::errors::Errors;
use crate::model::{Declaration, Generated, Options, Storage};
use crate::syntax::attributes::packed;
use crate::syntax::spans::generated_name;
use crate::syntax::types::last_segment;
use crate::syntax::visibility::covers;

/// Names the field that the attribute is to add, unless the user has written it.
pub fn under_attribute(
    declaration: &Declaration,
    input: &DeriveInput,
    errors: &mut Errors,
) -> Storage {
    if matches!(declaration.storage, Storage::Unneeded) {
        return Storage::Unneeded;
    }
    let Data::Struct(data) = &input.data else { return Storage::Missing };
    let name = declaration
        .options
        .field
        .as_ref()
        .map_or_else(|| Ident::new("signals", Span::call_site()), generated_name);
    let signals = declaration.type_name(Generated::Signals);
    let is_named =
        |field: &&Field| field.ident.as_ref().is_some_and(|own| own.unraw() == name.unraw());
    match (&data.fields, data.fields.iter().find(is_named)) {
        (Fields::Named(_), None) => return Storage::Added(name),
        (Fields::Named(_), Some(own)) if has_type(own, &signals) => {
            check_visibility(&own.vis, &declaration.options, errors);
            return Storage::Written(own.ident.clone().unwrap_or(name).into());
        }
        (Fields::Named(_), Some(taken)) => errors.at(&taken.ident, format!(
            "`#[signals]` keeps its emitters in a field `{name}`, and this one is not a `{signals}`; give it that type, rename it, or add the option `field = \"another_name\"`"
        )),
        (Fields::Unnamed(fields), _) => errors.at(fields, format!(
            "`#[signals]` cannot add a field to a tuple struct; name the fields, or use `#[derive(Signals)]` and add a `{signals}` yourself"
        )),
        (Fields::Unit, _) => errors.at(&input.ident, format!(
            "`#[signals]` cannot add a field to a unit struct; write `struct {} {{}}`", input.ident
        )),
    }
    Storage::Missing
}

/// Finds the field that a user of the derive has written.
pub fn under_derive(
    declaration: &Declaration,
    input: &DeriveInput,
    errors: &mut Errors,
) -> Storage {
    if let Some(name) = &declaration.options.field {
        errors.at(
            name,
            "the derive adds no field, and finds yours by its type; remove the option `field`",
        );
    }
    let Data::Struct(data) = &input.data else { return Storage::Missing };
    let signals = declaration.type_name(Generated::Signals);
    let fields = data.fields.iter().zip(data.fields.members());
    let mut found = fields.filter(|(field, _)| has_type(field, &signals));
    match (found.next(), found.next()) {
        (None, _) if matches!(declaration.storage, Storage::Unneeded) => Storage::Unneeded,
        (None, _) => {
            let generics = input.generics.split_for_impl().1.to_token_stream().to_string();
            let generics = generics.replace(' ', "").replace(',', ", ");
            errors.at(&input.ident, format!("`#[derive(Signals)]` needs a field for the emitters; add `signals: {signals}{generics}`"));
            Storage::Missing
        }
        (Some((field, member)), second) => {
            if let Some((second, _)) = second {
                errors.at(
                    &second.ty,
                    format!("only one field can be the `{signals}`; remove this one"),
                );
            }
            check_visibility(&field.vis, &declaration.options, errors);
            let is_packed = input.attrs.iter().any(|attribute| packed(attribute).is_some());
            if is_packed { Storage::Missing } else { Storage::Written(member) }
        }
    }
}

fn has_type(field: &Field, name: &Ident) -> bool {
    last_segment(&field.ty).is_some_and(|last| last.ident.unraw() == name.unraw())
}

/// Checks that only the owner reaches a field that can emit.
pub fn check_visibility(field: &Visibility, options: &Options, errors: &mut Errors) {
    if !covers(&options.owner, field) {
        errors.at(field, "whoever sees this field can emit, so it may be no more visible than the owner; make it private, or give the option `owner` the same visibility (at most `\"pub(crate)\"`)");
    }
}
