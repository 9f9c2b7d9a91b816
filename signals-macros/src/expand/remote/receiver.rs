//! `impl Receiver`: how a mirror turns a frame into an emit or a set.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Remote;
use super::sent::Sent;
use crate::expand::member::Kind;
use crate::model::Generated;

pub fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, bridge, members, .. } = remote;
    let (private, name) = (&context.private, context.declaration.type_name(Generated::Mirror));
    let head = remote.impl_head(quote!(#bridge::__private::Receiver for), &name);
    let arms = remote.sendable().map(|sent| arm(remote, sent));
    // The link routes a call's name to the mirror too, for the frame that ends it.
    let arms = arms.chain(remote.calls.iter().map(|call| {
        let (attrs, text) = (call.attrs(), call.text());
        quote!(#attrs #text => ::core::result::Result::Err(#bridge::__private::Call::unknown(__call))?,)
    }));
    let end_calls =
        remote.calls.first().map(|_| quote!(#bridge::__private::Caller::end(&self.__caller);));
    let closes = members.iter().map(|sent| {
        let (attrs, field) = (sent.member.attrs(), sent.field());
        quote!(#attrs #private::Close::close(&*self.#field);)
    });
    let reset = reset(remote);
    quote! {
        #[automatically_derived]
        #head {
            fn __receive(
                &self,
                __call: &mut #bridge::__private::Call<'_>,
            ) -> ::core::result::Result<(), #bridge::Fault> {
                match #bridge::__private::Call::name(__call) {
                    #(#arms)*
                    _ => {}
                }
                ::core::result::Result::Ok(())
            }

            fn __end(&self, _: #bridge::__private::Ending) {
                #end_calls
                #(#closes)*
            }

            #reset
        }
    }
}

/// `__reset`, if the struct has an optional state.
fn reset(remote: &Remote<'_>) -> Option<TokenStream> {
    let (bridge, flavour) = (remote.bridge, &remote.context.flavour);
    let reset = |sent: &Sent<'_>| {
        let (attrs, field, text, ty) =
            (sent.member.attrs(), sent.field(), sent.member.text(), sent.defaulted()?);
        let set = match sent.member.item_type() {
            Some(_) => quote!(StateVec::replace),
            None => quote!(State::set),
        };
        Some(quote! {
            #attrs
            if __name == #text {
                #flavour::#set(&*self.#field, <#ty as ::core::default::Default>::default());
            }
        })
    };
    let resets: Vec<_> = remote.sendable().filter_map(reset).collect();
    (!resets.is_empty()).then(|| {
        quote! {
            fn __reset(&self, __name: &::core::primitive::str, _: #bridge::__private::Ending) {
                #(#resets)*
            }
        }
    })
}

/// Reads all the arguments, and only then emits.
fn arm(Remote { context, bridge, .. }: &Remote<'_>, sent: &Sent<'_>) -> TokenStream {
    let (attrs, field, text) = (sent.member.attrs(), sent.field(), sent.member.text());
    let (variables, codecs) = (sent.variables(), sent.codecs(bridge));
    let references = sent.arguments.iter().zip(&variables).map(|(value, variable)| {
        if value.is_reference { quote!(&*#variable) } else { quote!(&#variable) }
    });
    let (flavour, private, call) =
        (&context.flavour, &context.private, quote!(#bridge::__private::Call));
    let (source, arguments) = (quote!(&*self.#field), quote!((#(#references,)*)));
    let deliver = match (&sent.member.kind, sent.reply.as_ref().map(|reply| reply.codec(bridge))) {
        (Kind::State(_), _) if sent.member.item_type().is_some() => {
            quote!(#flavour::StateVec::splice(#source, #call::replaced(__call), #(#variables)*))
        }
        (Kind::State(_), _) => quote!(#flavour::State::set(#source, #(#variables)*)),
        (Kind::Signal(_), None) => quote!(#private::Emit::emit(#source, #arguments)),
        (Kind::Signal(_), Some(codec)) if sent.stops_at_break => {
            quote!(#codec.reply(__call, #private::Emit::emit_until(#source, #arguments).break_value()))
        }
        (Kind::Signal(_), Some(codec)) => {
            quote!(#codec.reply(__call, #private::Emit::collect(#source, #arguments)))
        }
    };
    let listeners = sent.reply.is_some().then(|| {
        quote!(#call::set_has_listeners(__call, #flavour::Signal::has_listeners(#flavour::Emitter::signal(#source)));)
    });
    quote! {
        #attrs
        #text => {
            #(let #variables = (&#codecs).read(__call)?;)*
            #call::finish(__call)?;
            #listeners
            #deliver;
        }
    }
}
