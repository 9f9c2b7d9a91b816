//! `impl Remote`: the listeners that queue a struct's emits.

use std::collections::BTreeSet;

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
fn export(remote: &Remote<'_>, sent: &Sent<'_>) -> TokenStream {
    let Remote { context, bridge, .. } = remote;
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
            let sender = state_sender(remote, member);
            quote! {
                let (__sender, __state) = (#exporter::#sender, Self::#name(self));
                #add(&__connections, #connect(__state, move |#(#variables)*, _| (&__sender).send(#write)));
                #flavour::StateSignal::with(__state, |#(#variables)*| #exporter::current(__exporter, #text, #write))?;
            }
        }
    };
    let (attrs, allow) = (member.attrs(), member.allow_deprecated());
    quote!(#attrs #allow { #statements })
}

/// The call of the exporter's method for a state or a computed entry. An entry changes as often as
/// its inputs, so it must skip values with them, or it would fill the queue in their place.
fn state_sender<'a>(remote: &'a Remote<'_>, member: &'a Member<'a>) -> TokenStream {
    let (fields, text) = (fields_under(remote.context, member), member.text());
    let Some(group) = group_of(remote, member) else { return quote!(state(__exporter, #text)) };
    let method = match fields.iter().all(|field| field.is_latest()) {
        _ if member.is_latest() => quote!(latest),
        true => quote!(computed_from_latest),
        false => quote!(computed_partly_from_latest),
    };
    quote!(#method(__exporter, #text, #group))
}

/// The fields that a computed entry depends on. A field gives itself.
fn fields_under<'a>(context: &'a Context<'_>, member: &'a Member<'a>) -> Vec<&'a Member<'a>> {
    let mut fields = context.with_inputs(member);
    fields.retain(|input| input.computed().is_none());
    fields
}

/// A number that `member` shares with all that computed entries tie it to through `latest` fields.
/// It is the position of the first of those fields, if there is any.
fn group_of<'a>(remote: &'a Remote<'_>, member: &'a Member<'a>) -> Option<usize> {
    let context = remote.context;
    let latest_under = |member: &'a Member<'a>| -> BTreeSet<usize> {
        let fields = fields_under(context, member).into_iter().filter(|field| field.is_latest());
        let position =
            |field: &Member<'_>| context.members.iter().position(|it| std::ptr::eq(it, field));
        fields.filter_map(position).collect()
    };
    let mut group = Some(latest_under(member)).filter(|group| !group.is_empty())?;
    let mut others = Vec::from_iter(remote.sendable().map(|sent| latest_under(sent.member)));
    while let Some(tied) = others.iter().position(|other| !other.is_disjoint(&group)) {
        group.extend(others.swap_remove(tied));
    }
    group.first().copied()
}
