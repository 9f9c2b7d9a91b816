//! `ButtonMirror::call` and `ButtonCaller`, which send the calls to the owner.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

use super::called::Called;
use super::context::Remote;
use crate::expand::context::{literal, shadowing};
use crate::expand::emit_method::parameters;
use crate::model::Generated;

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, calls, .. } = remote;
    if calls.is_empty() {
        return TokenStream::new();
    }
    let (declaration, arguments) = (context.declaration, &context.arguments);
    let (name, visibility) = (declaration.type_name(Generated::Caller), &declaration.visibility);
    let docs = format!("Sends calls to the `{}` at the other end of a link.", declaration.name);
    let field = quote!(__caller: #bridge::__private::Caller);
    let definition = context.define(Generated::Caller, &docs, [field]);

    let head = remote.impl_head(quote!(), &name);
    let methods = calls.iter().map(|call| method(remote, call));
    let inherent = shadowing(&context.unnamed, quote!(#head { #(#methods)* }));
    let clone = context.impl_clone(&name, [(quote!(), Ident::new("__caller", Span::call_site()))]);
    let debug = context.impl_debug(&name);

    let head = context.impl_head(quote!(), &declaration.type_name(Generated::Mirror));
    let caller = literal(&name, [quote!(__caller: ::core::clone::Clone::clone(&self.__caller))]);
    // An accessor of this name has been reported, and would clash.
    let accessor = remote.members.iter().all(|sent| sent.member.text() != "call").then(|| {
        quote! {
            #head {
                /// Calls the owner, as in `mirror.call().name(arguments).await`.
                #[must_use = "nothing is sent until a call's method is called"]
                #visibility fn call(&self) -> #name #arguments {
                    #caller
                }
            }
        }
    });
    quote!(#definition #inherent #clone #debug #accessor)
}

fn method(Remote { context, bridge, .. }: &Remote<'_>, call: &Called<'_>) -> TokenStream {
    let Called { entry, name, reply, .. } = call;
    let (names, references) = parameters(context, &entry.signature);
    let types = entry.signature.arguments.iter().map(|argument| &argument.ty);
    let (text, output) = (call.text(), &reply.ty);
    let attrs = call.method_attrs(&format!("Sends `{text}` now, and gives the reply to await."));
    let (accessor, visibility) = (&entry.attributes.accessor, &context.declaration.visibility);
    let body = if entry.is_unsendable {
        quote!(::core::unreachable!())
    } else {
        let (codecs, reply) = (call.codecs(bridge), reply.codec(bridge));
        let write = quote!(|__frame| { #(#codecs.write(__frame, #references);)* });
        quote!(#bridge::__private::Caller::call(&self.__caller, #text, #write, |__call| #reply.read_one(__call)))
    };
    quote! {
        #attrs
        #(#accessor)*
        #visibility fn #name(&self, #(#names: #types),*) -> #bridge::Reply<#output> {
            #body
        }
    }
}
