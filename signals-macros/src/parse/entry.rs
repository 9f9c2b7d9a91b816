//! One entry: `#[attributes] visibility name(arguments) -> Reply`.

use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Attribute, Error, Ident, ReturnType, Token, Type, Visibility, token};

use super::type_text::type_text;
use crate::errors::Errors;
use crate::model::{Argument, Attributes, Entry, Reply, Signature, last_segment, ungrouped};

pub fn entry(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Entry> {
    let (attributes, unknown) = sort_attributes(input.call(Attribute::parse_outer)?);
    for attribute in unknown {
        errors.at(attribute, "a signal takes doc comments, `#[cfg]`, `#[deprecated]` and `#[allow]`; remove this attribute");
    }
    let visibility =
        Some(input.parse()?).filter(|written| !matches!(written, Visibility::Inherited));
    let name = name(input)?;

    if input.peek(Token![<]) {
        return Err(input.error("a signal cannot have generic parameters; put them on the struct, and write `'_` for a lifetime"));
    }
    let signature = if input.peek(token::Paren) {
        signature(input)?
    } else if input.is_empty() {
        errors.at(
            &name,
            format!("a signal needs parentheses, even without arguments: write `{name}()`"),
        );
        Signature { arguments: Vec::new(), reply: Reply::None }
    } else {
        return Err(input
            .error(format!("a signal's arguments go in parentheses: write `{name}(Type, ..)`")));
    };
    Ok(Entry { attributes, visibility, name, signature })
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

fn name(input: ParseStream<'_>) -> syn::Result<Ident> {
    if input.peek(Ident) {
        return input.parse();
    }
    let expected =
        input.error("expected a signal such as `on_pressed(u32)`, or an option such as `sync`");
    let keyword = input.call(Ident::parse_any).map_err(|_| expected)?;
    let advice = match keyword.to_string().as_str() {
        "fn" if input.peek(Ident) => "a signal is written without `fn`; remove it".to_owned(),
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
    let arguments = content.parse_terminated(argument, Token![,])?;
    let reply = match input.parse()? {
        ReturnType::Type(_, ty) => reply(*ty),
        ReturnType::Default => Reply::None,
    };
    Ok(Signature { arguments: arguments.into_iter().collect(), reply })
}

fn argument(input: ParseStream<'_>) -> syn::Result<Argument> {
    let mut name = None;
    if (input.peek(Ident) || input.peek(Token![_]))
        && input.peek2(Token![:])
        && !input.peek2(Token![::])
    {
        name = Some(input.call(Ident::parse_any)?).filter(|name| name != "_");
        input.parse::<Token![:]>()?;
    }
    let expected = input.error("expected an argument's type, such as `u32` or `name: &str`");
    let starts_like_a_value = input.peek(syn::Lit) || input.is_empty();
    let ty = input.parse().map_err(|error| if starts_like_a_value { expected } else { error })?;
    Ok(Argument { name, text: type_text(&ty), ty })
}

fn reply(ty: Type) -> Reply {
    if matches!(ungrouped(&ty), Type::Tuple(tuple) if tuple.elems.is_empty()) {
        Reply::None
    } else if last_segment(&ty).is_some_and(|last| last.ident == "ControlFlow") {
        Reply::Flow(ty)
    } else {
        Reply::Each(ty)
    }
}
