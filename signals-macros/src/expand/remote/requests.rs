//! `Button::ask` and `ButtonRequests`, which send the signals with replies to a mirror's listeners.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

use super::context::Remote;
use super::sent::Sent;
use crate::expand::context::{literal, shadowing};
use crate::expand::emit_method::parameters;
use crate::expand::member::{Kind, Signal};
use crate::model::{Generated, Reply};

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, members, .. } = remote;
    if !remote.sendable().any(|sent| sent.reply.is_some()) {
        return TokenStream::new();
    }
    let (declaration, arguments) = (context.declaration, &context.arguments);
    let (name, owner) = (declaration.type_name(Generated::Requests), &declaration.options.owner);
    let docs = format!(
        "Sends the requests of a `{}` to the listeners at the other end of one link.",
        declaration.name
    );
    let definition =
        context.define(Generated::Requests, &docs, [quote!(__link: #bridge::LinkHandle)]);

    let head = remote.impl_head(quote!(), &name);
    let methods = members.iter().filter_map(|sent| method(remote, sent));
    let inherent = shadowing(&context.unnamed, quote!(#head { #(#methods)* }));

    let head = context.impl_head(quote!(), &context.name);
    let link = context.parameter("link");
    let requests = literal(&name, [quote!(__link: ::core::clone::Clone::clone(#link))]);
    let ask = quote! {
        #head {
            /// Asks the mirror's listeners, as in `self.ask(&link).name(arguments).await`.
            #[must_use = "nothing is asked until a signal's method is called"]
            #owner fn ask(&self, #link: &#bridge::LinkHandle) -> #name #arguments {
                #requests
            }
        }
    };
    let ask = shadowing(&[link], ask);
    let clone = context.impl_clone(&name, [(quote!(), Ident::new("__link", Span::call_site()))]);
    let debug = context.impl_debug(&name);
    quote!(#definition #inherent #ask #clone #debug)
}

fn method(Remote { context, bridge, .. }: &Remote<'_>, sent: &Sent<'_>) -> Option<TokenStream> {
    let (member, visibility) = (sent.member, &context.declaration.visibility);
    let Kind::Signal(Signal { signature, .. }) = member.kind else { return None };
    let vec = &context.vec;
    let (output, read) = match &signature.reply {
        Reply::None => return None,
        Reply::Flow(ty) => (quote!(#ty), quote!(read_break)),
        Reply::Each(ty) => (quote!(#vec<#ty>), quote!(read_all)),
    };
    let (names, references) = parameters(context, signature);
    let types = signature.arguments.iter().map(|argument| &argument.ty);
    let (name, text, attrs) = (&member.name, member.text(), member.attrs());
    let docs = format!("Sends `{text}` now, and gives the replies to await.");
    let body = if member.is_unsendable {
        quote!(::core::unreachable!())
    } else {
        let (write, codec) = (sent.writer(bridge, &references), sent.reply.as_ref()?.codec(bridge));
        quote!(self.__link.__ask(#text, #write, |__call| #codec.#read(__call)))
    };
    Some(quote! {
        #[doc = #docs]
        #attrs
        #visibility fn #name(&self, #(#names: #types),*) -> #bridge::Reply<#output> {
            #body
        }
    })
}
