//! `ButtonMirror`: the struct's accessors, in another process.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;

use super::context::Remote;
use super::sent::Sent;
use crate::expand::accessors::accessor;
use crate::expand::context::literal;
use crate::expand::member::{Kind, Signal, Source, State};
use crate::model::Generated;

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, members, calls, .. } = remote;
    let (declaration, flavour, pointer) = (context.declaration, &context.flavour, pointer(remote));
    let name = declaration.type_name(Generated::Mirror);
    let docs = format!(
        "The signals and states of a `{}` at the other end of a link. It cannot emit.\n\n\
         `Link::mirror` makes one. Its clones share their listeners.",
        declaration.name
    );
    let fields = members.iter().map(|sent| {
        let (attrs, field) = (sent.member.attrs(), sent.field());
        let ty = match &sent.member.kind {
            Kind::Signal(Signal { shape, .. }) => quote!(Emitter<#shape>),
            Kind::State(State { source: Source::List(_), declared, .. }) => {
                quote!(StateVec<#declared>)
            }
            Kind::State(State { declared, .. }) => quote!(State<#declared>),
        };
        quote!(#attrs #field: #pointer<#flavour::#ty>)
    });
    let fields = fields.chain(calls.first().map(|_| quote!(__caller: #bridge::__private::Caller)));
    let definition = context.define(Generated::Mirror, &docs, fields);

    let head = context.impl_head(quote!(), &name);
    let accessors = members.iter().map(|sent| {
        let field = sent.field();
        let must_use = "this only returns the observers' side; connect a listener to it";
        accessor(context, sent.member, &quote!(&*self.#field), must_use)
    });
    let cloned = members.iter().map(|sent| (sent.member.attrs(), sent.field()));
    let cloned = cloned.chain(calls.first().map(|_| (quote!(), format_ident!("__caller"))));
    let (clone, debug) = (context.impl_clone(&name, cloned), context.impl_debug(&name));
    let mirror = impl_mirror(remote, &name);
    quote!(#definition #head { #(#accessors)* } #clone #debug #mirror)
}

fn pointer(remote: &Remote<'_>) -> TokenStream {
    let options = &remote.context.declaration.options;
    let runtime = &options.runtime;
    if options.is_sync { quote!(#runtime::__private::Arc) } else { quote!(#runtime::__private::Rc) }
}

fn impl_mirror(remote: &Remote<'_>, name: &Ident) -> TokenStream {
    let Remote { context, bridge, members, .. } = remote;
    let (flavour, pointer, owner) = (&context.flavour, pointer(remote), &context.name);
    let head = remote.impl_head(quote!(#bridge::Mirror for), name);
    let entries = remote.sendable().map(|sent| entry(remote, sent));
    let entries = entries.chain(remote.sendable_calls().map(|call| call.handshake_entry(bridge)));
    // A program that only mirrors must not be told that the struct is unused. A generic one may
    // have implied bounds that the mirror lacks, and cannot be named here.
    let mention = (context.declaration.generics.params.is_empty())
        .then(|| quote!(let _: ::core::marker::PhantomData<#owner>;));
    let values = members.iter().map(|sent| {
        let (attrs, field, text) = (sent.member.attrs(), sent.field(), sent.member.text());
        let codecs = sent.codecs(bridge);
        let value = match sent.member.kind {
            Kind::Signal(_) => quote!(#flavour::Emitter::new()),
            Kind::State(_) if sent.member.is_unsendable => {
                quote!(::core::option::Option::None.unwrap())
            }
            Kind::State(_) => {
                let new = if sent.member.item_type().is_some() {
                    quote!(::core::convert::From::from)
                } else {
                    quote!(#flavour::State::new)
                };
                let states = quote!(#bridge::__private::InitialStates);
                let first = quote!(#states::take(__states, #text, #(#codecs)*)?);
                match sent.defaulted() {
                    None => quote!(#new(#first)),
                    Some(ty) => quote!(#new(if #states::has(__states, #text) { #first } else { <#ty as ::core::default::Default>::default() })),
                }
            }
        };
        quote!(#attrs #field: #pointer::new(#value))
    });
    let vec = &context.vec;
    let caller = quote!(__caller: #bridge::__private::InitialStates::caller(__states));
    let mirror = literal(quote!(Self), values.chain(remote.calls.first().map(|_| caller)));
    quote! {
        #[automatically_derived]
        #head {
            fn __entries() -> #vec<#bridge::__private::Entry> {
                ::core::convert::From::from([#(#entries),*])
            }

            fn __new(
                __states: &mut #bridge::__private::InitialStates<'_>,
            ) -> ::core::result::Result<Self, #bridge::Error> {
                #mention
                ::core::result::Result::Ok(#mirror)
            }
        }
    }
}

/// What the handshake says of one signal or state.
fn entry(Remote { bridge, .. }: &Remote<'_>, sent: &Sent<'_>) -> TokenStream {
    let (attrs, text, codecs) = (sent.member.attrs(), sent.member.text(), sent.codecs(bridge));
    let entry = match sent.member.kind {
        Kind::Signal(_) => quote!(signal(#text, &[#(#codecs.shape()),*])),
        Kind::State(_) if sent.member.item_type().is_some() => {
            quote!(list(#text, #(&#codecs.shape())*))
        }
        Kind::State(_) => quote!(state(#text, #(&#codecs.shape())*)),
    };
    let reply = sent.reply.as_ref().map(|reply| {
        let method = if sent.stops_at_break { quote!(breaking) } else { quote!(replying) };
        let codec = reply.codec(bridge);
        quote!(.#method(&#codec.shape()))
    });
    let optional = sent.member.attributes.is_optional.then(|| quote!(.optional()));
    quote!(#attrs #bridge::__private::Entry::#entry #reply #optional)
}
