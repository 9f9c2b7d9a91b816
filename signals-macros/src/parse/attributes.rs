//! Which of the user's attributes go on which generated items.

use syn::{Attribute, Ident, Meta, parse_quote};

use crate::model::Attributes;
use crate::syntax::attributes::is_doc_hidden;

/// Sorts the attributes of an entry or a state, and also returns those that it does not know.
pub fn sort(attributes: Vec<Attribute>) -> (Attributes, Vec<Attribute>) {
    let mut sorted = Attributes::default();
    let mut unknown = Vec::new();
    for attribute in attributes {
        let place = match attribute.path().get_ident().map(Ident::to_string).as_deref() {
            Some("doc") if attribute.meta.require_name_value().is_ok() => &mut sorted.docs,
            Some("cfg") => &mut sorted.cfgs,
            Some("allow") => &mut sorted.allows,
            Some("doc" | "deprecated" | "cfg_attr") => &mut sorted.accessor,
            _ => &mut unknown,
        };
        place.push(attribute);
    }
    (sorted, unknown)
}

/// What an attribute of the struct becomes on the generated items, if anything.
pub fn inherited(attribute: &Attribute) -> Option<Attribute> {
    if attribute.path().is_ident("deprecated") {
        return Some(parse_quote!(#[allow(deprecated)]));
    }
    if let Meta::List(syn::MetaList { path, tokens, .. }) = &attribute.meta
        && path.is_ident("expect")
    {
        return Some(parse_quote!(#[allow(#tokens)]));
    }
    (is_doc_hidden(attribute) || attribute.path().is_ident("allow")).then(|| attribute.clone())
}
