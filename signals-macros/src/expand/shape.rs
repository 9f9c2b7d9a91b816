//! The type of a signal's listeners.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Lifetime, Path, Type, TypeParamBound};

use crate::model::{Argument, Signature, ungrouped};
use crate::normalise::{Pool, has_elided_lifetime};

/// How listeners get an argument.
enum Loan<'a> {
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
            let mut pool = Pool::default();
            types().map(|ty| encoded(runtime, ty, &mut pool)).collect()
        });
    let reply = signature.reply.ty().into_iter();
    quote!(fn(#(#arguments),*) #(-> #reply)*)
}

/// The argument as a reference, if the runtime has impls for `fn` types that hold it so.
fn plain(ty: &Type, is_alone: bool) -> Option<TokenStream> {
    let (loan, pointee) = loan(ty);
    match loan {
        _ if is_object_without_lifetime(pointee) || has_elided_lifetime(pointee) => None,
        Loan::Shared => Some(quote!(&#pointee)),
        Loan::Mutable if is_alone => Some(quote!(&mut #pointee)),
        Loan::Mutable | Loan::Fixed(_) => None,
    }
}

fn encoded(runtime: &Path, ty: &Type, pool: &mut Pool) -> TokenStream {
    let (loan, written) = loan(ty);
    // The user's parentheses would be needless here, and the compiler would say so.
    let mut pointee = pool.name_all(ungrouped(written)).into_token_stream();
    if is_object_without_lifetime(written) {
        // Behind a reference the compiler picks the object's lifetime, as in a signature:
        // `'static` for `dyn Any`, and the reference's own for `dyn Debug`.
        let lifetime = match loan {
            Loan::Shared => quote!('__r),
            Loan::Mutable => pool.next().into_token_stream(),
            Loan::Fixed(lifetime) => lifetime.into_token_stream(),
        };
        pointee = quote!(<&#lifetime (#pointee) as ::core::ops::Deref>::Target);
    }
    let pointee = quote! {
        dyn for<'__r, '__a, '__b, '__c> #runtime::__private::Pointee<'__r, '__a, '__b, '__c, Type = #pointee> + 'static
    };
    let kind = match loan {
        Loan::Shared => quote!(Ref<#pointee>),
        Loan::Mutable => quote!(Mut<#pointee>),
        Loan::Fixed(lifetime) => quote!(Fixed<#lifetime, #pointee>),
    };
    quote!(#runtime::__private::Lent<#runtime::__private::#kind>)
}

/// The generic parameters and argument types of the emit method.
///
/// They are as written, unless the shape makes some lifetimes share a name: then so must these.
pub(super) fn emit_types(signature: &Signature) -> (TokenStream, Vec<Type>) {
    let mut pool = Pool::default();
    let name_inside = |argument: &Argument| {
        let mut ty = ungrouped(&argument.ty).clone();
        let Type::Reference(reference) = &mut ty else { return pool.name_all(&ty) };
        *reference.elem = pool.name_all(&reference.elem);
        if reference.mutability.is_some() && is_object_without_lifetime(&reference.elem) {
            pool.next();
        }
        ty
    };
    let named = signature.arguments.iter().map(name_inside).collect();
    if pool.is_overdrawn() {
        return (quote!(<'__a, '__b, '__c>), named);
    }
    (quote!(), signature.arguments.iter().map(|argument| argument.ty.clone()).collect())
}

/// What listeners get a reference to, under all lifetimes, as the left side of a bound.
pub(super) fn every_pointee(ty: &Type) -> TokenStream {
    let written = ungrouped(loan(ty).1);
    let object_lifetime = is_object_without_lifetime(written).then(|| quote!(+ '__r));
    let pointee = Pool::default().name_all(written);
    quote!(for<'__r, '__a, '__b, '__c> (#pointee #object_lifetime))
}

fn loan(ty: &Type) -> (Loan<'_>, &Type) {
    let Type::Reference(reference) = ungrouped(ty) else { return (Loan::Shared, ty) };
    let loan = match &reference.lifetime {
        _ if reference.mutability.is_some() => Loan::Mutable,
        Some(lifetime) if lifetime.ident != "_" => Loan::Fixed(lifetime),
        _ => Loan::Shared,
    };
    (loan, &reference.elem)
}

fn is_object_without_lifetime(ty: &Type) -> bool {
    matches!(ungrouped(ty), Type::TraitObject(object)
        if !object.bounds.iter().any(|bound| matches!(bound, TypeParamBound::Lifetime(_))))
}
