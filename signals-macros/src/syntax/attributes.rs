//! Recognising the attributes of the language.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Ident, Path, Token};

pub fn is_doc_hidden(attribute: &Attribute) -> bool {
    attribute.path().is_ident("doc")
        && attribute.parse_args::<Ident>().is_ok_and(|word| word == "hidden")
}

/// The word `packed`, if this is a `#[repr]` that has it.
pub fn packed(attribute: &Attribute) -> Option<TokenTree> {
    let list = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("repr"))?;
    let mut hints = list.tokens.clone().into_iter();
    hints.find(|token| matches!(token, TokenTree::Ident(hint) if hint == "packed"))
}

/// An item's derives. The compiler resolves a `cfg_attr` on the item before it calls the macro.
pub fn derives(attributes: &[Attribute]) -> impl Iterator<Item = Path> {
    let lists = attributes.iter().filter(|attribute| ends_in(attribute.path(), "derive"));
    lists
        .filter_map(|list| {
            list.parse_args_with(Punctuated::<Path, Token![,]>::parse_terminated).ok()
        })
        .flatten()
}

/// Whether `name` is the last segment of the path.
pub fn ends_in(path: &Path, name: &str) -> bool {
    path.segments.last().is_some_and(|last| last.ident == name)
}

/// The condition of a `#[cfg_attr(condition, a, b)]`, and the attributes `#[a]` and `#[b]`.
pub fn cfg_attr(attribute: &Attribute) -> Option<(TokenStream, Vec<Attribute>)> {
    let list = attribute.meta.require_list().ok().filter(|list| list.path.is_ident("cfg_attr"))?;
    let tokens: Vec<TokenTree> = list.tokens.clone().into_iter().collect();
    let is_comma =
        |token: &TokenTree| matches!(token, TokenTree::Punct(punct) if punct.as_char() == ',');
    let mut parts = tokens.split(is_comma).filter(|part| !part.is_empty());
    let condition = parts.next()?.iter().cloned().collect();
    let attributes = parts.map(|part| quote!(#[#(#part)*])).collect();
    Some((condition, Attribute::parse_outer.parse2(attributes).ok()?))
}
