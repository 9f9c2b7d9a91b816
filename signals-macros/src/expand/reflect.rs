//! The option `reflect`.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Attribute, Expr, ExprLit, Generics, Ident, Lit, parse_quote};

use super::bounds;
use super::context::{Context, shadowing};
use super::member::{Kind, Member};
use super::shape::every_pointee;
use crate::model::Argument;
use crate::syntax::generics::{mentions, type_parameters};
use crate::syntax::spans::generated_at;

pub fn expand(context: &Context<'_>) -> TokenStream {
    let Context { declaration, flavour, private, .. } = context;
    let parameters @ [name, listener] = &["name", "listener"].map(|name| context.parameter(name));
    let (runtime, visibility) = (&declaration.options.runtime, &declaration.visibility);
    let members: Vec<_> =
        context.members.iter().filter(|member| member.is_public && !member.is_async()).collect();
    let infos = members.iter().map(|member| {
        let (cfgs, docs) = (&member.attributes.cfgs, doc_text(&member.attributes.docs));
        let name = member.text();
        let types = arguments(member).into_iter().map(|argument| &argument.text);
        quote!(#(#cfgs)* #runtime::__private::signal_info(#name, &[#(#types),*], #docs))
    });
    let arms = members.iter().map(|member| observe_arm(context, member));

    let mut generics = with_debug_bounds(&declaration.generics, &members);
    let to_observe = members.iter().flat_map(|member| bounds::to_observe(context, member));
    generics.make_where_clause().predicates.extend(to_observe);
    let reflect =
        context.bounded_impl_head(&generics, quote!(#flavour::Reflect for), &context.name);
    let inherent = context.bounded_impl_head(&generics, quote!(), &context.name);
    let thread_safe =
        declaration.options.is_sync.then(|| quote!(+ ::core::marker::Send + ::core::marker::Sync));
    // A struct with a `?Sized` parameter cannot always become a `dyn Reflect`.
    let sized = generics.type_params().next().map(|_| quote!(where Self: ::core::marker::Sized));
    let (str, values) = (quote!(::core::primitive::str), quote!(&[&dyn ::core::fmt::Debug]));
    let reflect = quote! {
        #[automatically_derived]
        #reflect {
            fn signals(&self) -> &'static [#runtime::SignalInfo] {
                const { &[#(#infos),*] }
            }

            fn __observe(&self, __name: &#str, __observer: #private::Observer) -> ::core::option::Option<#flavour::Connection> {
                match __name {
                    #(#arms,)*
                    _ => ::core::option::Option::None,
                }
            }
        }
    };
    let inherent = quote! {
        #inherent {
            /// Observes the arguments of the signal or state with this name.
            ///
            /// # Errors
            ///
            /// If there is none. The error suggests the nearest name.
            #[track_caller]
            #visibility fn connect_by_name(
                &self,
                #name: &#str,
                #listener: impl ::core::ops::Fn(#values) #thread_safe + 'static,
            ) -> ::core::result::Result<#flavour::Connection, #runtime::UnknownSignal> #sized {
                <dyn #flavour::Reflect>::connect_by_name(self, #name, #listener)
            }

            /// Observes every signal and state, by its name and arguments, under one connection.
            #[track_caller]
            #visibility fn connect_all(
                &self,
                #listener: impl ::core::ops::Fn(&#str, #values) #thread_safe + 'static,
            ) -> #flavour::Connection #sized {
                <dyn #flavour::Reflect>::connect_all(self, #listener)
            }
        }
    };
    [reflect, shadowing(parameters, inherent)].into_iter().collect()
}

/// What a member's listeners get. For a state that is the new value and the old.
fn arguments<'a>(member: &'a Member<'_>) -> Vec<&'a Argument> {
    match &member.kind {
        Kind::Signal(signal) => signal.signature.arguments.iter().collect(),
        Kind::State(state) => vec![&*state.value; 2],
    }
}

fn observe_arm(context: &Context<'_>, member: &Member<'_>) -> TokenStream {
    let (private, emitters, field) = (&context.private, context.emitters(), &member.name);
    let (cfgs, name, allow) = (&member.attributes.cfgs, member.text(), member.allow_deprecated());
    let flavour = &context.flavour;
    let signal = match member.kind {
        Kind::Signal(_) => quote!(#flavour::Emitter::signal(&#emitters.#field)),
        Kind::State(_) => quote!(({ #allow let __state = Self::#field(self); __state })),
    };
    // An argument that is not `Debug` is reported at its type.
    let (names, values): (Vec<Ident>, Vec<TokenStream>) = (arguments(member)
        .into_iter()
        .enumerate())
    .map(|(index, argument)| {
        let span = member.item_type().unwrap_or(&argument.ty).span();
        let name = format_ident!("__arg{index}", span = Span::mixed_site().located_at(span));
        let value = quote_spanned!(generated_at(span)=> &#name);
        (name, value)
    })
    .unzip();
    let observe =
        if member.item_type().is_some() { quote!(observe_whole) } else { quote!(observe) };
    quote! {
        #(#cfgs)*
        #name => ::core::option::Option::Some(#private::#observe(#signal, move |#(#names),*| __observer(#name, &[#(#values),*])))
    }
}

/// Asks for `Debug` where it depends on a type parameter, so that the struct itself needs no bound.
fn with_debug_bounds(generics: &Generics, members: &[&Member<'_>]) -> Generics {
    let parameters = type_parameters(generics, |_| true);
    let mut bounded = generics.clone();
    let predicates = &mut bounded.make_where_clause().predicates;
    for member in members {
        for argument in arguments(member) {
            let ty = member.item_type().unwrap_or(&argument.ty);
            let used = generics.type_params().map(|parameter| &parameter.ident);
            if !member.attributes.cfgs.is_empty() {
                // The type itself may not exist, and a where-clause takes no `#[cfg]`.
                let used = used.filter(|name| mentions(ty, &[name.to_string()]));
                predicates.extend(used.map(|name| -> syn::WherePredicate {
                    parse_quote!(#name: ::core::fmt::Debug)
                }));
            } else if mentions(ty, &parameters) {
                let ty = every_pointee(ty);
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
