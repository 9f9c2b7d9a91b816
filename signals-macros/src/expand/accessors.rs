//! The struct's own methods: an accessor for each signal and state, `emit` and `emitter`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::accessor_docs;
use super::context::{Context, literal};
use super::member::{Kind, Member, Signal};
use crate::model::{Generated, StateField};
use crate::syntax::generics::{borrowing_parameters, mentions};
use crate::syntax::spans::generated_at;

pub fn expand(context: &Context<'_>, has_signals: bool) -> TokenStream {
    let head = context.impl_head(quote!(), &context.name);
    let accessors = context.members.iter().map(|member| {
        let name = &member.name;
        let (place, must_use) = match member.kind {
            Kind::Signal(_) => {
                let emitters = context.emitters();
                (quote!(&#emitters.#name), "this only returns the signal; connect a listener to it, or emit through `emit()`")
            }
            Kind::State(state) => {
                // A state of the other flavour is reported at the field's type.
                let span = generated_at(state.field_type.span());
                (quote_spanned!(span=> &self.#name), "this only returns the observers' side; read it or connect a listener to it")
            }
        };
        accessor(context, member, &place, must_use)
    });
    let owners = has_signals.then(|| owner_methods(context));
    quote!(#head { #(#accessors)* #owners })
}

/// The method that returns the observers' side of `source`, which is an `&Emitter` or a `&State`.
pub fn accessor(
    context: &Context<'_>,
    member: &Member<'_>,
    source: &TokenStream,
    must_use: &str,
) -> TokenStream {
    let Context { declaration, flavour, private, .. } = context;
    let Member { name, attributes, visibility, .. } = member;
    let (output, getter) = match &member.kind {
        Kind::Signal(Signal { shape, .. })
            if mentions(shape, &borrowing_parameters(&declaration.generics)) =>
        {
            (quote!(ScopedSignal<#shape>), quote!(#flavour::Emitter::scoped_signal))
        }
        Kind::Signal(Signal { shape, .. }) => {
            (quote!(Signal<#shape>), quote!(#flavour::Emitter::signal))
        }
        Kind::State(StateField { value, .. }) => {
            let value = &value.ty;
            (quote!(StateSignal<#value>), quote!(#private::state_signal::<#value>))
        }
    };
    let (docs, extra) = (accessor_docs::expand(member), &attributes.accessor);
    let (attrs, allow) = (member.attrs(), member.allow_deprecated());
    quote! {
        #docs
        #attrs
        #(#extra)*
        #allow
        #[inline]
        #[must_use = #must_use]
        #visibility fn #name(&self) -> &#flavour::#output {
            #getter(#source)
        }
    }
}

fn owner_methods(context: &Context<'_>) -> TokenStream {
    let Context { declaration, arguments, flavour, .. } = context;
    let (owner, emitters) = (&declaration.options.owner, context.emitters());
    let signals = declaration.type_name(Generated::Signals);
    let emitter = declaration.type_name(Generated::Emitter);
    let handles = context.signals().map(|(member, _)| {
        let (name, attrs) = (&member.name, member.attrs());
        quote!(#attrs #name: #flavour::Emitter::downgrade(&#emitters.#name))
    });
    let handle = literal(&emitter, handles);
    quote! {
        /// Emits a signal, as in `self.emit().name(arguments)`.
        #[inline]
        #[must_use = "nothing is emitted until a signal's method is called"]
        #owner fn emit(&self) -> &#signals #arguments {
            &#emitters
        }

        /// A weak handle that emits these signals, for a callback or a thread.
        #[must_use]
        #owner fn emitter(&self) -> #emitter #arguments {
            #handle
        }
    }
}
