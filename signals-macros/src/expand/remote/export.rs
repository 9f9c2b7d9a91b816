//! `impl Remote`: the listeners that queue a struct's emits.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

use super::super::{gate, our_name};
use super::Remote;
use super::carried::{Carried, Kind};

pub(super) fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, carried, .. } = remote;
    let flavour = &context.flavour;
    let head = remote.impl_head(quote!(#bridge::Remote for), &our_name(&context.declaration.name));
    let (mirror, arguments) = (context.declaration.companion("Mirror"), &context.arguments);
    let sound = carried.iter().filter(|each| each.is_sound());
    let [exporter, connections] =
        ["exporter", "connections"].map(|name| Ident::new(name, Span::mixed_site()));
    let exports = sound.map(|each| export(remote, each, &exporter, &connections));
    quote! {
        #[automatically_derived]
        #head {
            type Connections = #flavour::ConnectionSet;

            fn __entries() -> ::std::vec::Vec<#bridge::__private::Entry> {
                <#mirror #arguments as #bridge::Mirror>::__entries()
            }

            fn __export(
                &self,
                #exporter: &mut #bridge::__private::Exporter<'_>,
            ) -> ::core::result::Result<#flavour::ConnectionSet, #bridge::Fault> {
                let #connections = #flavour::ConnectionSet::new();
                #(#exports)*
                ::core::result::Result::Ok(#connections)
            }
        }
    }
}

fn export(
    Remote { context, bridge, .. }: &Remote<'_>,
    carried: &Carried<'_>,
    exporter: &Ident,
    connections: &Ident,
) -> TokenStream {
    let (name, text, gate) = (&carried.name, carried.text(), gate(carried.attributes));
    let (emitters, variables) = (context.emitters(), carried.variables());
    let private = &context.private;
    let write = carried.writer(bridge, &variables);
    let [sender, state] = ["sender", "state"].map(|name| Ident::new(name, Span::mixed_site()));
    match carried.kind {
        // A request is sent by `ask`. This listener only tells the link when the owner goes.
        Kind::Signal(_) if carried.reply.is_some() => quote! {
            #gate {
                let #sender = #exporter.signal(#text);
                #connections.add(#private::observe(#emitters.#name.signal(), move |#(#variables),*| #sender.keep()));
            }
        },
        Kind::Signal(_) => quote! {
            #gate {
                let #sender = #exporter.signal(#text);
                #connections.add(#emitters.#name.signal().connect(move |#(#variables),*| #sender.send(#write)));
            }
        },
        Kind::State(_) => {
            let allow = carried.attributes.allow_deprecated();
            quote! {
                #gate #allow {
                    let (#sender, #state) = (#exporter.state(#text), self.#name());
                    #connections.add(#state.connect(move |#(#variables)*, _| #sender.send(#write)));
                    #state.with(|#(#variables)*| #exporter.current(#text, #write))?;
                }
            }
        }
    }
}
