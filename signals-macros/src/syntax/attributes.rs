//! Recognising the attributes of the language.

use proc_macro2::TokenTree;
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
