//! The method that emits one signal, with its declared arguments.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Ident, Visibility};

use super::context::Context;
use super::member::Member;
use super::shape;
use crate::model::{Argument, Reply, Signature};
use crate::syntax::spans::generated_name;
use crate::syntax::types::is_reference;

/// The method for a type whose field of the signal's name is its emitter, or a weak one.
pub fn expand(
    context: &Context<'_>,
    member: &Member<'_>,
    signature: &Signature,
    visibility: &Visibility,
) -> TokenStream {
    let (private, name, attrs) = (&context.private, &member.name, member.attrs());
    let vec = &context.vec;
    let (names, references) = parameters(context, signature);
    let (lifetimes, types) = shape::emit_types(signature);
    let (method, output, ending) = match &signature.reply {
        Reply::None => (quote!(emit), quote!(), ""),
        Reply::Flow(ty) => (quote!(emit_until), quote!(-> #ty), " until a listener breaks"),
        Reply::Each(ty) => {
            (quote!(collect), quote!(-> #vec<#ty>), ", and returns each listener's reply")
        }
    };
    let runtime = &context.declaration.options.runtime;
    let (owner, signal) = (context.name.unraw().to_string(), member.text());
    let docs = format!("Emits `{signal}`{ending}.");
    // This lint alone fires on generated items. It counts `self`, and allows seven.
    let allow = (names.len() >= 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    if member.is_async() {
        let method = if matches!(signature.reply, Reply::Each(_)) { method } else { quote!(relay) };
        return quote! {
            #[doc = #docs]
            #[doc = ""]
            #[doc = "It awaits one listener at a time. Dropping the future cancels the rest."]
            #allow
            #attrs
            #visibility async fn #name #lifetimes(&self, #(#names: #types),*) #output {
                let __emit = <#private::EmitAsync<_> as ::core::convert::From<_>>::from(&self.#name);
                let __emit = #private::EmitAsync::#method(__emit, (#(#references,)*));
                #runtime::__private::EmitSpan::around(#owner, #signal, __emit).await
            }
        };
    }
    quote! {
        #[doc = #docs]
        #allow
        #attrs
        #[inline]
        #visibility fn #name #lifetimes(&self, #(#names: #types),*) #output {
            let __span = #runtime::__private::EmitSpan::enter(#owner, #signal);
            #private::Emit::#method(&self.#name, (#(#references,)*))
        }
    }
}

/// The names of a method's parameters, and for each the reference that listeners get.
pub fn parameters(context: &Context<'_>, signature: &Signature) -> (Vec<Ident>, Vec<TokenStream>) {
    let parameter = |(index, Argument { name, ty, .. }): (usize, &Argument)| {
        let name = name.as_ref().map_or_else(|| context.unnamed[index].clone(), generated_name);
        let reference = if is_reference(ty) { quote!(#name) } else { quote!(&#name) };
        (name, reference)
    };
    signature.arguments.iter().enumerate().map(parameter).unzip()
}
