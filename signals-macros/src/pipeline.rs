//! Runs the stages in order, for the attribute, the derive and `shape!`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use crate::errors::Errors;
use crate::{expand, normalise, parse, validate};

pub fn attribute(list: TokenStream, item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    let Some(mut input) = errors.check(parse::item(item.clone())) else {
        return quote!(#errors #item);
    };
    if parse::derives_signals(&input) {
        normalise::item(&mut input);
        return expand::item::with_list(input, &list);
    }

    let mut declaration = parse::declaration(list.clone(), &input, &mut errors);
    if let Some(condition) = parse::condition_of_a_mark(&input) {
        // Only the compiler knows which outcome holds. It calls the attribute again on that one,
        // and that call reports the errors.
        normalise::item(&mut input);
        let outcomes = [true, false].map(|holds| normalise::assuming(&input, &condition, holds));
        return expand::item::either(&condition, outcomes, &list, &declaration.options.runtime);
    }
    validate::attribute(&mut declaration, &input, &mut errors);
    normalise::item(&mut input);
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
    let shape = parse::shape(input).and_then(|(runtime, mut signature)| {
        validate::listener(&signature)?;
        normalise::signature(&mut signature);
        Ok(expand::shape(&runtime, &signature))
    });
    shape.unwrap_or_else(syn::Error::into_compile_error)
}
