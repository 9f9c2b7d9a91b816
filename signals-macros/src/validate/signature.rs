//! The arguments and the reply of one signal.

use std::collections::HashSet;

use syn::ext::IdentExt;
use syn::{Error, Generics, Type};

use super::types;
use crate::model::{Argument, Entry, Reply, Signature};
use crate::syntax::generics::{borrowing_parameters, mentions};
use crate::syntax::lifetimes::has_elided_lifetime;
use crate::syntax::type_text::reference_text;
use crate::syntax::types::{is_reference, is_unit, is_unsized, type_argument};

const MAX_ARGUMENTS: usize = 12;

/// Checks an entry of a list.
pub fn entry(entry: &Entry, generics: &Generics) -> syn::Result<()> {
    let signature = &entry.signature;
    arguments(&signature.arguments)?;
    reply(&signature.reply)?;
    signature.types().try_for_each(|ty| types::knows_lifetimes(ty, generics))?;
    if entry.is_async {
        signature.types().try_for_each(|ty| is_static(ty, generics))?;
    }
    Ok(())
}

/// Refuses a type of an async entry that names a parameter which may borrow.
fn is_static(ty: &Type, generics: &Generics) -> syn::Result<()> {
    let is_used = |name: &String| mentions(ty, &[name.clone(), "Self".to_owned()]);
    let Some(name) = borrowing_parameters(generics).into_iter().find(is_used) else {
        return Ok(());
    };
    let advice = if name.starts_with('\'') {
        format!("it cannot use `{name}`; to borrow for the emit, write `&T` or `'_`")
    } else {
        format!("declare the parameter as `{name}: 'static`")
    };
    Err(Error::new_spanned(
        ty,
        format!("the types of an async entry must be `'static`, so {advice}"),
    ))
}

/// Checks the listener type in a `shape!`.
pub fn listener(signature: &Signature) -> syn::Result<()> {
    let is_by_value = |argument: &&Argument| !is_reference(&argument.ty);
    if let Some(Argument { ty, .. }) = signature.arguments.iter().find(is_by_value) {
        let message = format!("listeners borrow their arguments; write `{}`", reference_text(ty));
        return Err(Error::new_spanned(ty, message));
    }
    arguments(&signature.arguments)?;
    reply(&signature.reply)
}

fn arguments(arguments: &[Argument]) -> syn::Result<()> {
    if let Some(extra) = arguments.get(MAX_ARGUMENTS) {
        let count = arguments.len();
        let message = format!(
            "a signal takes at most {MAX_ARGUMENTS} arguments, and this one has {count}; group some in a struct"
        );
        return Err(Error::new_spanned(&extra.ty, message));
    }

    let mut names = HashSet::new();
    for Argument { name, ty, text } in arguments {
        if let Some(name) = name
            && !names.insert(name.unraw())
        {
            let message = format!("two arguments are named `{name}`; rename one");
            return Err(Error::new(name.span(), message));
        }
        if is_unsized(ty) {
            let message =
                format!("`{text}` cannot be passed by value; write `{}`", reference_text(ty));
            return Err(Error::new_spanned(ty, message));
        }
        types::is_nameable(ty)?;
    }
    Ok(())
}

fn reply(reply: &Reply) -> syn::Result<()> {
    let Some(ty) = reply.ty() else { return Ok(()) };
    if has_elided_lifetime(ty) {
        let message =
            "a reply cannot borrow; return an owned type such as `String`, or write `'static`";
        return Err(Error::new_spanned(ty, message));
    }
    if is_unsized(ty) {
        return Err(Error::new_spanned(ty, "a reply needs a size; put this type in a `Box`"));
    }
    if let Reply::Flow(flow) = reply
        && let Some(value) = type_argument(flow, 1).filter(|value| !is_unit(value))
    {
        let message = "`Continue` cannot carry a value, as every listener would give one; write `ControlFlow<B>`";
        return Err(Error::new_spanned(value, message));
    }
    types::is_nameable(ty)
}
