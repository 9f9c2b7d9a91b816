//! `impl Remote`: the listeners that queue a struct's emits.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Remote;
use super::sent::Sent;
use crate::expand::member::Kind;
use crate::model::Generated;

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, .. } = remote;
    let (flavour, arguments) = (&context.flavour, &context.arguments);
    let head = remote.impl_head(quote!(#bridge::Remote for), &context.name);
    let mirror = context.declaration.type_name(Generated::Mirror);
    let exports = remote.sendable().map(|sent| export(remote, sent));
    quote! {
        #[automatically_derived]
        #head {
            type Connections = #flavour::ConnectionSet;

            fn __entries() -> ::std::vec::Vec<#bridge::__private::Entry> {
                <#mirror #arguments as #bridge::Mirror>::__entries()
            }

            fn __export(
                &self,
                exporter: &mut #bridge::__private::Exporter<'_>,
            ) -> ::core::result::Result<#flavour::ConnectionSet, #bridge::Fault> {
                let connections = #flavour::ConnectionSet::new();
                #(#exports)*
                ::core::result::Result::Ok(connections)
            }
        }
    }
}

/// The block of `__export` that connects to one member.
fn export(Remote { context, bridge, .. }: &Remote<'_>, sent: &Sent<'_>) -> TokenStream {
    let (member, private) = (sent.member, &context.private);
    let (name, text) = (&member.name, member.text());
    let (emitters, variables) = (context.emitters(), sent.variables());
    let write = sent.writer(bridge, &variables);
    let statements = match member.kind {
        // A request is sent by `ask`. This listener only tells the link when the owner goes.
        Kind::Signal(_) if sent.reply.is_some() => quote! {
            let sender = exporter.signal(#text);
            connections.add(#private::observe(#emitters.#name.signal(), move |#(#variables),*| sender.keep()));
        },
        Kind::Signal(_) => quote! {
            let sender = exporter.signal(#text);
            connections.add(#emitters.#name.signal().connect(move |#(#variables),*| sender.send(#write)));
        },
        Kind::State(_) => quote! {
            let (sender, state) = (exporter.state(#text), self.#name());
            connections.add(state.connect(move |#(#variables)*, _| sender.send(#write)));
            state.with(|#(#variables)*| exporter.current(#text, #write))?;
        },
    };
    let (attrs, allow) = (member.attrs(), member.allow_deprecated());
    quote!(#attrs #allow { #statements })
}
