//! `Button::ask` and `ButtonRequests`: the signals with replies, put to the far listeners.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

use super::super::{docs, gate, our_name};
use super::Remote;
use super::carried::{Carried, Kind};
use crate::model::Reply;

pub(super) fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, carried, .. } = remote;
    let methods: Vec<_> = carried.iter().filter_map(|each| method(remote, each)).collect();
    if !carried.iter().any(|each| each.reply.is_some() && each.is_sound()) {
        return TokenStream::new();
    }
    let (declaration, arguments) = (context.declaration, &context.arguments);
    let (name, owner) = (declaration.companion("Requests"), &declaration.options.owner);
    let docs = format!(
        "Puts the requests of a `{}` to the listeners at the other end of one link.",
        declaration.name
    );
    let head = context.struct_head(&name, &docs);
    let inherent = remote.impl_head(quote!(), &name);
    let on_owner = context.impl_head(quote!(), &our_name(&declaration.name));
    let clone = context.impl_head(quote!(::core::clone::Clone for), &name);
    let debug = context.opaque_debug(&name);
    let (marker, marker_value) = context.marker();
    let link = Ident::new("link", Span::mixed_site());
    quote! {
        #head {
            __link: #bridge::LinkHandle,
            #marker,
        }

        #inherent { #(#methods)* }

        #on_owner {
            /// Asks the far listeners, as in `self.ask(&link).name(arguments).await`.
            #[must_use = "nothing is asked until a signal's method is called"]
            #owner fn ask(&self, #link: &#bridge::LinkHandle) -> #name #arguments {
                #name { __link: ::core::clone::Clone::clone(#link), #marker_value }
            }
        }

        #[automatically_derived]
        #clone {
            fn clone(&self) -> Self {
                Self { __link: ::core::clone::Clone::clone(&self.__link), #marker_value }
            }
        }

        #debug
    }
}

fn method(remote: &Remote<'_>, carried: &Carried<'_>) -> Option<TokenStream> {
    let (bridge, visibility) = (remote.bridge, &remote.context.declaration.visibility);
    let Kind::Signal(signal) = carried.kind else { return None };
    let signature = &signal.entry.signature;
    let (output, read) = match &signature.reply {
        Reply::None => return None,
        Reply::Flow(ty) => (quote!(#ty), quote!(read_break)),
        Reply::Each(ty) => (quote!(::std::vec::Vec<#ty>), quote!(read_all)),
    };
    let names: Vec<Ident> = (signature.arguments.iter().zip(carried.variables()))
        .map(|(argument, variable)| argument.name.as_ref().map_or(variable, our_name))
        .collect();
    let types = signature.arguments.iter().map(|argument| &argument.ty);
    let lent: Vec<_> = (carried.arguments.iter().zip(&names))
        .map(|(value, name)| if value.is_reference { quote!(#name) } else { quote!(&#name) })
        .collect();

    let (name, text, gate) = (&carried.name, carried.text(), gate(carried.attributes));
    let docs = docs(&Default::default(), name, "Sends `{}` now, and gives the replies to await.");
    let body = if carried.is_sound() {
        let (write, codec) = (carried.writer(bridge, &lent), carried.reply.as_ref()?.codec(bridge));
        let call = Ident::new("call", Span::mixed_site());
        quote!(self.__link.__ask(#text, #write, |#call| #codec.#read(#call)))
    } else {
        quote!(::core::unreachable!())
    };
    Some(quote! {
        #docs
        #gate
        #visibility fn #name(&self, #(#names: #types),*) -> #bridge::Reply<#output> {
            #body
        }
    })
}
