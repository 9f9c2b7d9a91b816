//! The struct's own methods: an accessor for each signal and state, `emit` and `emitter`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

use super::{Context, Signal, docs, gate, our_name, ours};
use crate::model::StateField;
use crate::normalise;

pub(super) fn expand(context: &Context<'_>) -> TokenStream {
    let head = context.impl_head(quote!(), &our_name(&context.declaration.name));
    let borrowing = normalise::borrowing_parameters(&context.declaration.generics);
    let signals = context.signals.iter().map(|signal| signal_accessor(context, signal, &borrowing));
    let states = context.declaration.states.iter().map(|state| state_accessor(context, state));
    let owners = context.has_signals().then(|| owner_methods(context));
    quote!(#head { #(#signals)* #(#states)* #owners })
}

fn signal_accessor(
    context: &Context<'_>,
    signal: &Signal<'_>,
    borrowing: &[String],
) -> TokenStream {
    let Signal { entry, name, gate, shape } = signal;
    let (flavour, emitters) = (&context.flavour, context.emitters());
    let visibility = context.declaration.visibility_of(entry);
    let docs = docs(&entry.attributes, name, "The signal `{}`.");
    let extra = &entry.attributes.accessor;
    let (kind, getter) = if normalise::mentions(shape, borrowing) {
        (quote!(ScopedSignal), quote!(scoped_signal))
    } else {
        (quote!(Signal), quote!(signal))
    };
    quote! {
        #docs
        #gate
        #(#extra)*
        #[inline]
        #[must_use = "this only returns the signal; connect a listener to it, or emit through `emit()`"]
        #visibility fn #name(&self) -> &#flavour::#kind<#shape> {
            #flavour::Emitter::#getter(&#emitters.#name)
        }
    }
}

fn state_accessor(context: &Context<'_>, state: &StateField) -> TokenStream {
    let (flavour, visibility) = (&context.flavour, &context.declaration.visibility);
    let (name, value) = (our_name(&state.name), &state.value.ty);
    let docs = docs(&state.attributes, &name, "The state `{}`.");
    let (gate, extra) = (gate(&state.attributes), &state.attributes.accessor);
    let private = &context.private;
    let allow = state.attributes.allow_deprecated();
    let field = quote_spanned!(ours(state.field_type.span())=> &self.#name);
    quote! {
        #docs
        #gate
        #(#extra)*
        #allow
        #[inline]
        #[must_use = "this only returns the observers' side; read it or connect a listener to it"]
        #visibility fn #name(&self) -> &#flavour::StateSignal<#value> {
            #private::state_signal::<#value>(#field)
        }
    }
}

fn owner_methods(context: &Context<'_>) -> TokenStream {
    let Context { declaration, arguments, flavour, .. } = context;
    let (owner, emitters) = (&declaration.options.owner, context.emitters());
    let (signals, emitter) = (declaration.companion("Signals"), declaration.companion("Emitter"));
    let handles = context
        .signals
        .iter()
        .map(|Signal { name, gate, .. }| quote!(#gate #name: #flavour::Emitter::downgrade(&#emitters.#name)));
    let (_, marker_value) = context.marker();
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
            #emitter { #(#handles,)* #marker_value }
        }
    }
}
