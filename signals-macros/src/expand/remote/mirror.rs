//! `ButtonMirror`: the struct's accessors, in another process.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::Ident;

use super::super::{Signal, docs, gate, our_name, ours};
use super::Remote;
use super::carried::{Carried, Kind};
use crate::model::StateField;
use crate::normalise;

pub(super) fn expand(remote: &Remote<'_>) -> TokenStream {
    let Remote { context, carried, .. } = remote;
    let (declaration, flavour, pointer) = (context.declaration, &context.flavour, pointer(remote));
    let name = declaration.companion("Mirror");
    let docs = format!(
        "The signals and states of a `{}` at the other end of a link. It cannot emit.\n\n\
         `Link::mirror` makes one. Its clones share their listeners.",
        declaration.name
    );
    let head = context.struct_head(&name, &docs);
    let inherent = context.impl_head(quote!(), &name);
    let clone = context.impl_head(quote!(::core::clone::Clone for), &name);
    let (marker, marker_value) = context.marker();

    let fields = carried.iter().map(|each| {
        let (gate, field) = (gate(each.attributes), field(each));
        let ty = match each.kind {
            Kind::Signal(Signal { shape, .. }) => quote!(Emitter<#shape>),
            Kind::State(StateField { value, .. }) => {
                let value = &value.ty;
                quote!(State<#value>)
            }
        };
        quote!(#gate #field: #pointer<#flavour::#ty>)
    });
    let clones = carried.iter().map(|each| {
        let (gate, field) = (gate(each.attributes), field(each));
        quote!(#gate #field: #pointer::clone(&self.#field))
    });
    let accessors = carried.iter().map(|each| accessor(remote, each));
    let debug = context.opaque_debug(&name);
    let (mirror, receiver) = (impl_mirror(remote, &name), impl_receiver(remote, &name));
    quote! {
        #head {
            #(#fields,)*
            #marker,
        }

        #inherent { #(#accessors)* }

        #[automatically_derived]
        #clone {
            fn clone(&self) -> Self {
                Self { #(#clones,)* #marker_value }
            }
        }

        #debug
        #mirror
        #receiver
    }
}

fn pointer(remote: &Remote<'_>) -> TokenStream {
    if remote.context.declaration.options.sync.is_present() {
        quote!(::std::sync::Arc)
    } else {
        quote!(::std::rc::Rc)
    }
}

/// Not the accessor's name, so that the declaring module cannot emit on a mirror by a slip.
fn field(carried: &Carried<'_>) -> Ident {
    format_ident!("__far_{}", carried.text(), span = ours(carried.name.span()))
}

fn accessor(Remote { context, .. }: &Remote<'_>, carried: &Carried<'_>) -> TokenStream {
    let Carried { name, attributes, .. } = carried;
    let (flavour, visibility) = (&context.flavour, &context.declaration.visibility);
    let borrowing = normalise::borrowing_parameters(&context.declaration.generics);
    let (fallback, ty, getter) = match carried.kind {
        Kind::Signal(Signal { shape, .. }) if normalise::mentions(shape, &borrowing) => {
            ("The signal `{}`.", quote!(ScopedSignal<#shape>), quote!(scoped_signal))
        }
        Kind::Signal(Signal { shape, .. }) => {
            ("The signal `{}`.", quote!(Signal<#shape>), quote!(signal))
        }
        Kind::State(state) => {
            let value = &state.value.ty;
            ("The state `{}`.", quote!(StateSignal<#value>), quote!(signal))
        }
    };
    let (docs, gate) = (docs(attributes, name, fallback), gate(attributes));
    let (extra, field) = (&attributes.accessor, field(carried));
    quote! {
        #docs
        #gate
        #(#extra)*
        #[inline]
        #[must_use = "this only returns the observers' side; connect a listener to it"]
        #visibility fn #name(&self) -> &#flavour::#ty {
            self.#field.#getter()
        }
    }
}

fn impl_mirror(remote: &Remote<'_>, name: &Ident) -> TokenStream {
    let Remote { context, bridge, carried, .. } = remote;
    let (flavour, pointer) = (&context.flavour, pointer(remote));
    let head = remote.impl_head(quote!(#bridge::Mirror for), name);
    let (_, marker_value) = context.marker();
    let entries = carried.iter().filter(|each| each.is_sound()).map(|each| entry(remote, each));
    // A program that only mirrors must not be told that the struct is unused. A generic one may
    // have implied bounds that the mirror lacks, and cannot be named here.
    let owner = our_name(&context.declaration.name);
    let mention = (context.declaration.generics.params.is_empty())
        .then(|| quote!(let _: ::core::marker::PhantomData<#owner>;));
    let states = Ident::new("states", Span::mixed_site());
    let values = carried.iter().map(|each| {
        let (gate, field, text) = (gate(each.attributes), field(each), each.text());
        let codecs = each.arguments.iter().map(|value| value.codec(bridge));
        let value = match each.kind {
            Kind::Signal(_) => quote!(#flavour::Emitter::new()),
            Kind::State(_) if each.is_sound() => {
                quote!(#flavour::State::new(#states.take(#text, #(#codecs)*)?))
            }
            Kind::State(_) => quote!(::core::option::Option::None.unwrap()),
        };
        quote!(#gate #field: #pointer::new(#value))
    });
    quote! {
        #[automatically_derived]
        #head {
            fn __entries() -> ::std::vec::Vec<#bridge::__private::Entry> {
                ::std::vec::Vec::from([#(#entries),*])
            }

            fn __new(
                #states: &mut #bridge::__private::InitialStates<'_>,
            ) -> ::core::result::Result<Self, #bridge::Error> {
                #mention
                ::core::result::Result::Ok(Self { #(#values,)* #marker_value })
            }
        }
    }
}

/// What the handshake says of one signal or state.
fn entry(Remote { bridge, .. }: &Remote<'_>, carried: &Carried<'_>) -> TokenStream {
    let (gate, text) = (gate(carried.attributes), carried.text());
    let codecs = carried.arguments.iter().map(|value| value.codec(bridge));
    let entry = match carried.kind {
        Kind::Signal(_) => quote!(signal(#text, &[#(#codecs.shape()),*])),
        Kind::State(_) => quote!(state(#text, #(&#codecs.shape())*)),
    };
    let reply = carried.reply.as_ref().map(|reply| {
        let method = if carried.stops_at_break() { quote!(breaking) } else { quote!(replying) };
        let codec = reply.codec(bridge);
        quote!(.#method(&#codec.shape()))
    });
    quote!(#gate #bridge::__private::Entry::#entry #reply)
}

fn impl_receiver(remote: &Remote<'_>, name: &Ident) -> TokenStream {
    let Remote { bridge, carried, .. } = remote;
    let head = remote.impl_head(quote!(#bridge::__private::Receiver for), name);
    let call = Ident::new("call", Span::mixed_site());
    let arms = carried.iter().filter(|each| each.is_sound()).map(|each| arm(remote, each, &call));
    let closes = carried.iter().map(|each| {
        let (gate, field) = (gate(each.attributes), field(each));
        let private = &remote.context.private;
        quote!(#gate #private::Close::close(&self.#field);)
    });
    quote! {
        #[automatically_derived]
        #head {
            fn __receive(
                &self,
                #call: &mut #bridge::__private::Call<'_>,
            ) -> ::core::result::Result<(), #bridge::Fault> {
                match #call.name() {
                    #(#arms)*
                    _ => {}
                }
                ::core::result::Result::Ok(())
            }

            fn __end(&self, _: #bridge::__private::Ending) {
                #(#closes)*
            }
        }
    }
}

/// Reads all the arguments, and only then emits.
fn arm(Remote { bridge, .. }: &Remote<'_>, carried: &Carried<'_>, call: &Ident) -> TokenStream {
    let (gate, field, text) = (gate(carried.attributes), field(carried), carried.text());
    let variables = carried.variables();
    let codecs = carried.arguments.iter().map(|value| value.codec(bridge));
    let lent = carried.arguments.iter().zip(&variables).map(|(value, variable)| {
        if value.is_reference { quote!(&*#variable) } else { quote!(&#variable) }
    });
    let deliver = match (&carried.kind, carried.reply.as_ref().map(|reply| reply.codec(bridge))) {
        (Kind::State(_), _) => quote!(self.#field.set(#(#variables)*)),
        (_, None) => quote!(self.#field.emit(#(#lent),*)),
        (_, Some(codec)) if carried.stops_at_break() => {
            quote!(#codec.reply(#call, self.#field.emit_until(#(#lent),*).break_value()))
        }
        (_, Some(codec)) => quote!(#codec.reply(#call, self.#field.collect(#(#lent),*))),
    };
    let listeners = (carried.reply.is_some())
        .then(|| quote!(#call.set_has_listeners(self.#field.signal().has_listeners());));
    quote! {
        #gate
        #text => {
            #(let #variables = #codecs.read(#call)?;)*
            #call.finish()?;
            #listeners
            #deliver;
        }
    }
}
