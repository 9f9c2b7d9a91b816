//! What the option `remote` asks of the signals and states that the bridge sends.

use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, Expr, GenericArgument, Generics, Ident, Lifetime, Type};

use crate::errors::Errors;
use crate::model::{Declaration, Reply};
use crate::syntax::types::{type_argument, ungrouped};

const NAMED_LIFETIME: &str = "a mirror lends an argument only for the emit; write `'_`";

/// Reports what cannot be sent, and marks it so that it stays out of the code that needs serde.
pub fn check(declaration: &mut Declaration, errors: &mut Errors) {
    let is_public = |written: &Option<_>| declaration.is_public(written.as_ref());
    let is_sent: Vec<bool> =
        declaration.computed.iter().map(|entry| is_public(&entry.visibility)).collect();
    let is_public: Vec<bool> =
        declaration.entries.iter().map(|entry| is_public(&entry.visibility)).collect();
    let Declaration { entries, computed, states, generics, options, .. } = declaration;
    let mut names = (entries.iter().map(|entry| &entry.name))
        .chain(states.iter().map(|state| &state.name))
        .chain(computed.iter().map(|entry| &entry.name))
        .chain(&options.changed);
    let ask = names.find(|name| name.unraw() == "ask").cloned();
    let sent = entries.iter_mut().zip(is_public).filter(|(_, is_public)| *is_public);

    let mut has_requests = false;
    for (entry, _) in sent {
        if entry.is_async {
            errors.at(&entry.name, "`remote` cannot carry an async entry; remove `async`, or keep the entry local by making it less visible than its struct");
            continue;
        }
        errors.check(check_name(&entry.name));
        let arguments = entry.signature.arguments.iter().map(|each| argument(&each.ty, generics));
        let reply = match &entry.signature.reply {
            Reply::None => None,
            Reply::Each(ty) => Some(ty),
            Reply::Flow(ty) => type_argument(ty, 0),
        };
        for result in arguments.chain(reply.map(|ty| owned(ty, generics))) {
            entry.is_unsendable |= errors.check(result).is_none();
        }
        if entry.signature.reply.ty().is_some() {
            has_requests = true;
            // With no request to send, no `ask` is generated, so the clash is reported only once.
            entry.is_unsendable |= ask.is_some();
        }
    }
    for state in states {
        errors.check(check_name(&state.name));
        state.is_unsendable = errors.check(owned(&state.value.ty, generics)).is_none();
    }
    for (entry, _) in computed.iter_mut().zip(is_sent).filter(|(_, is_sent)| *is_sent) {
        errors.check(check_name(&entry.name));
        entry.is_unsendable = errors.check(owned(&entry.value.ty, generics)).is_none();
    }
    if has_requests && let Some(ask) = ask {
        errors.at(
            ask,
            "`ask` is reserved for sending requests; choose another name, such as `on_ask`",
        );
    }
}

pub fn check_name(name: &Ident) -> syn::Result<()> {
    if name.unraw() == "siginit" {
        return Err(Error::new(
            name.span(),
            "`siginit` is the name of the handshake; choose another",
        ));
    }
    Ok(())
}

/// An argument may be a shared reference, which the mirror lends from the value that it has read.
fn argument(ty: &Type, generics: &Generics) -> syn::Result<()> {
    let Type::Reference(reference) = ungrouped(ty) else { return owned(ty, generics) };
    let message = match &reference.lifetime {
        _ if reference.mutability.is_some() => {
            "a change to a `&mut` argument cannot come back from another process; declare a reply, or keep the signal local by making it less visible than its struct"
        }
        Some(lifetime) if lifetime.ident != "_" => {
            "a mirror lends an argument only for the emit; remove the lifetime"
        }
        _ => return owned(&reference.elem, generics),
    };
    Err(Error::new_spanned(ty, message))
}

/// Refuses a type that a mirror could read only by borrowing from something.
pub fn owned(ty: &Type, generics: &Generics) -> syn::Result<()> {
    struct Finder {
        self_borrows: bool,
        result: syn::Result<()>,
    }

    impl VisitMut for Finder {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            let message = match ty {
                Type::Reference(_) => {
                    "a mirror has nothing to borrow this from; use an owned type, such as `String` for `&str`"
                }
                Type::Path(path) if self.self_borrows && path.path.is_ident("Self") => {
                    NAMED_LIFETIME
                }
                _ => return visit_mut::visit_type_mut(self, ty),
            };
            self.result = Err(Error::new_spanned(ty, message));
        }

        fn visit_generic_argument_mut(&mut self, argument: &mut GenericArgument) {
            match argument {
                GenericArgument::Lifetime(Lifetime { ident, .. })
                    if ident != "_" && ident != "static" =>
                {
                    self.result = Err(Error::new_spanned(argument, NAMED_LIFETIME));
                }
                _ => visit_mut::visit_generic_argument_mut(self, argument),
            }
        }

        // An array's length is no part of the value.
        fn visit_expr_mut(&mut self, _: &mut Expr) {}
    }

    let mut finder = Finder { self_borrows: generics.lifetimes().next().is_some(), result: Ok(()) };
    finder.visit_type_mut(&mut ty.clone());
    finder.result
}
