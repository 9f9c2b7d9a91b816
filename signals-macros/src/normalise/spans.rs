//! Making the user's tokens count as the macro's, where they start or name a generated item.
//!
//! Lints skip such items, so the output needs no `#[allow]`, which a user's `forbid` would refuse.

use proc_macro2::Span;
use syn::{Ident, LifetimeParam, Visibility};

use crate::model::Declaration;

/// A span that points at the user's token and still counts as the macro's.
pub fn ours(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The user's name, for an item that the macro defines.
pub fn our_name(name: &Ident) -> Ident {
    let span = ours(name.span());
    // The span brings this crate's edition along, in which `gen` is a keyword.
    if name == "gen" {
        return Ident::new_raw("gen", span);
    }
    let mut name = name.clone();
    name.set_span(span);
    name
}

/// Every generated `impl` declares these again.
pub fn adopt_lifetimes(declaration: &mut Declaration) {
    for LifetimeParam { lifetime, .. } in declaration.generics.lifetimes_mut() {
        lifetime.set_span(ours(lifetime.span()));
    }
}

/// An item belongs to whoever wrote its first token, and that is its `pub`.
pub fn adopt_visibilities(declaration: &mut Declaration) {
    let entries = declaration.entries.iter_mut().filter_map(|entry| entry.visibility.as_mut());
    for visibility in entries.chain([&mut declaration.visibility, &mut declaration.options.owner]) {
        match visibility {
            Visibility::Public(token) => token.span = Span::call_site(),
            Visibility::Restricted(restricted) => {
                restricted.pub_token.span = Span::call_site();
                restricted.paren_token = syn::token::Paren::default();
            }
            Visibility::Inherited => {}
        }
    }
}
