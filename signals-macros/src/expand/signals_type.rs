//! `ButtonSignals`: the type of the field that holds the emitters and the computed values.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Ident;

use super::context::{Context, literal, shadowing};
use super::member::Signal;
use super::{computed, emit_method};
use crate::model::Generated;
use crate::syntax::lifetimes::may_bind_lifetimes;

pub fn expand(context: &Context<'_>) -> TokenStream {
    let declaration = context.declaration;
    let (name, owner) = (declaration.type_name(Generated::Signals), &declaration.options.owner);
    let docs = format!("The emitters of the signals of `{}`.", declaration.name);
    let fields = context.signals().map(|(member, Signal { shape, .. })| {
        let (name, attrs) = (&member.name, member.attrs());
        let docs = format!("The owner's side of `{}`.", member.text());
        let emitter = context.emitter(member);
        quote!(#[doc = #docs] #attrs #owner #name: #emitter<#shape>)
    });
    let lazy = lazy_fields(context);
    let fields = fields.chain(lazy.iter().map(|(field, ty)| quote!(#field: #ty)));
    let definition = context.define(Generated::Signals, &docs, fields);

    let values = context.signals().map(|(member, _)| {
        let (name, attrs) = (&member.name, member.attrs());
        let emitter = context.emitter(member);
        quote!(#attrs #name: #emitter::new())
    });
    let values = values.chain(lazy.iter().map(|(field, ty)| quote!(#field: <#ty>::new())));
    let methods = context.signals().map(|(member, Signal { signature, .. })| {
        // A hidden lifetime, as in `Cow<str>`, causes obscure errors about the shape. This lint
        // comes before them, and says what to write.
        let lint = (!signature.arguments.iter().any(|argument| may_bind_lifetimes(&argument.ty)))
            .then(|| quote!(#[deny(elided_lifetimes_in_paths)]));
        let method = emit_method::expand(context, member, signature, owner);
        quote!(#lint #method)
    });
    let (head, value) = (context.impl_head(quote!(), &name), literal(quote!(Self), values));
    let inherent = quote! {
        #head {
            /// Signals without listeners.
            #[must_use]
            pub const fn new() -> Self {
                #value
            }

            #(#methods)*
        }
    };
    let inherent = shadowing(&context.unnamed, inherent);
    let (debug, derivable) = (context.impl_debug(&name), derivable_traits(context, &name));
    quote!(#definition #inherent #debug #derivable)
}

/// The fields that are made on first use, each as its attributes and name, and its type.
fn lazy_fields(context: &Context<'_>) -> Vec<(TokenStream, TokenStream)> {
    let private = &context.private;
    let entries = context.members.iter().filter_map(|member| {
        let ty = &member.computed()?.value.ty;
        let (attrs, name) = (member.attrs(), computed::hidden_name(member));
        Some((quote!(#attrs #name), quote!(#private::ComputedEntry<#ty>)))
    });
    let changed = context.declaration.options.changed.iter();
    let changed = changed.map(|_| (quote!(__changed), quote!(#private::ChangedEntry)));
    // A struct may have calls alone, and a link learns of its drop from this signal's end.
    let flavour = &context.flavour;
    let alive = context.declaration.calls.first();
    let alive = alive.map(|_| (quote!(__alive), quote!(#flavour::Emitter<fn()>)));
    entries.chain(changed).chain(alive).collect()
}

/// Lets the struct's own derives work as if the field were not there.
fn derivable_traits(context: &Context<'_>, name: &Ident) -> TokenStream {
    let (bool, option) = (quote!(::core::primitive::bool), quote!(::core::option::Option));
    let (ordering, hasher) = (quote!(::core::cmp::Ordering), quote!(::core::hash::Hasher));
    let partial_cmp = quote! {
        fn partial_cmp(&self, _: &Self) -> #option<#ordering> { #option::Some(#ordering::Equal) }
    };
    let impls = [
        (
            quote!(default::Default),
            quote!(
                fn default() -> Self {
                    Self::new()
                }
            ),
        ),
        (
            quote!(clone::Clone),
            quote!(
                fn clone(&self) -> Self {
                    Self::new()
                }
            ),
        ),
        (quote!(cmp::PartialEq), quote!(fn eq(&self, _: &Self) -> #bool { true })),
        (quote!(cmp::Eq), quote!()),
        (quote!(cmp::PartialOrd), partial_cmp),
        (quote!(cmp::Ord), quote!(fn cmp(&self, _: &Self) -> #ordering { #ordering::Equal })),
        (quote!(hash::Hash), quote!(fn hash<__Hasher: #hasher>(&self, _: &mut __Hasher) {})),
    ];
    let implement = |(path, body)| {
        let head = context.impl_head(quote!(::core::#path for), name);
        quote!(#[automatically_derived] #head { #body })
    };
    impls.into_iter().map(implement).collect()
}
