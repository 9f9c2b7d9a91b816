//! From tokens to a [`Declaration`], keeping all that parses.

mod entry;
mod list;
mod options;
mod states;
mod type_text;

use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Data, DeriveInput, Field, Meta, Path, Token, parse_quote};

use crate::errors::Errors;
use crate::model::{Declaration, Signature, Storage, hides};

/// Reads `first` and every `#[signals]` on the item. Its storage is `Missing` if it needs any.
pub fn declaration(first: TokenStream, input: &DeriveInput, errors: &mut Errors) -> Declaration {
    let mut items = list::Items::default();
    items.read(first, errors);
    for attribute in input.attrs.iter().filter(|attribute| is_ours(attribute)) {
        match &attribute.meta {
            Meta::Path(_) => {}
            Meta::List(list) => items.read(list.tokens.clone(), errors),
            Meta::NameValue(_) => {
                errors.at(attribute, "expected a list; write `#[signals(on_event(..))]`")
            }
        }
    }
    let options = options::read(&items.options, errors);
    Declaration {
        name: input.ident.clone(),
        visibility: input.vis.clone(),
        generics: input.generics.clone(),
        inherited: input.attrs.iter().filter_map(inherit).collect(),
        storage: if items.names_a_signal { Storage::Missing } else { Storage::Unneeded },
        entries: items.entries,
        states: states::read(input, &options, errors),
        options,
    }
}

/// Reads `runtime::path; fn(..) -> Reply`.
pub fn shape(input: TokenStream) -> syn::Result<(Path, Signature)> {
    let parser = |input: ParseStream<'_>| {
        let runtime = input.call(Path::parse_mod_style)?;
        input.parse::<Token![;]>()?;
        if input.parse::<Option<Token![fn]>>()?.is_none() || !input.peek(syn::token::Paren) {
            return Err(input.error(
                "expected a listener's type; write it like `shape!(fn(&mut Canvas, &u32))`",
            ));
        }
        Ok((runtime, entry::signature(input)?))
    };
    parser.parse2(input)
}

/// Removes the attributes that [`declaration`] has read.
pub fn strip_lists(input: &mut DeriveInput) {
    input.attrs.retain(|attribute| !is_ours(attribute));
    let fields: Vec<&mut Field> = match &mut input.data {
        Data::Struct(data) => data.fields.iter_mut().collect(),
        Data::Enum(data) => {
            data.variants.iter_mut().flat_map(|variant| &mut variant.fields).collect()
        }
        Data::Union(data) => data.fields.named.iter_mut().collect(),
    };
    for field in fields {
        field.attrs.retain(|attribute| !attribute.path().is_ident("signals"));
    }
}

fn is_ours(attribute: &Attribute) -> bool {
    attribute.path().segments.last().is_some_and(|last| last.ident == "signals")
}

fn inherit(attribute: &Attribute) -> Option<Attribute> {
    if attribute.path().is_ident("deprecated") {
        return Some(parse_quote!(#[allow(deprecated)]));
    }
    if let Meta::List(syn::MetaList { path, tokens, .. }) = &attribute.meta
        && path.is_ident("expect")
    {
        return Some(parse_quote!(#[allow(#tokens)]));
    }
    (hides(attribute) || attribute.path().is_ident("allow")).then(|| attribute.clone())
}
