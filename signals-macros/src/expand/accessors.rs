//! The struct's own methods: an accessor for each member, `emit` and `emitter`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::context::{Context, literal};
use super::member::{Kind, Member, Signal, Source, State};
use super::{accessor_docs, bounds, computed, whole_struct};
use crate::model::Generated;
use crate::syntax::generics::{borrowing_parameters, mentions};
use crate::syntax::spans::generated_at;

const READ_IT: &str = "this only returns the observers' side; read it or connect a listener to it";

pub fn expand(context: &Context<'_>) -> TokenStream {
    let declaration = context.declaration;
    let head = context.impl_head(quote!(), &context.name);
    let accessors = context.members.iter().map(|member| {
        let name = &member.name;
        match member.state().map(|state| state.source) {
            None => {
                let emitters = context.emitters();
                accessor(context, member, &quote!(&#emitters.#name), "this only returns the signal; connect a listener to it, or emit through `emit()`")
            }
            Some(Source::Field(state) | Source::List(state)) => {
                // A state of the other flavour is reported at the field's type.
                let span = generated_at(state.field_type.span());
                accessor(context, member, &quote_spanned!(span=> &self.#name), READ_IT)
            }
            Some(Source::Computed(entry)) => {
                let (head, body) = (accessor_head(context, member, READ_IT), computed::accessor_body(context, member));
                let where_clause = bounds::where_clause(&bounds::to_observe(context, member));
                let binder = computed::binder(context, member, entry);
                quote!(#head #where_clause { #body } #binder)
            }
        }
    });
    let changed =
        declaration.options.changed.as_ref().map(|name| whole_struct::changed(context, name));
    let owners = declaration.emits().then(|| owner_methods(context));
    quote!(#head { #(#accessors)* #changed #owners })
}

/// The method that returns the observers' side of `source`: an `&Emitter`, `&State` or `&StateVec`.
pub fn accessor(
    context: &Context<'_>,
    member: &Member<'_>,
    source: &TokenStream,
    must_use: &str,
) -> TokenStream {
    let (head, (_, getter)) =
        (accessor_head(context, member, must_use), observers_side(context, member));
    quote!(#head { #getter(#source) })
}

/// The type that observers get, and the function that gives it.
fn observers_side(context: &Context<'_>, member: &Member<'_>) -> (TokenStream, TokenStream) {
    let Context { declaration, flavour, private, .. } = context;
    match &member.kind {
        Kind::Signal(Signal { shape, is_async: true, .. }) => {
            (quote!(AsyncSignal<#shape>), quote!(#flavour::AsyncEmitter::signal))
        }
        Kind::Signal(Signal { shape, .. })
            if mentions(shape, &borrowing_parameters(&declaration.generics)) =>
        {
            (quote!(ScopedSignal<#shape>), quote!(#flavour::Emitter::scoped_signal))
        }
        Kind::Signal(Signal { shape, .. }) => {
            (quote!(Signal<#shape>), quote!(#flavour::Emitter::signal))
        }
        Kind::State(State { source: Source::List(_), declared, .. }) => {
            (quote!(VecSignal<#declared>), quote!(#private::vec_signal::<#declared>))
        }
        Kind::State(State { declared, .. }) => {
            (quote!(StateSignal<#declared>), quote!(#private::state_signal::<#declared>))
        }
    }
}

/// An accessor's attributes and signature.
fn accessor_head(context: &Context<'_>, member: &Member<'_>, must_use: &str) -> TokenStream {
    let Member { name, attributes, visibility, .. } = member;
    let (flavour, (output, _)) = (&context.flavour, observers_side(context, member));
    let (docs, extra) = (accessor_docs::expand(member), &attributes.accessor);
    let attrs = member.attrs();
    // The field of a deprecated state is deprecated too.
    let allow = member.allow_deprecated().filter(|_| member.computed().is_none());
    quote! {
        #docs
        #attrs
        #(#extra)*
        #allow
        #[inline]
        #[must_use = #must_use]
        #visibility fn #name(&self) -> &#flavour::#output
    }
}

fn owner_methods(context: &Context<'_>) -> TokenStream {
    let Context { declaration, arguments, .. } = context;
    let (owner, emitters) = (&declaration.options.owner, context.emitters());
    let signals = declaration.type_name(Generated::Signals);
    let emitter = declaration.type_name(Generated::Emitter);
    let handles = context.signals().map(|(member, _)| {
        let (name, attrs) = (&member.name, member.attrs());
        let emitter = context.emitter(member);
        quote!(#attrs #name: #emitter::downgrade(&#emitters.#name))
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
