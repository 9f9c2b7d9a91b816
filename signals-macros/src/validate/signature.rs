//! The arguments and the reply of one signal.

use std::collections::HashSet;

use syn::ext::IdentExt;
use syn::{Error, Generics};

use super::types;
use crate::model::{Argument, Reply, Signature};
use crate::syntax::lifetimes::has_elided_lifetime;
use crate::syntax::type_text::reference_text;
use crate::syntax::types::{is_reference, is_unit, is_unsized, type_argument};

const MAX_ARGUMENTS: usize = 12;

/// Checks an entry of a list.
pub fn entry(signature: &Signature, generics: &Generics) -> syn::Result<()> {
    arguments(&signature.arguments)?;
    reply(&signature.reply)?;
    signature.types().try_for_each(|ty| types::knows_lifetimes(ty, generics))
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
