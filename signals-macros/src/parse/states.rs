//! The `#[signals(state)]` fields.

use proc_macro2::{Span, TokenStream};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{
    Attribute, Data, DeriveInput, Error, Field, GenericArgument, Ident, Meta, PathArguments, Token,
    Type,
};

use super::attributes;
use crate::errors::Errors;
use crate::model::{Argument, Attributes, StateField};
use crate::syntax::attributes::cfg_attr;
use crate::syntax::type_text::type_text;
use crate::syntax::types::last_segment;

/// Where each word of a field's `#[signals(..)]` attributes is, if it is given.
#[derive(Default)]
struct Marks {
    state: Option<Span>,
    latest: Option<Span>,
    optional: Option<Span>,
}

impl Marks {
    fn of(field: &Field) -> syn::Result<Self> {
        let mut marks = Self::default();
        for attribute in &field.attrs {
            if attribute.path().is_ident("signals") && !matches!(attribute.meta, Meta::Path(_)) {
                attribute.parse_args_with(|input: ParseStream<'_>| marks.read(input))?;
            }
        }
        Ok(marks)
    }

    fn read(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        while !input.is_empty() {
            let word = input.call(Ident::parse_any)?;
            let mark = match word.unraw().to_string().as_str() {
                "state" => &mut self.state,
                "latest" => &mut self.latest,
                "optional" => &mut self.optional,
                other => return Err(Error::new(word.span(), unknown_word(other))),
            };
            if mark.replace(word.span()).is_some() {
                return Err(Error::new(word.span(), format!("`{word}` is given twice")));
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(())
    }
}

fn unknown_word(word: &str) -> String {
    let known = ["state", "latest", "optional"];
    match known.iter().find(|known| strsim::damerau_levenshtein(word, known) <= 2) {
        Some(meant) => format!("unknown word `{word}`; did you mean `{meant}`?"),
        None => format!("unknown word `{word}`; only `latest` and `optional` go beside `state`"),
    }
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
    let marks = match Marks::of(field) {
        Ok(marks) if marks.state.is_some() => marks,
        Ok(_) => {
            errors.at(mark, advice);
            return None;
        }
        Err(cause) => {
            errors.with_cause(advice, cause);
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
        errors.as_type(Error::new_spanned(&field.ty, message))
    });
    let forwarded = field.attrs.iter().filter(|attribute| {
        ["doc", "cfg", "deprecated"].iter().any(|name| attribute.path().is_ident(name))
    });
    Some(StateField {
        attributes: Attributes {
            is_optional: marks.optional.is_some(),
            ..attributes::sort(forwarded.cloned().collect()).0
        },
        visibility: field.vis.clone(),
        name,
        field_type: field.ty.clone(),
        is_list: last_segment(&field.ty)
            .is_some_and(|last| last.ident.to_string().ends_with("StateVec")),
        value: Argument { name: None, text: type_text(&ty), ty },
        latest: marks.latest,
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
