//! The option `typescript`: the names, docs and types from which the bridge writes a `.d.ts`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Attribute, Generics, Type};

use super::context::Remote;
use super::sent::{Sent, Value};
use crate::expand::member::Kind;
use crate::model::{Attributes, Entry, Signature};

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, .. } = remote;
    let declaration = context.declaration;
    let Some(option) = &declaration.options.typescript else { return TokenStream::new() };

    let private = quote!(#bridge::typescript::__private);
    let mut describer =
        Describer { remote, private: &private, generics: declaration.generics.clone() };
    let mut entries: Vec<_> = remote.sendable().map(|sent| describer.member(sent)).collect();
    entries.extend(remote.sendable_calls().map(|call| describer.call(call.entry)));

    let of_trait = quote!(#bridge::typescript::Declared for);
    let head = context.bounded_impl_head(&describer.generics, of_trait, &context.name);
    let (name, docs) = (declaration.name.unraw().to_string(), texts(&declaration.docs));
    let implementation = quote! {
        #[automatically_derived]
        #head {
            fn __describe() -> #private::Description {
                #private::Description {
                    name: #name,
                    docs: #docs,
                    entries: ::core::convert::From::from([#(#entries),*]),
                }
            }
        }
    };
    // Only the bridge knows whether it has the feature. Its error is to point at the option.
    let bridge = quote!(#bridge).into_iter().map(|mut token| {
        token.set_span(token.span().located_at(option.span()));
        token
    });
    quote_spanned!(option.span()=> #(#bridge)*::__typescript! { #implementation })
}

struct Describer<'a> {
    remote: &'a Remote<'a>,
    private: &'a TokenStream,
    /// The struct's generics, with the bounds that the types described so far need.
    generics: Generics,
}

impl Describer<'_> {
    fn member(&mut self, sent: &Sent<'_>) -> TokenStream {
        let (member, attributes) = (sent.member, sent.member.attributes);
        let kind = match &member.kind {
            Kind::State(state) => {
                let ty = self.described(state.declared, attributes);
                if member.item_type().is_some() { quote!(List(#ty)) } else { quote!(State(#ty)) }
            }
            Kind::Signal(signal) => {
                let arguments = self.arguments(signal.signature, attributes);
                let reply = sent.reply.as_ref().map(|reply| self.described(&reply.ty, attributes));
                if sent.stops_at_break {
                    quote!(Flow(#arguments, #reply))
                } else {
                    let reply = option(reply);
                    quote!(Signal(#arguments, #reply))
                }
            }
        };
        self.entry(&member.text(), attributes, &kind)
    }

    fn call(&mut self, call: &Entry) -> TokenStream {
        let Entry { name, attributes, signature, .. } = call;
        let arguments = self.arguments(signature, attributes);
        let answer = option(signature.reply.ty().map(|ty| self.described(ty, attributes)));
        let kind = quote!(Call(#arguments, #answer));
        self.entry(&name.unraw().to_string(), attributes, &kind)
    }

    fn entry(
        &self,
        name: &str,
        Attributes { docs, cfgs, allows, is_optional, .. }: &Attributes,
        kind: &TokenStream,
    ) -> TokenStream {
        let (private, docs) = (self.private, texts(docs));
        quote! {
            #(#cfgs)* #(#allows)*
            #private::Entry {
                name: #name,
                docs: #docs,
                is_optional: #is_optional,
                kind: #private::Kind::#kind,
            }
        }
    }

    fn arguments(&mut self, signature: &Signature, attributes: &Attributes) -> TokenStream {
        let arguments = signature.arguments.iter().map(|argument| {
            let name = argument.name.as_ref().map(|name| name.unraw().to_string());
            let name = option(name.map(|name| quote!(#name)));
            let ty = self.described(&Value::argument(&argument.ty).ty, attributes);
            quote!((#name, #ty))
        });
        quote!(::core::convert::From::from([#(#arguments),*]))
    }

    /// The description of a type. If that depends on a type parameter, the impl gains a bound.
    fn described(&mut self, ty: &Type, attributes: &Attributes) -> TokenStream {
        let private = self.private;
        let bound = quote!(#private::Described);
        let bounds = self.remote.bound_on(ty, attributes, &bound, &bound);
        self.generics.make_where_clause().predicates.extend(bounds);
        quote!(#private::described::<#ty>())
    }
}

fn option(value: Option<TokenStream>) -> TokenStream {
    match value {
        Some(value) => quote!(::core::option::Option::Some(#value)),
        None => quote!(::core::option::Option::None),
    }
}

/// A slice of the texts of these doc attributes, any of which may be a macro's call.
fn texts(docs: &[Attribute]) -> TokenStream {
    let texts = docs.iter().filter_map(|doc| Some(&doc.meta.require_name_value().ok()?.value));
    quote!(&[#(#texts),*])
}
