//! The option `remote`: the struct's side of a link, and its mirror.

mod carried;
mod export;
mod mirror;
mod requests;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Generics, Ident, Path};

use super::Context;
use crate::errors::Errors;
use carried::Carried;

pub(super) fn expand(context: &Context<'_>, bridge: &Path, errors: &mut Errors) -> TokenStream {
    let carried = carried::all(context, errors);
    let generics = carried::with_bounds(&context.declaration.generics, &carried, bridge);
    let remote = Remote { context, bridge, carried, generics };
    [export::expand(&remote), mirror::expand(&remote), requests::expand(&remote)]
        .into_iter()
        .collect()
}

/// What every part of this option's expansion needs.
struct Remote<'a> {
    context: &'a Context<'a>,
    bridge: &'a Path,
    carried: Vec<Carried<'a>>,
    /// The struct's generics, with the bounds that let its signals travel.
    generics: Generics,
}

impl Remote<'_> {
    /// The head of an impl that holds where the signals can travel. `of_trait` ends in `for`.
    fn impl_head(&self, of_trait: TokenStream, name: &Ident) -> TokenStream {
        let (parameters, arguments, where_clause) = self.generics.split_for_impl();
        let inherited = &self.context.declaration.inherited;
        quote!(#(#inherited)* impl #parameters #of_trait #name #arguments #where_clause)
    }
}
