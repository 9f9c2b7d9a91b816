//! The method that emits one signal, with its declared arguments.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::{Ident, Type, Visibility};

use super::{Signal, docs, our_name, shape};
use crate::model::{Reply, ungrouped};

/// For a type with a field of the signal's name, which is an `Emitter` or a `WeakEmitter`.
pub(super) fn expand(
    signal: &Signal<'_>,
    private: &TokenStream,
    visibility: &Visibility,
) -> TokenStream {
    let Signal { entry, name, gate, .. } = signal;
    let arguments = &entry.signature.arguments;
    let name_at = |(index, name): (usize, &Option<Ident>)| {
        name.as_ref()
            .map_or_else(|| format_ident!("arg{index}", span = Span::mixed_site()), our_name)
    };
    let names: Vec<Ident> =
        arguments.iter().map(|argument| &argument.name).enumerate().map(name_at).collect();
    let (lifetimes, types) = shape::emit_types(&entry.signature);
    let lent = arguments.iter().zip(&names).map(|(argument, name)| match ungrouped(&argument.ty) {
        Type::Reference(_) => quote!(#name),
        _ => quote!(&#name),
    });

    let (method, output, summary) = match &entry.signature.reply {
        Reply::None => (quote!(emit), quote!(), "Emits `{}`."),
        Reply::Flow(ty) => {
            (quote!(emit_until), quote!(-> #ty), "Emits `{}` until a listener breaks.")
        }
        Reply::Each(ty) => (
            quote!(collect),
            quote!(-> ::std::vec::Vec<#ty>),
            "Emits `{}`, and returns each listener's reply.",
        ),
    };
    let docs = docs(&Default::default(), name, summary);
    // The one lint that looks into macros. It counts `self`, and allows seven.
    let allow = (arguments.len() >= 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    quote! {
        #docs
        #allow
        #gate
        #[inline]
        #visibility fn #name #lifetimes(&self, #(#names: #types),*) #output {
            #private::Emit::#method(&self.#name, (#(#lent,)*))
        }
    }
}
