//! The option `reflect`.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Expr, ExprLit, Generics, Ident, Lit, parse_quote};

use super::{Context, our_name, ours};
use crate::model::{Argument, Attributes};
use crate::normalise;

/// A signal or a state, as reflection sees both.
struct Reflected<'a> {
    name: &'a Ident,
    attributes: &'a Attributes,
    arguments: Vec<&'a Argument>,
    signal: TokenStream,
}

pub(super) fn expand(context: &Context<'_>) -> TokenStream {
    let Context { declaration, flavour, private, .. } = context;
    let (runtime, emitters) = (&declaration.options.runtime, context.emitters());
    let signals = declaration.public_entries().map(|entry| {
        let name = &entry.name;
        let field = our_name(name);
        let arguments = entry.signature.arguments.iter().collect();
        Reflected {
            name,
            attributes: &entry.attributes,
            arguments,
            signal: quote!(#emitters.#field.signal()),
        }
    });
    let states = declaration.states.iter().map(|state| {
        let (name, allow) = (&state.name, state.attributes.allow_deprecated());
        Reflected {
            name,
            attributes: &state.attributes,
            arguments: vec![&state.value; 2],
            signal: quote!(({ #allow let __state = self.#name.signal(); __state })),
        }
    });
    let reflected: Vec<Reflected<'_>> = signals.chain(states).collect();

    let infos = reflected.iter().map(|Reflected { name, attributes, arguments, .. }| {
        let (cfgs, name, docs) =
            (&attributes.cfgs, name.unraw().to_string(), doc_text(&attributes.docs));
        let types = arguments.iter().map(|argument| &argument.text);
        quote!(#(#cfgs)* #runtime::__private::signal_info(#name, &[#(#types),*], #docs))
    });
    let arms = reflected.iter().map(|each| observe_arm(private, each));

    let generics = with_debug_bounds(&declaration.generics, &reflected);
    let (parameters, arguments, where_clause) = generics.split_for_impl();
    let (name, visibility, inherited) =
        (our_name(&declaration.name), &declaration.visibility, &declaration.inherited);
    let thread_safe = declaration
        .options
        .sync
        .is_present()
        .then(|| quote!(+ ::core::marker::Send + ::core::marker::Sync));
    // A struct with a `?Sized` parameter cannot always become a `dyn Reflect`.
    let sized = generics.type_params().next().map(|_| quote!(where Self: ::core::marker::Sized));
    let (str, values) = (quote!(::core::primitive::str), quote!(&[&dyn ::core::fmt::Debug]));
    quote! {
        #(#inherited)*
        #[automatically_derived]
        impl #parameters #flavour::Reflect for #name #arguments #where_clause {
            fn signals(&self) -> &'static [#runtime::SignalInfo] {
                const { &[#(#infos),*] }
            }

            fn __observe(&self, name: &#str, observer: #private::Observer) -> ::core::option::Option<#flavour::Connection> {
                match name {
                    #(#arms,)*
                    _ => ::core::option::Option::None,
                }
            }
        }

        #(#inherited)*
        impl #parameters #name #arguments #where_clause {
            /// Observes the arguments of the signal or state with this name.
            ///
            /// # Errors
            ///
            /// If there is none. The error suggests the nearest name.
            #visibility fn connect_by_name(
                &self,
                name: &#str,
                listener: impl ::core::ops::Fn(#values) #thread_safe + 'static,
            ) -> ::core::result::Result<#flavour::Connection, #runtime::UnknownSignal> #sized {
                <dyn #flavour::Reflect>::connect_by_name(self, name, listener)
            }

            /// Observes every signal and state, by its name and arguments, under one connection.
            #visibility fn connect_all(
                &self,
                listener: impl ::core::ops::Fn(&#str, #values) #thread_safe + 'static,
            ) -> #flavour::Connection #sized {
                <dyn #flavour::Reflect>::connect_all(self, listener)
            }
        }
    }
}

fn observe_arm(
    private: &TokenStream,
    Reflected { name, attributes, arguments, signal }: &Reflected<'_>,
) -> TokenStream {
    let (cfgs, name) = (&attributes.cfgs, name.unraw().to_string());
    // An argument that is not `Debug` is reported at its type.
    let (names, values): (Vec<Ident>, Vec<TokenStream>) = (arguments.iter().enumerate())
        .map(|(index, argument)| {
            let span = argument.ty.span();
            let name = format_ident!("arg{index}", span = Span::mixed_site().located_at(span));
            let value = quote_spanned!(ours(span)=> &#name);
            (name, value)
        })
        .unzip();
    quote! {
        #(#cfgs)*
        #name => ::core::option::Option::Some(#private::observe(#signal, move |#(#names),*| observer(#name, &[#(#values),*])))
    }
}

/// Asks for `Debug` where it depends on a type parameter, so that the struct itself needs no bound.
fn with_debug_bounds(generics: &Generics, reflected: &[Reflected<'_>]) -> Generics {
    let parameters = normalise::type_parameters(generics, |_| true);
    let mut bounded = generics.clone();
    let predicates = &mut bounded.make_where_clause().predicates;
    for Reflected { attributes, arguments, .. } in reflected {
        for argument in arguments {
            let used = generics.type_params().map(|parameter| &parameter.ident);
            if !attributes.cfgs.is_empty() {
                // The type itself may not exist, and a where-clause takes no `#[cfg]`.
                let used =
                    used.filter(|name| normalise::mentions(&argument.ty, &[name.to_string()]));
                predicates.extend(used.map(|name| -> syn::WherePredicate {
                    parse_quote!(#name: ::core::fmt::Debug)
                }));
            } else if normalise::mentions(&argument.ty, &parameters) {
                let ty = super::shape::every_pointee(&argument.ty);
                predicates.push(parse_quote!(#ty: ::core::fmt::Debug));
            }
        }
    }
    bounded
}

/// The doc comment as one constant, without the space that follows each `///`.
fn doc_text(docs: &[Attribute]) -> TokenStream {
    let values = docs.iter().filter_map(|doc| doc.meta.require_name_value().ok());
    let lines = values.enumerate().map(|(index, doc)| {
        let separator = if index == 0 { "" } else { "\n" };
        match &doc.value {
            Expr::Lit(ExprLit { lit: Lit::Str(line), .. }) => {
                let line = line.value();
                let line = line.strip_prefix(' ').unwrap_or(&line);
                quote!(#separator, #line)
            }
            computed => quote!(#separator, #computed),
        }
    });
    quote!(::core::concat!(#(#lines),*))
}
