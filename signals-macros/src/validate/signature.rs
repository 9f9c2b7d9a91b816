//! The arguments and the reply of one signal.

use std::collections::HashSet;

use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, Type};

use crate::model::{Argument, Signature, ungrouped};
use crate::normalise;

const MAX_ARGUMENTS: usize = 12;

/// Checks an entry of a list.
pub fn entry(signature: &Signature) -> syn::Result<()> {
    if let Some(extra) = signature.arguments.get(MAX_ARGUMENTS) {
        let count = signature.arguments.len();
        let message = format!(
            "a signal takes at most {MAX_ARGUMENTS} arguments, and this one has {count}; group some in a struct"
        );
        return Err(Error::new_spanned(&extra.ty, message));
    }

    let mut names = HashSet::new();
    for Argument { name, ty, text } in &signature.arguments {
        if let Some(name) = name
            && !names.insert(name.unraw())
        {
            return Err(Error::new(
                name.span(),
                format!("two arguments are named `{name}`; rename one"),
            ));
        }
        if is_unsized(ty) {
            return Err(Error::new_spanned(
                ty,
                format!("`{text}` cannot be passed by value; write `&{text}`"),
            ));
        }
        is_nameable(ty)?;
    }

    let Some(reply) = signature.reply.ty() else { return Ok(()) };
    if normalise::has_elided_lifetime(reply) {
        let message =
            "a reply cannot borrow; return an owned type such as `String`, or write `'static`";
        return Err(Error::new_spanned(reply, message));
    }
    is_nameable(reply)
}

/// Checks the listener type in a `shape!`.
pub fn listener(signature: &Signature) -> syn::Result<()> {
    let is_by_value = |argument: &&Argument| !matches!(ungrouped(&argument.ty), Type::Reference(_));
    match signature.arguments.iter().find(is_by_value) {
        Some(Argument { ty, text, .. }) => Err(Error::new_spanned(
            ty,
            format!("listeners borrow their arguments; write `&{text}`"),
        )),
        None => entry(signature),
    }
}

fn is_unsized(ty: &Type) -> bool {
    match ungrouped(ty) {
        Type::Slice(_) | Type::TraitObject(_) => true,
        Type::Path(path) => path.path.is_ident("str"),
        _ => false,
    }
}

/// Refuses what a method may take but a field's type cannot hold.
fn is_nameable(ty: &Type) -> syn::Result<()> {
    struct Finder(syn::Result<()>);

    impl VisitMut for Finder {
        fn visit_type_mut(&mut self, ty: &mut Type) {
            let message = match ty {
                Type::ImplTrait(_) => {
                    "a signal cannot use `impl Trait`; write `&dyn Trait`, or give the struct a type parameter"
                }
                Type::Infer(_) => "a signal's types cannot be inferred; write the type",
                Type::Path(path) if path.path.is_ident("self") => {
                    "to pass the owner, write `&Self`"
                }
                _ => return visit_mut::visit_type_mut(self, ty),
            };
            self.0 = Err(Error::new_spanned(ty, message));
        }
    }

    let mut finder = Finder(Ok(()));
    finder.visit_type_mut(&mut ty.clone());
    finder.0
}
