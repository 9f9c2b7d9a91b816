//! The type of a signal's listeners.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Lifetime, Path, Type};

use crate::model::{Argument, Signature};
use crate::syntax::lifetimes::{LifetimeNames, has_elided_lifetime};
use crate::syntax::types::{is_object_without_lifetime, ungrouped};

/// How listeners get an argument.
enum Borrow<'a> {
    Shared,
    Mutable,
    /// `&'x T`, which they may keep for `'x`.
    Fixed(&'a Lifetime),
}

/// A plain `fn` type where one will do, and else the runtime's encoding.
pub fn shape(runtime: &Path, signature: &Signature) -> TokenStream {
    let types = || signature.arguments.iter().map(|argument| &argument.ty);
    let is_alone = signature.arguments.len() == 1;
    let arguments: Vec<TokenStream> =
        types().map(|ty| plain(ty, is_alone)).collect::<Option<_>>().unwrap_or_else(|| {
            let mut names = LifetimeNames::default();
            types().map(|ty| encoded(runtime, ty, &mut names)).collect()
        });
    let reply = signature.reply.ty().into_iter();
    quote!(fn(#(#arguments),*) #(-> #reply)*)
}

/// Whether the shape is a `fn` type that a user would write.
pub fn is_plain(signature: &Signature) -> bool {
    let is_alone = signature.arguments.len() == 1;
    signature.arguments.iter().all(|argument| plain(&argument.ty, is_alone).is_some())
}

/// The argument as a reference, if the runtime has impls for `fn` types that hold it so.
fn plain(ty: &Type, is_alone: bool) -> Option<TokenStream> {
    let (borrow, pointee) = borrow(ty);
    match borrow {
        _ if is_object_without_lifetime(pointee) || has_elided_lifetime(pointee) => None,
        Borrow::Shared => Some(quote!(&#pointee)),
        Borrow::Mutable if is_alone => Some(quote!(&mut #pointee)),
        Borrow::Mutable | Borrow::Fixed(_) => None,
    }
}

fn encoded(runtime: &Path, ty: &Type, names: &mut LifetimeNames) -> TokenStream {
    let (borrow, written) = borrow(ty);
    // The user's parentheses would be needless here, and the compiler would say so.
    let mut pointee = names.name_all(ungrouped(written)).into_token_stream();
    if is_object_without_lifetime(written) {
        // Behind a reference the compiler picks the object's lifetime, as in a signature:
        // `'static` for `dyn Any`, and the reference's own for `dyn Debug`.
        let lifetime = match borrow {
            Borrow::Shared => quote!('__r),
            Borrow::Mutable => names.next().into_token_stream(),
            Borrow::Fixed(lifetime) => lifetime.into_token_stream(),
        };
        pointee = quote!(<&#lifetime (#pointee) as ::core::ops::Deref>::Target);
    }
    let pointee = quote! {
        dyn for<'__r, '__a, '__b, '__c> #runtime::__private::Pointee<'__r, '__a, '__b, '__c, Type = #pointee> + 'static
    };
    let kind = match borrow {
        Borrow::Shared => quote!(Ref<#pointee>),
        Borrow::Mutable => quote!(Mut<#pointee>),
        Borrow::Fixed(lifetime) => quote!(Fixed<#lifetime, #pointee>),
    };
    quote!(#runtime::__private::Lent<#runtime::__private::#kind>)
}

/// The generic parameters and argument types of the emit method.
///
/// They are as written, unless the shape makes some lifetimes share a name: then so must these.
pub fn emit_types(signature: &Signature) -> (TokenStream, Vec<Type>) {
    let mut names = LifetimeNames::default();
    let name_inside = |argument: &Argument| {
        let mut ty = ungrouped(&argument.ty).clone();
        let Type::Reference(reference) = &mut ty else { return names.name_all(&ty) };
        *reference.elem = names.name_all(&reference.elem);
        if reference.mutability.is_some() && is_object_without_lifetime(&reference.elem) {
            names.next();
        }
        ty
    };
    let named = signature.arguments.iter().map(name_inside).collect();
    if names.are_exhausted() {
        return (quote!(<'__a, '__b, '__c>), named);
    }
    (quote!(), signature.arguments.iter().map(|argument| argument.ty.clone()).collect())
}

/// The left side of a bound on what listeners borrow, which holds for any lifetimes in it.
pub fn every_pointee(ty: &Type) -> TokenStream {
    let written = ungrouped(borrow(ty).1);
    let object_lifetime = is_object_without_lifetime(written).then(|| quote!(+ '__r));
    let pointee = LifetimeNames::default().name_all(written);
    quote!(for<'__r, '__a, '__b, '__c> (#pointee #object_lifetime))
}

fn borrow(ty: &Type) -> (Borrow<'_>, &Type) {
    let Type::Reference(reference) = ungrouped(ty) else { return (Borrow::Shared, ty) };
    let borrow = match &reference.lifetime {
        _ if reference.mutability.is_some() => Borrow::Mutable,
        Some(lifetime) if lifetime.ident != "_" => Borrow::Fixed(lifetime),
        _ => Borrow::Shared,
    };
    (borrow, &reference.elem)
}
