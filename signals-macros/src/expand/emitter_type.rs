//! `ButtonEmitter`: the weak handle that can only emit.

use proc_macro2::TokenStream;
use quote::quote;
use syn::Visibility;

use super::{Context, Signal, emit_method};
use crate::model::hides;
use crate::visibility;

pub(super) fn expand(context: &Context<'_>) -> TokenStream {
    let Context { declaration, flavour, signals, .. } = context;
    let visibility = &declaration.visibility;
    let name = declaration.companion("Emitter");
    let docs = format!(
        "A handle that emits the signals of one `{}`, and cannot observe them.\n\n\
         It is weak: once the owner is dropped, it acts as if there were no listeners.",
        declaration.name
    );
    let head = context.struct_head(&name, &docs);
    let inherent = context.impl_head(quote!(), &name);
    let clone = context.impl_head(quote!(::core::clone::Clone for), &name);
    let debug = context.opaque_debug(&name);
    let (marker, marker_value) = context.marker();

    let holder = quote!(#flavour::WeakEmitter);
    let fields =
        signals.iter().map(|Signal { name, gate, shape, .. }| quote!(#gate #name: #holder<#shape>));
    let clones = signals.iter().map(
        |Signal { name, gate, .. }| quote!(#gate #name: ::core::clone::Clone::clone(&self.#name)),
    );
    // Fields are dropped in order, so the last signal that exists speaks for those before it.
    let last = signals.iter().rposition(|signal| signal.entry.attributes.cfgs.is_empty());
    let checks = signals.iter().skip(last.unwrap_or(0)).map(
        |Signal { name, gate, .. }| quote!(#gate if !#holder::owner_is_gone(&self.#name) { return false; }),
    );
    let methods = signals.iter().map(|signal| {
        // Whoever is handed the handle may emit, but the docs show only what they may observe.
        let is_shown = visibility::covers(declaration.visibility_of(signal.entry), visibility)
            && !signal.entry.attributes.accessor.iter().any(hides);
        let hidden = (!is_shown).then(|| quote!(#[doc(hidden)]));
        let method =
            emit_method::expand(signal, &context.private, &Visibility::Public(Default::default()));
        quote!(#hidden #method)
    });
    quote! {
        #head {
            #(#fields,)*
            #marker,
        }

        #inherent {
            /// Whether the owner has been dropped.
            #[must_use]
            pub fn owner_is_gone(&self) -> ::core::primitive::bool {
                #(#checks)*
                true
            }

            #(#methods)*
        }

        #[automatically_derived]
        #clone {
            fn clone(&self) -> Self {
                Self { #(#clones,)* #marker_value }
            }
        }

        #debug
    }
}
