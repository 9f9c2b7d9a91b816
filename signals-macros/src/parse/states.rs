//! The `#[signals(state)]` fields, read with darling.

use darling::FromField;
use darling::util::Flag;
use proc_macro2::TokenStream;
use syn::{Attribute, Data, DeriveInput, Field, GenericArgument, PathArguments, Type};

use super::attributes;
use crate::errors::Errors;
use crate::model::{Argument, Attributes, StateField};
use crate::syntax::attributes::cfg_attr;
use crate::syntax::type_text::type_text;
use crate::syntax::types::last_segment;

#[derive(FromField)]
#[darling(attributes(signals), forward_attrs(doc, cfg, deprecated))]
struct Marked {
    attrs: Vec<Attribute>,
    state: Flag,
    latest: Flag,
    optional: Flag,
}

pub fn read(input: &DeriveInput, errors: &mut Errors) -> Vec<StateField> {
    let Data::Struct(data) = &input.data else { return Vec::new() };
    data.fields.iter().filter_map(|field| state(field, errors)).collect()
}

/// The condition of the first `cfg_attr` that puts a `#[signals]` on a field.
pub fn condition_of_a_mark(input: &DeriveInput) -> Option<TokenStream> {
    let Data::Struct(data) = &input.data else { return None };
    let mut conditionals = data.fields.iter().flat_map(|field| &field.attrs).filter_map(cfg_attr);
    conditionals.find(|(_, inner)| inner.iter().any(may_mark)).map(|(condition, _)| condition)
}

fn may_mark(attribute: &Attribute) -> bool {
    attribute.path().is_ident("signals")
        || cfg_attr(attribute).is_some_and(|(_, inner)| inner.iter().any(may_mark))
}

fn state(field: &Field, errors: &mut Errors) -> Option<StateField> {
    let mark = field.attrs.iter().find(|attribute| attribute.path().is_ident("signals"))?;
    let advice = "a field takes only `#[signals(state)]`; signals and options go on the struct";
    let marked = match Marked::from_field(field) {
        Ok(marked) if marked.state.is_present() => marked,
        Ok(_) => {
            errors.at(mark, advice);
            return None;
        }
        Err(cause) => {
            errors.with_cause(mark, advice, cause);
            return None;
        }
    };
    let Some(name) = field.ident.clone() else {
        errors.at(
            mark,
            "a state's accessor is named after its field; use a struct with named fields",
        );
        return None;
    };
    let ty = value_type(&field.ty).cloned().unwrap_or_else(|| {
        let text = type_text(&field.ty);
        let message = format!(
            "a state field's type is spelled `State<T>`, without an alias; for a value of this type, write `State<{text}>`"
        );
        errors.as_type(syn::Error::new_spanned(&field.ty, message))
    });
    Some(StateField {
        attributes: Attributes {
            is_optional: marked.optional.is_present(),
            ..attributes::sort(marked.attrs).0
        },
        visibility: field.vis.clone(),
        name,
        field_type: field.ty.clone(),
        is_list: last_segment(&field.ty)
            .is_some_and(|last| last.ident.to_string().ends_with("StateVec")),
        value: Argument { name: None, text: type_text(&ty), ty },
        latest: marked.latest.is_present().then(|| marked.latest.span()),
        is_unsendable: false,
    })
}

/// The `T` of `State<T>` or `StateVec<T>`. The name may differ, as with `use sync::State as SyncState`.
fn value_type(ty: &Type) -> Option<&Type> {
    let last = last_segment(ty).filter(|last| last.ident.to_string().contains("State"))?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    match arguments.args.first() {
        Some(GenericArgument::Type(value)) if arguments.args.len() == 1 => Some(value),
        _ => None,
    }
}
