//! Spans that point at the user's tokens, and still mark them as generated.
//!
//! Lints skip generated items, so the output needs no `#[allow]`, which a `forbid` would refuse.

use proc_macro2::Span;
use syn::Ident;

/// A generated span whose errors point at `span`.
pub fn generated_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The user's name, for an item that the macro defines.
pub fn generated_name(name: &Ident) -> Ident {
    let span = generated_at(name.span());
    // The span brings this crate's edition along, in which `gen` is a keyword.
    if name == "gen" {
        return Ident::new_raw("gen", span);
    }
    let mut name = name.clone();
    name.set_span(span);
    name
}
