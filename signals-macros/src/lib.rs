//! The macros of `signals-runtime`. Depend on that crate, which re-exports them.
//!
//! A declaration passes through `parse`, `validate`, `normalise` and `expand`, which never call each
//! other. The first two report errors and pass on what was right, so one mistake gives one error.

#![forbid(unsafe_code)]

mod errors;
mod expand;
mod model;
mod normalise;
mod parse;
mod pipeline;
mod syntax;
#[cfg(test)]
mod tests;
mod validate;

use proc_macro::TokenStream;

// The root package runs the code in these pages. Here it would need a second build of the runtime.
#[cfg_attr(not(doctest), doc = include_str!("reference.md"))]
#[proc_macro_attribute]
pub fn signals(list: TokenStream, item: TokenStream) -> TokenStream {
    pipeline::attribute(list.into(), item.into()).into()
}

#[cfg_attr(not(doctest), doc = include_str!("derive.md"))]
#[proc_macro_derive(Signals, attributes(signals))]
pub fn derive_signals(item: TokenStream) -> TokenStream {
    pipeline::derive(item.into()).into()
}

/// The work behind `signals_runtime::shape!`, which passes its crate's path first.
#[doc(hidden)]
#[proc_macro]
pub fn shape(input: TokenStream) -> TokenStream {
    pipeline::shape(input.into()).into()
}

/// Generates nothing, and lets a struct's fields have `#[serde]` attributes.
#[doc(hidden)]
#[proc_macro_derive(AllowSerde, attributes(serde))]
pub fn allow_serde(_: TokenStream) -> TokenStream {
    TokenStream::new()
}
