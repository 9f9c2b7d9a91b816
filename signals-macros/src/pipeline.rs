//! Runs the stages in order, for the attribute, the derive and `shape!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::errors::Errors;
use crate::{expand, normalise, parse, validate};

pub fn attribute(list: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Some(input) = errors.check(parse::item(item.clone())) else {
        return quote!(#errors #item);
    };
    if parse::derives_signals(&input) {
        return expand::item::with_list(input, &list);
    }

    let mut declaration = parse::declaration(list, &input, &mut errors);
    validate::attribute(&mut declaration, &input, &mut errors);
    normalise::declaration(&mut declaration);
    let (item, generated) =
        (expand::item::rewritten(input, &declaration), expand::all(&declaration));
    quote!(#errors #item #generated)
}

pub fn derive(item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Some(input) = errors.check(syn::parse2(item)) else { return errors.into_token_stream() };

    let mut declaration = parse::declaration(TokenStream::new(), &input, &mut errors);
    validate::derive(&mut declaration, &input, &mut errors);
    normalise::declaration(&mut declaration);
    let generated = expand::all(&declaration);
    quote!(#errors #generated)
}

pub fn shape(input: TokenStream) -> TokenStream {
    let shape = parse::shape(input).and_then(|(runtime, signature)| {
        validate::listener(&signature)?;
        Ok(expand::shape(&runtime, &signature))
    });
    shape.unwrap_or_else(syn::Error::into_compile_error)
}
