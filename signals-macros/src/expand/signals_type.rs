//! `ButtonSignals`: the field that holds the emitters.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use super::{Context, Signal, docs, emit_method};
use crate::normalise::may_bind_lifetimes;

pub(super) fn expand(context: &Context<'_>) -> TokenStream {
    let Context { declaration, flavour, signals, .. } = context;
    let owner = &declaration.options.owner;
    let name = declaration.companion("Signals");
    let head = context
        .struct_head(&name, &format!("The emitters of the signals of `{}`.", declaration.name));
    let inherent = context.impl_head(quote!(), &name);
    let (marker, marker_value) = context.marker();

    let holder = quote!(#flavour::Emitter);
    let fields = signals.iter().map(|Signal { entry, name, gate, shape }| {
        let docs = docs(&Default::default(), &entry.name, "The owner's side of `{}`.");
        quote!(#docs #gate #owner #name: #holder<#shape>)
    });
    let values =
        signals.iter().map(|Signal { name, gate, .. }| quote!(#gate #name: #holder::new()));
    let methods = signals.iter().map(|signal| {
        // No shape fits `Cow<str>`. This puts an error that says what to write before those.
        let arguments = &signal.entry.signature.arguments;
        let lint = (!arguments.iter().any(|argument| may_bind_lifetimes(&argument.ty)))
            .then(|| quote!(#[deny(elided_lifetimes_in_paths)]));
        let method = emit_method::expand(signal, &context.private, owner);
        quote!(#lint #method)
    });
    let debug = context.opaque_debug(&name);
    let neutral = neutral_traits(context, &name);
    quote! {
        #head {
            #(#fields,)*
            #marker,
        }

        #inherent {
            /// Signals without listeners.
            #[must_use]
            pub const fn new() -> Self {
                Self { #(#values,)* #marker_value }
            }

            #(#methods)*
        }

        #debug
        #neutral
    }
}

/// Lets the struct's own derives work as if the field were not there.
fn neutral_traits(context: &Context<'_>, name: &Ident) -> TokenStream {
    let implement = |path: TokenStream, body: TokenStream| {
        let head = context.impl_head(quote!(::core::#path for), name);
        quote!(#[automatically_derived] #head { #body })
    };
    let fresh = quote!(-> Self { Self::new() });
    let mut impls = implement(quote!(default::Default), quote!(fn default() #fresh));
    impls.extend(implement(quote!(clone::Clone), quote!(fn clone(&self) #fresh)));

    let (bool, option) = (quote!(::core::primitive::bool), quote!(::core::option::Option));
    let (ordering, hasher) = (quote!(::core::cmp::Ordering), quote!(::core::hash::Hasher));
    let partial_cmp = quote! {
        fn partial_cmp(&self, _: &Self) -> #option<#ordering> { #option::Some(#ordering::Equal) }
    };
    impls.extend([
        implement(quote!(cmp::PartialEq), quote!(fn eq(&self, _: &Self) -> #bool { true })),
        implement(quote!(cmp::Eq), quote!()),
        implement(quote!(cmp::PartialOrd), partial_cmp),
        implement(
            quote!(cmp::Ord),
            quote!(fn cmp(&self, _: &Self) -> #ordering { #ordering::Equal }),
        ),
        implement(
            quote!(hash::Hash),
            quote!(fn hash<__Hasher: #hasher>(&self, _: &mut __Hasher) {}),
        ),
    ]);
    impls
}
