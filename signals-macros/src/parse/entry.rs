//! One entry: `#[attributes] visibility optional async call name(arguments) -> Reply`.

use proc_macro2::{TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, Ident, Token, Visibility, token};

use super::{attributes, commas, signature};
use crate::errors::Errors;
use crate::model::{Attributes, Entry, Signature};

/// What every kind of entry starts with.
pub struct Head {
    pub attributes: Attributes,
    pub visibility: Option<Visibility>,
    pub asyncness: Option<Token![async]>,
    pub is_call: bool,
    pub name: Ident,
}

pub fn head(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Head> {
    let (mut attributes, unknown) = attributes::sort(input.call(Attribute::parse_outer)?);
    for attribute in unknown {
        errors.at(attribute, "a signal takes doc comments, `#[cfg]`, `#[deprecated]` and `#[allow]`; remove this attribute");
    }
    let visibility =
        Some(input.parse()?).filter(|written| !matches!(written, Visibility::Inherited));
    attributes.is_optional = modifier(input, "optional")?.is_some();
    let asyncness = if starts_async(input) { input.parse()? } else { None };
    let is_call = modifier(input, "call")?.is_some();
    if let Some(word) = modifier(input, "optional")? {
        errors.at(word, "`optional` comes once, and first; write `optional call name(..)`");
    }
    Ok(Head { attributes, visibility, asyncness, is_call, name: name(input, errors)? })
}

/// Takes `word` if another word follows it. Anywhere else it is a name.
fn modifier(input: ParseStream<'_>, word: &str) -> syn::Result<Option<Ident>> {
    let is_next = input.cursor().ident().is_some_and(|(next, _)| next == word);
    (is_next && input.peek2(Ident::peek_any)).then(|| input.call(Ident::parse_any)).transpose()
}

/// Whether `async` comes next as a modifier, and not as a name.
pub fn starts_async(input: ParseStream<'_>) -> bool {
    input.peek(Token![async]) && input.peek2(Ident::peek_any)
}

/// Reads the rest of a signal. A malformed one is reported, and becomes a stub.
pub fn signal(head: Head, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Entry> {
    let Head { attributes, visibility, asyncness, name, .. } = head;
    // Tokens that a mistake leaves unread in a fork cause no second error.
    let ahead = input.fork();
    let signature = match signature_of(&name, &ahead) {
        Ok(signature) => {
            input.advance_to(&ahead);
            signature
        }
        Err(error) => Signature::stub(errors.as_type(error), likely_arity(input.parse()?)?),
    };
    Ok(Entry {
        attributes,
        visibility,
        is_async: asyncness.is_some(),
        name,
        signature,
        is_unsendable: false,
    })
}

/// How many arguments a malformed signature was meant to have.
fn likely_arity(signature: TokenStream) -> syn::Result<usize> {
    let arguments = signature.clone().into_iter().find_map(|token| match token {
        TokenTree::Group(group) => Some(group.stream()),
        _ => None,
    });
    let count = |input: ParseStream<'_>| {
        let mut count = 0;
        while !input.is_empty() {
            count += usize::from(!commas::next_item(input)?.is_empty());
        }
        Ok(count)
    };
    count.parse2(arguments.unwrap_or(signature))
}

fn signature_of(name: &Ident, input: ParseStream<'_>) -> syn::Result<Signature> {
    if input.peek(token::Paren) {
        signature::read(input)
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
        "pub" => "the visibility comes first; write `pub async name(..)`".to_owned(),
        "_" | "self" | "Self" | "super" | "crate" => {
            format!("`{keyword}` cannot name a signal; choose another name")
        }
        _ => format!("`{keyword}` is a keyword; write `r#{keyword}`, or choose another name"),
    };
    Err(Error::new(keyword.span(), advice))
}
