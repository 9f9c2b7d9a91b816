//! Gathering errors without stopping.

use std::fmt::Display;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::Attribute;

/// The errors of one expansion, which are emitted beside whatever could be generated.
#[derive(Default)]
pub struct Errors(TokenStream);

impl Errors {
    /// Notes an error that points at these tokens of the user's.
    pub fn at(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(tokens, message));
    }

    /// Notes an error that holds only where these `#[cfg]`s do.
    pub fn under(&mut self, cfgs: &[Attribute], tokens: impl ToTokens, message: impl Display) {
        self.0.extend(quote!(#(#cfgs)*));
        self.at(tokens, message);
    }

    /// Notes what to write, and under it what is wrong. The error points where its cause does.
    pub fn with_cause(&mut self, advice: impl Display, cause: syn::Error) {
        self.push(syn::Error::new(cause.span(), format!("{advice}\n{cause}")));
    }

    pub fn push(&mut self, error: impl Into<syn::Error>) {
        self.0.extend(error.into().into_compile_error());
    }

    /// Notes the error, and gives a type that stands for it.
    ///
    /// The compiler shows equal errors once, and says nothing more about code that uses this type.
    pub fn as_type(&mut self, error: syn::Error) -> syn::Type {
        // A failed macro in a type's place counts as `()`, and would cause mismatches. As an array's
        // length, it makes the whole type an error.
        let length = error.clone().into_iter().take(1).map(syn::Error::into_compile_error);
        self.push(error);
        syn::parse_quote!([(); #(#length)*])
    }

    /// Gives the value, or notes the error.
    pub fn check<T>(&mut self, result: Result<T, impl Into<syn::Error>>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }
}

impl ToTokens for Errors {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}
