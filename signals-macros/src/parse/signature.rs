//! A signal's `(arguments) -> Reply`.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Ident, Token, Type};

use crate::model::{Argument, Reply, Signature};
use crate::syntax::type_text::type_text;
use crate::syntax::types::{is_unit, last_segment};

pub fn read(input: ParseStream<'_>) -> syn::Result<Signature> {
    let content;
    syn::parenthesized!(content in input);
    let mut arguments = Vec::new();
    while !content.is_empty() {
        arguments.push(argument(&content)?);
        if content.parse::<Option<Token![,]>>()?.is_none() && !content.is_empty() {
            return Err(content.error("expected `,`; arguments are written like `u32, name: &str`"));
        }
    }
    let reply = match input.parse::<Option<Token![->]>>()? {
        Some(arrow) => reply(ty(input, arrow, "the reply's type, such as `-> bool`")?),
        None => Reply::None,
    };
    Ok(Signature { arguments, reply })
}

fn argument(input: ParseStream<'_>) -> syn::Result<Argument> {
    let first = input.cursor().token_tree().map(|(token, _)| token);
    let mut name = None;
    if (input.peek(Ident) || input.peek(Token![_]))
        && input.peek2(Token![:])
        && !input.peek2(Token![::])
    {
        name = Some(input.call(Ident::parse_any)?).filter(|name| name != "_");
        input.parse::<Token![:]>()?;
    }
    let ty = ty(input, first, "an argument's type, such as `u32` or `name: &str`")?;
    Ok(Argument { name, text: type_text(&ty), ty })
}

/// Reads a type. If there are no tokens left to point at, the error points at `before`.
fn ty(input: ParseStream<'_>, before: impl ToTokens, expected: &str) -> syn::Result<Type> {
    if input.is_empty() {
        return Err(Error::new_spanned(before, format!("this must be followed by {expected}")));
    }
    let start = input.fork();
    input.parse().map_err(|error| {
        if input.is_empty() {
            let rest = start.parse::<TokenStream>().unwrap_or_default();
            Error::new_spanned(rest, "this type is not complete; finish it, and close each `<`")
        } else {
            Error::new(error.span(), format!("expected {expected}"))
        }
    })
}

fn reply(ty: Type) -> Reply {
    // A `ControlFlow` without arguments is another type, such as an event loop's.
    let is_flow =
        |last: &syn::PathSegment| last.ident == "ControlFlow" && !last.arguments.is_none();
    if is_unit(&ty) {
        Reply::None
    } else if last_segment(&ty).is_some_and(is_flow) {
        Reply::Flow(ty)
    } else {
        Reply::Each(ty)
    }
}
