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

#[doc = include_str!("reference.md")]
#[proc_macro_attribute]
pub fn signals(list: TokenStream, item: TokenStream) -> TokenStream {
    pipeline::attribute(list.into(), item.into()).into()
}

/// Does what [`macro@signals`] does, but adds no field and works in any order with other derives.
///
/// Write the list as `#[signals(..)]` under the derive, and give the struct one field of the
/// generated type, under any name or in a tuple position. That type has all the struct's
/// generic parameters. The entries and options are those of the attribute.
///
/// ```
/// use signals_runtime::Signals;
///
/// #[derive(Default, Signals)]
/// #[signals(on_pushed(T))]
/// pub struct Stack<T>(Vec<T>, StackSignals<T>);
/// ```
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
