//! The option `remote`.

use proc_macro2::TokenStream;

use super::Context;
use crate::errors::Errors;

pub(super) fn expand(context: &Context<'_>, errors: &mut Errors) -> TokenStream {
    let span = context.declaration.options.remote.span();
    errors.push(syn::Error::new(span, "the option `remote` is not available yet"));
    TokenStream::new()
}
