//! The rules of `call` entries.

use syn::ext::IdentExt;
use syn::{Error, Generics, Type};

use super::remote::{check_name, owned};
use crate::errors::Errors;
use crate::model::Declaration;
use crate::syntax::types::ungrouped;

/// Reports what cannot be called, and marks it so that it stays out of the code that needs serde.
pub fn check(declaration: &mut Declaration, errors: &mut Errors) {
    let Some(first) = declaration.calls.first() else { return };
    if declaration.options.remote.is_none() {
        let name = &first.name;
        errors.at(name, format!("a call comes from a mirror in another process; add the option `remote`, or make `{name}` a method"));
        return;
    }

    let signals = declaration.entries.iter().map(|entry| (&entry.name, &entry.visibility));
    let computed = declaration.computed.iter().map(|entry| (&entry.name, &entry.visibility));
    let mirrored = (signals.chain(computed))
        .filter(|(_, visibility)| declaration.is_public(visibility.as_ref()))
        .map(|(name, _)| name)
        .chain(declaration.states.iter().map(|state| &state.name));
    for name in mirrored.filter(|name| name.unraw() == "call") {
        errors.at(
            name,
            "`call` is reserved for the mirror's calls; choose another name, such as `on_call`",
        );
    }

    let Declaration { calls, generics, .. } = declaration;
    for call in calls {
        errors.check(check_name(&call.name));
        let arguments = call.signature.arguments.iter().map(|each| argument(&each.ty, generics));
        for result in arguments.chain(call.signature.reply.ty().map(|ty| owned(ty, generics))) {
            call.is_unsendable |= errors.check(result).is_none();
        }
    }
}

/// An argument may be a shared reference, which the answerer borrows from the value that was read.
fn argument(ty: &Type, generics: &Generics) -> syn::Result<()> {
    let Type::Reference(reference) = ungrouped(ty) else { return owned(ty, generics) };
    let message = match &reference.lifetime {
        _ if reference.mutability.is_some() => {
            "a change to a `&mut` argument cannot come back from another process; return the new value"
        }
        Some(lifetime) if lifetime.ident != "_" => {
            "an argument is lent only for the call; remove the lifetime"
        }
        _ => return owned(&reference.elem, generics),
    };
    Err(Error::new_spanned(ty, message))
}
