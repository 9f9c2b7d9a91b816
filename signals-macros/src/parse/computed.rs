//! A computed entry, after its name: `: Type = |inputs| body`.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Error, Expr, ExprClosure, Ident, Pat, Token, Type};

use super::commas::starts_a_function;
use super::entry::Head;
use crate::errors::Errors;
use crate::model::{Argument, Computed, Function};
use crate::syntax::type_text::type_text;

/// Whether the rest of an entry is meant to be a computed one's.
pub fn is_next(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    if ahead.parse::<Token![:]>().is_err() {
        return starts_a_function(input);
    }
    let is_typed = |ahead: ParseStream<'_>| ahead.parse::<Type>().is_ok() && ahead.peek(Token![=]);
    is_typed(&ahead.fork()) || before_function(&ahead).is_ok_and(|_| !ahead.is_empty())
}

/// Reads the rest of the entry. A malformed type or function is reported, and becomes a stub.
pub fn read(head: Head, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Computed> {
    let Head { attributes, visibility, name, .. } = head;
    input.parse::<Option<Token![:]>>()?;
    let ty = ty(&name, input).unwrap_or_else(|error| errors.as_type(error));
    input.parse::<Token![=]>()?;

    let ahead = input.fork();
    let function = errors.check(closure(&name, &ahead).and_then(function));
    if function.is_some() {
        input.advance_to(&ahead);
    } else {
        input.parse::<TokenStream>()?;
    }
    let value = Argument { name: None, text: type_text(&ty), ty };
    Ok(Computed { attributes, visibility, name, value, function, is_unsendable: false })
}

/// Takes all that stands before the `=`, whether or not it is a type.
fn ty(name: &Ident, input: ParseStream<'_>) -> syn::Result<Type> {
    let ahead = input.fork();
    if let Ok(ty) = ahead.parse()
        && ahead.peek(Token![=])
    {
        input.advance_to(&ahead);
        return Ok(ty);
    }
    let written = before_function(input)?;
    Err(if written.is_empty() {
        let message = format!("a computed entry needs its type; write `{name}: Type = |..| ..`");
        Error::new(name.span(), message)
    } else {
        Error::new_spanned(
            written,
            "expected the entry's type, such as `u32`, with each `<` closed",
        )
    })
}

fn before_function(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !input.is_empty() && !starts_a_function(input) {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}

fn closure(name: &Ident, input: ParseStream<'_>) -> syn::Result<ExprClosure> {
    let advice = "a computed entry is a closure whose parameters name its inputs, as in `|width, height| width * height`";
    if input.is_empty() {
        return Err(Error::new(name.span(), advice));
    }
    let mut expression = input.parse().map_err(|error| {
        // An error at the end of the tokens would point at the whole attribute.
        let span = if input.is_empty() { name.span() } else { error.span() };
        Error::new(span, format!("the closure of `{name}` is malformed: {error}"))
    })?;
    loop {
        expression = match expression {
            Expr::Group(group) => *group.expr,
            Expr::Closure(closure) => return Ok(closure),
            other => return Err(Error::new_spanned(other, advice)),
        };
    }
}

fn function(closure: ExprClosure) -> syn::Result<Function> {
    if let Some(keyword) = &closure.asyncness {
        let message =
            "a computed entry is worked out when it is read, and cannot wait; remove `async`";
        return Err(Error::new_spanned(keyword, message));
    }
    let inputs = closure.inputs.iter().map(input_name).collect::<syn::Result<_>>()?;
    Ok(Function { inputs, closure })
}

/// The name in `total`, `total: &u32` or `&total`.
fn input_name(parameter: &Pat) -> syn::Result<Ident> {
    match parameter {
        Pat::Ident(binding) => Ok(binding.ident.clone()),
        Pat::Type(typed) => input_name(&typed.pat),
        Pat::Reference(reference) => input_name(&reference.pat),
        _ => Err(Error::new_spanned(
            parameter,
            "a parameter is the name of a state or a computed entry; take its value apart in the body",
        )),
    }
}
