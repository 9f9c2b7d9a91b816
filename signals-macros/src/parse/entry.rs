//! One entry: `#[attributes] visibility name(arguments) -> Reply`.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Attribute, Error, Ident, Token, Type, Visibility, token};

use super::list::split_at_commas;
use super::type_text::type_text;
use crate::errors::Errors;
use crate::model::{Argument, Attributes, Entry, Reply, Signature, is_unit, last_segment};

pub fn entry(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Entry> {
    let (attributes, unknown) = sort_attributes(input.call(Attribute::parse_outer)?);
    for attribute in unknown {
        errors.at(attribute, "a signal takes doc comments, `#[cfg]`, `#[deprecated]` and `#[allow]`; remove this attribute");
    }
    let visibility =
        Some(input.parse()?).filter(|written| !matches!(written, Visibility::Inherited));
    let name = name(input, errors)?;

    // Read on a copy, where tokens that a mistake leaves unread do no harm.
    let ahead = input.fork();
    let signature = match signature_of(&name, &ahead) {
        Ok(signature) => {
            input.advance_to(&ahead);
            signature
        }
        Err(error) => Signature::stub(errors.as_type(error), likely_arity(input.parse()?)),
    };
    Ok(Entry { attributes, visibility, name, signature })
}

/// How many arguments a malformed signature was meant to have.
fn likely_arity(signature: TokenStream) -> usize {
    let arguments = signature.clone().into_iter().find_map(|token| match token {
        TokenTree::Group(group) => Some(group.stream()),
        _ => None,
    });
    split_at_commas(arguments.unwrap_or(signature), true).len()
}

fn signature_of(name: &Ident, input: ParseStream<'_>) -> syn::Result<Signature> {
    if input.peek(token::Paren) {
        signature(input)
    } else if input.is_empty() {
        let message =
            format!("a signal needs parentheses, even without arguments; write `{name}()`");
        Err(Error::new(name.span(), message))
    } else if input.peek(Token![<]) {
        Err(input.error("a signal cannot have generic parameters; put them on the struct, and write `'_` for a lifetime"))
    } else {
        Err(input
            .error(format!("a signal's arguments go in parentheses; write `{name}(Type, ..)`")))
    }
}

/// Returns the attributes by where they go, and those that go nowhere.
pub fn sort_attributes(attributes: Vec<Attribute>) -> (Attributes, Vec<Attribute>) {
    let mut sorted = Attributes::default();
    let mut unknown = Vec::new();
    for attribute in attributes {
        let place = match attribute.path().get_ident().map(Ident::to_string).as_deref() {
            Some("doc") if attribute.meta.require_name_value().is_ok() => &mut sorted.docs,
            Some("cfg") => &mut sorted.cfgs,
            Some("allow") => &mut sorted.allows,
            Some("doc" | "deprecated" | "cfg_attr") => &mut sorted.accessor,
            _ => &mut unknown,
        };
        place.push(attribute);
    }
    (sorted, unknown)
}

fn name(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Ident> {
    if input.peek(Ident) {
        return input.parse();
    }
    let expected =
        input.error("expected a signal such as `on_pressed(u32)`, or an option such as `sync`");
    let keyword = input.call(Ident::parse_any).map_err(|_| expected)?;
    let advice = match keyword.to_string().as_str() {
        "fn" if input.peek(Ident) => {
            errors.at(keyword, "a signal is written without `fn`; remove it");
            return input.parse();
        }
        "_" | "self" | "Self" | "super" | "crate" => {
            format!("`{keyword}` cannot name a signal; choose another name")
        }
        _ => format!("`{keyword}` is a keyword; write `r#{keyword}`, or choose another name"),
    };
    Err(Error::new(keyword.span(), advice))
}

/// Reads `(arguments) -> Reply`.
pub fn signature(input: ParseStream<'_>) -> syn::Result<Signature> {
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

/// Reads a type. Where the tokens run out, the error points at `before`, as syn's cannot.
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
