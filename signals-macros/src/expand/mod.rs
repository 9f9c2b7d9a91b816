//! From a [`Declaration`] to code. It generates names and types; the logic is in the runtime.

mod accessors;
mod emit_method;
mod emitter_type;
mod reflect;
mod remote;
mod shape;
mod signals_type;

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Ident};

use crate::errors::Errors;
use crate::model::{Attributes, Declaration, Entry, Storage};
use crate::normalise::{our_name, ours};
pub use shape::shape;

pub fn declaration(declaration: &Declaration, errors: &mut Errors) -> TokenStream {
    let context = Context::new(declaration);
    let mut code = accessors::expand(&context);
    if context.has_signals() {
        code.extend(signals_type::expand(&context));
        code.extend(emitter_type::expand(&context));
    }
    if declaration.options.reflect.is_present() {
        code.extend(reflect::expand(&context));
    }
    if let Some(bridge) = &declaration.options.remote {
        code.extend(remote::expand(&context, bridge, errors));
    }
    code
}

/// What every part of the expansion needs.
struct Context<'a> {
    declaration: &'a Declaration,
    /// The module of the struct's flavour.
    flavour: TokenStream,
    /// That flavour's part of the runtime's hidden module.
    private: TokenStream,
    /// The struct's generic arguments: `<'a, T>`.
    arguments: TokenStream,
    signals: Vec<Signal<'a>>,
}

/// An entry with what is worked out from it.
struct Signal<'a> {
    entry: &'a Entry,
    name: Ident,
    /// The attributes for every item that is generated for it.
    gate: TokenStream,
    shape: TokenStream,
}

impl<'a> Context<'a> {
    fn new(declaration: &'a Declaration) -> Self {
        let runtime = &declaration.options.runtime;
        let signal = |entry: &'a Entry| Signal {
            entry,
            name: our_name(&entry.name),
            gate: gate(&entry.attributes),
            shape: shape(runtime, &entry.signature),
        };
        Self {
            declaration,
            flavour: if declaration.options.sync.is_present() {
                quote!(#runtime::sync)
            } else {
                quote!(#runtime)
            },
            private: if declaration.options.sync.is_present() {
                quote!(#runtime::__private::sync)
            } else {
                quote!(#runtime::__private::local)
            },
            arguments: declaration.generics.split_for_impl().1.into_token_stream(),
            signals: declaration.entries.iter().map(signal).collect(),
        }
    }

    fn has_signals(&self) -> bool {
        !matches!(self.declaration.storage, Storage::Unneeded)
    }

    /// The head of an impl for `name`, which has the struct's generics. `of_trait` ends in `for`.
    fn impl_head(&self, of_trait: TokenStream, name: &Ident) -> TokenStream {
        let (parameters, arguments, where_clause) = self.declaration.generics.split_for_impl();
        let inherited = &self.declaration.inherited;
        quote!(#(#inherited)* impl #parameters #of_trait #name #arguments #where_clause)
    }

    /// The head of a struct `name` with the struct's visibility and generics.
    fn struct_head(&self, name: &Ident, docs: &str) -> TokenStream {
        let Declaration { visibility, generics, inherited, .. } = self.declaration;
        let where_clause = &generics.where_clause;
        quote!(#[doc = #docs] #(#inherited)* #visibility struct #name #generics #where_clause)
    }

    /// A field that uses the generic parameters, and its value. It changes no auto trait.
    fn marker(&self) -> (TokenStream, TokenStream) {
        let uses =
            self.declaration.generics.params.iter().filter_map(|parameter| match parameter {
                GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => {
                    Some(quote!(&#lifetime ()))
                }
                GenericParam::Type(syn::TypeParam { ident, .. }) => Some(quote!(*const #ident)),
                GenericParam::Const(_) => None,
            });
        (
            quote!(__marker: ::core::marker::PhantomData<fn() -> (#(#uses,)*)>),
            quote!(__marker: ::core::marker::PhantomData),
        )
    }

    /// The place of the struct's `ButtonSignals`, inside one of its methods.
    fn emitters(&self) -> TokenStream {
        let (signals, arguments) = (self.declaration.companion("Signals"), &self.arguments);
        match &self.declaration.storage {
            Storage::Field(member) => quote!(self.#member),
            _ => quote!((*::core::option::Option::<&#signals #arguments>::None.unwrap())),
        }
    }

    /// A `Debug` that shows only the name, as the emitters hold nothing of the value.
    fn opaque_debug(&self, name: &Ident) -> TokenStream {
        let head = self.impl_head(quote!(::core::fmt::Debug for), name);
        let text = format!("{name} {{ .. }}");
        quote! {
            #head {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Formatter::write_str(f, #text)
                }
            }
        }
    }
}

fn gate(attributes: &Attributes) -> TokenStream {
    let Attributes { cfgs, allows, .. } = attributes;
    quote!(#(#cfgs)* #(#allows)*)
}

/// The user's doc comment, or else `fallback` with the name in place of `{}`.
fn docs(attributes: &Attributes, name: &Ident, fallback: &str) -> TokenStream {
    let written = &attributes.docs;
    let fallback =
        written.is_empty().then(|| fallback.replace("{}", &name.unraw().to_string())).into_iter();
    quote!(#(#written)* #(#[doc = #fallback])*)
}
