//! The first stage: from tokens to a [`Declaration`]. It reports what does not fit the grammar, and
//! keeps the rest.

mod attributes;
mod call;
mod commas;
mod computed;
mod entry;
mod fields;
mod list;
mod options;
mod signature;
mod states;

use proc_macro2::{Span, TokenStream};
pub use states::condition_of_a_mark;
use syn::parse::{ParseStream, Parser};
use syn::{DeriveInput, Error, Meta, Path, Token};

use crate::errors::Errors;
use crate::model::{Declaration, Signature, Storage};
use crate::syntax::attributes::{derives, ends_in};

/// Reads the item under the attribute.
pub fn item(tokens: TokenStream) -> syn::Result<DeriveInput> {
    let message = "`#[signals]` goes on a struct; move it to the one that emits";
    syn::parse2(tokens).map_err(|_| Error::new(Span::call_site(), message))
}

/// Whether the item has `#[derive(Signals)]`, which reads the lists in the attribute's place.
pub fn derives_signals(input: &DeriveInput) -> bool {
    derives(&input.attrs).any(|path| ends_in(&path, "Signals"))
}

/// Reads the list `first`, and every `#[signals]` on the item and its fields.
pub fn declaration(first: TokenStream, input: &DeriveInput, errors: &mut Errors) -> Declaration {
    let mut items = list::Items::default();
    items.read(first, errors);
    for attribute in input.attrs.iter().filter(|attribute| ends_in(attribute.path(), "signals")) {
        match &attribute.meta {
            Meta::Path(_) => {}
            Meta::List(list) => items.read(list.tokens.clone(), errors),
            Meta::NameValue(_) => {
                errors.at(attribute, "expected a list; write `#[signals(on_event(..))]`")
            }
        }
    }
    Declaration {
        name: input.ident.clone(),
        visibility: input.vis.clone(),
        generics: input.generics.clone(),
        docs: attributes::sort(input.attrs.clone()).0.docs,
        inherited: input.attrs.iter().filter_map(attributes::inherited).collect(),
        options: options::read(items.options, errors),
        storage: if items.needs_a_field { Storage::Missing } else { Storage::Unneeded },
        entries: items.entries,
        computed: items.computed,
        calls: items.calls,
        states: states::read(input, errors),
        fields: fields::read(input),
    }
}

/// Reads the input of `shape!`: `runtime::path; fn(..) -> Reply`.
pub fn shape(input: TokenStream) -> syn::Result<(Path, Signature)> {
    let parser = |input: ParseStream<'_>| {
        let runtime = input.call(Path::parse_mod_style)?;
        input.parse::<Token![;]>()?;
        if input.parse::<Option<Token![fn]>>()?.is_none() || !input.peek(syn::token::Paren) {
            return Err(input.error(
                "expected a listener's type; write it like `shape!(fn(&mut Canvas, &u32))`",
            ));
        }
        Ok((runtime, signature::read(input)?))
    };
    parser.parse2(input)
}
