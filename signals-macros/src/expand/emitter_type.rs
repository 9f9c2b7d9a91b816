//! `ButtonEmitter`: the weak handle that can only emit.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Visibility;

use super::context::{Context, shadowing};
use super::emit_method;
use super::member::Signal;
use crate::model::Generated;
use crate::syntax::attributes::is_doc_hidden;

pub fn expand(context: &Context<'_>) -> TokenStream {
    let declaration = context.declaration;
    let name = declaration.type_name(Generated::Emitter);
    let docs = format!(
        "A handle that emits the signals of one `{}`, and cannot observe them.\n\n\
         It is weak: once the owner is dropped, it acts as if there were no listeners.",
        declaration.name
    );
    let fields = context.signals().map(|(member, Signal { shape, .. })| {
        let (name, attrs) = (&member.name, member.attrs());
        let handle = context.weak_emitter(member);
        quote!(#attrs #name: #handle<#shape>)
    });
    let definition = context.define(Generated::Emitter, &docs, fields);

    let methods = context.signals().map(|(member, signal)| {
        // Whoever is handed the handle may emit, but the docs show only what they may observe.
        let is_shown = member.is_public && !member.attributes.accessor.iter().any(is_doc_hidden);
        let hidden = (!is_shown).then(|| quote!(#[doc(hidden)]));
        let public = Visibility::Public(Default::default());
        let method = emit_method::expand(context, member, signal.signature, &public);
        quote!(#hidden #method)
    });
    let (head, owner_is_gone) = (context.impl_head(quote!(), &name), owner_is_gone(context));
    let inherent = shadowing(&context.unnamed, quote!(#head { #owner_is_gone #(#methods)* }));

    let cloned = context.signals().map(|(member, _)| (member.attrs(), member.name.clone()));
    let (clone, debug) = (context.impl_clone(&name, cloned), context.impl_debug(&name));
    quote!(#definition #inherent #clone #debug)
}

fn owner_is_gone(context: &Context<'_>) -> TokenStream {
    let signals: Vec<_> = context.signals().map(|(member, _)| member).collect();
    // Fields are dropped in order, so the check can start at the last signal without a `#[cfg]`.
    let last = signals.iter().rposition(|signal| signal.attributes.cfgs.is_empty());
    let checks = signals.iter().skip(last.unwrap_or(0)).map(|signal| {
        let (name, attrs) = (&signal.name, signal.attrs());
        let handle = context.weak_emitter(signal);
        quote!(#attrs if !#handle::owner_is_gone(&self.#name) { return false; })
    });
    quote! {
        /// Whether the owner has been dropped.
        #[must_use]
        pub fn owner_is_gone(&self) -> ::core::primitive::bool {
            #(#checks)*
            true
        }
    }
}
