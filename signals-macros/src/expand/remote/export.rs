//! `impl Remote`: the listeners that queue a struct's emits.

use proc_macro2::TokenStream;
use quote::quote;

use super::answerer;
use super::context::Remote;
use super::sent::Sent;
use crate::expand::context::Context;
use crate::expand::member::{Kind, Member};
use crate::model::Generated;

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, .. } = remote;
    let (flavour, arguments, vec) = (&context.flavour, &context.arguments, &context.vec);
    let (head, alive) = if remote.calls.is_empty() {
        (remote.impl_head(quote!(#bridge::Remote for), &context.name), None)
    } else {
        (answerer::impl_head(remote, quote!(#bridge::Remote)), Some(watch_for_drop(remote)))
    };
    let mirror = context.declaration.type_name(Generated::Mirror);
    let exports = remote.sendable().map(|sent| export(remote, sent));
    quote! {
        #[automatically_derived]
        #head {
            type Connections = #flavour::ConnectionSet;

            fn __entries() -> #vec<#bridge::__private::Entry> {
                <#mirror #arguments as #bridge::Mirror>::__entries()
            }

            fn __export(
                &self,
                __exporter: &mut #bridge::__private::Exporter<'_>,
            ) -> ::core::result::Result<#flavour::ConnectionSet, #bridge::Fault> {
                let __connections = #flavour::ConnectionSet::new();
                #(#exports)*
                #alive
                ::core::result::Result::Ok(__connections)
            }
        }
    }
}

/// Connects a listener that only tells the link when a struct with calls goes.
fn watch_for_drop(Remote { context, bridge, .. }: &Remote<'_>) -> TokenStream {
    let (flavour, emitters) = (&context.flavour, context.emitters());
    let signal = quote!(#flavour::Emitter::signal(&#emitters.__alive));
    quote! {
        let __sender = #bridge::__private::Exporter::signal(__exporter, "");
        #flavour::ConnectionSet::add(&__connections, #flavour::Signal::connect(#signal, move || (&__sender).keep()));
    }
}

/// The block of `__export` that connects to one member.
fn export(Remote { context, bridge, .. }: &Remote<'_>, sent: &Sent<'_>) -> TokenStream {
    let (member, private) = (sent.member, &context.private);
    let (name, text) = (&member.name, member.text());
    let (emitters, variables) = (context.emitters(), sent.variables());
    let write = sent.writer(bridge, &variables);
    let flavour = &context.flavour;
    let (add, connect) = (quote!(#flavour::ConnectionSet::add), quote!(#flavour::Signal::connect));
    let exporter = quote!(#bridge::__private::Exporter);
    let signal = quote!(#flavour::Emitter::signal(&#emitters.#name));
    let statements = match member.kind {
        // A request is sent by `ask`. This listener only tells the link when the owner goes.
        Kind::Signal(_) if sent.reply.is_some() => quote! {
            let __sender = #exporter::signal(__exporter, #text);
            #add(&__connections, #private::observe(#signal, move |#(#variables),*| (&__sender).keep()));
        },
        Kind::Signal(_) => quote! {
            let __sender = #exporter::signal(__exporter, #text);
            #add(&__connections, #connect(#signal, move |#(#variables),*| (&__sender).send(#write)));
        },
        Kind::State(_) if member.item_type().is_some() => {
            let write = sent.items_writer(bridge);
            quote! {
                #exporter::list(__exporter, #text, |__sender| {
                    #add(&__connections, #flavour::VecSignal::connect_immediately(
                        Self::#name(self),
                        move |__at, __removed, __added| (&__sender).send(__at, __removed, __added, #write),
                    ));
                })?;
            }
        }
        Kind::State(_) => {
            let sender = state_sender(context, member);
            quote! {
                let (__sender, __state) = (#exporter::#sender(__exporter, #text), Self::#name(self));
                #add(&__connections, #connect(__state, move |#(#variables)*, _| (&__sender).send(#write)));
                #flavour::StateSignal::with(__state, |#(#variables)*| #exporter::current(__exporter, #text, #write))?;
            }
        }
    };
    let (attrs, allow) = (member.attrs(), member.allow_deprecated());
    quote!(#attrs #allow { #statements })
}

/// The exporter's method for a state or a computed entry. An entry changes as often as its inputs,
/// so it must skip values with them, or it would fill the queue in their place.
fn state_sender<'a>(context: &'a Context<'_>, member: &'a Member<'a>) -> TokenStream {
    let mut fields = context.with_inputs(member);
    fields.retain(|input| input.computed().is_none());
    match fields.iter().filter(|field| field.is_latest()).count() {
        0 => quote!(state),
        _ if member.is_latest() => quote!(latest),
        count if count == fields.len() => quote!(computed_from_latest),
        _ => quote!(computed_partly_from_latest),
    }
}
