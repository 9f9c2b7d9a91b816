//! The paths and the pieces of code that every part of the expansion needs.
//!
//! Generated code lands among the user's items, so it keeps three rules. A path starts at `::core`,
//! the runtime or the bridge, as there may be no prelude and no `std`. A binding starts with `__`,
//! or comes from [`Context::parameter`], as a constant of its name would turn it into a pattern. A
//! method is called by its path or on exactly its receiver's type, as a trait in scope could
//! otherwise take the call.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;
use syn::{GenericParam, Generics, Ident};

use super::member::{Kind, Member, Signal, members};
use crate::model::{Declaration, Generated, Storage};
use crate::syntax::generics::mentions;
use crate::syntax::spans::generated_name;

pub struct Context<'a> {
    pub declaration: &'a Declaration,
    /// The struct's name, for the head of an impl.
    pub name: Ident,
    /// The module of the struct's flavour.
    pub flavour: TokenStream,
    /// That flavour's part of the runtime's hidden module.
    pub private: TokenStream,
    /// The path of `Vec`.
    pub vec: TokenStream,
    /// The struct's generic arguments: `<'a, T>`.
    pub arguments: TokenStream,
    pub members: Vec<Member<'a>>,
    /// The parameter for an unnamed argument, by its position.
    pub unnamed: Vec<Ident>,
}

impl<'a> Context<'a> {
    pub fn new(declaration: &'a Declaration) -> Self {
        let runtime = &declaration.options.runtime;
        let (flavour, private) = if declaration.options.is_sync {
            (quote!(#runtime::sync), quote!(#runtime::__private::sync))
        } else {
            (quote!(#runtime), quote!(#runtime::__private::local))
        };
        let mut context = Self {
            declaration,
            name: generated_name(&declaration.name),
            flavour,
            private,
            vec: quote!(#runtime::__private::Vec),
            arguments: declaration.generics.split_for_impl().1.into_token_stream(),
            members: members(declaration),
            unnamed: Vec::new(),
        };
        context.unnamed = context.unnamed_arguments();
        context
    }

    /// The members that have an emitter.
    pub fn signals(&self) -> impl Iterator<Item = (&Member<'a>, &Signal<'a>)> {
        self.members.iter().filter_map(|member| match &member.kind {
            Kind::Signal(signal) => Some((member, signal)),
            Kind::State(_) => None,
        })
    }

    /// The path of the type that holds a signal's listeners.
    pub fn emitter(&self, member: &Member<'_>) -> TokenStream {
        let flavour = &self.flavour;
        if member.is_async() { quote!(#flavour::AsyncEmitter) } else { quote!(#flavour::Emitter) }
    }

    /// The path of the weak handle to that type.
    pub fn weak_emitter(&self, member: &Member<'_>) -> TokenStream {
        let Self { flavour, private, .. } = self;
        if member.is_async() {
            quote!(#private::WeakAsyncEmitter)
        } else {
            quote!(#flavour::WeakEmitter)
        }
    }

    /// The members that a computed entry reads. Under `#[cfg]`s, several may have one name.
    pub fn inputs<'s>(
        &'s self,
        member: &Member<'s>,
    ) -> impl Iterator<Item = &'s Member<'s>> + use<'s, 'a> {
        let names = member.computed().map_or(&[][..], |entry| entry.inputs());
        let is_named =
            |each: &Member<'_>| names.iter().any(|name| name.unraw() == each.name.unraw());
        self.members.iter().filter(move |each| each.state().is_some() && is_named(each))
    }

    /// All that `member` depends on, each once and after its own inputs, and last `member` itself.
    pub fn with_inputs<'s>(&'s self, member: &'s Member<'s>) -> Vec<&'s Member<'s>> {
        fn visit<'s>(
            context: &'s Context<'_>,
            member: &'s Member<'s>,
            order: &mut Vec<&'s Member<'s>>,
        ) {
            if !order.iter().any(|known| std::ptr::eq(*known, member)) {
                context.inputs(member).for_each(|input| visit(context, input, order));
                order.push(member);
            }
        }
        let mut order = Vec::new();
        visit(self, member, &mut order);
        order
    }

    /// The name of a parameter that the docs show. Its impl goes through [`shadowing`].
    pub fn parameter(&self, name: &str) -> Ident {
        let Declaration { generics, entries, calls, .. } = self.declaration;
        let words = [name.to_owned()];
        let signatures = entries.iter().chain(calls).flat_map(|entry| entry.signature.types());
        let values = self.members.iter().filter_map(|member| Some(member.state()?.declared));
        let mut types = signatures.chain(values);
        // A constant that the declaration uses, as in `[u8; name]`, must not be shadowed.
        let is_used = types.any(|ty| mentions(ty, &words))
            || mentions(generics, &words)
            || mentions(&generics.where_clause, &words);
        format_ident!("{}{name}", if is_used { "__" } else { "" }, span = Span::mixed_site())
    }

    /// The names for unnamed arguments, by position, up to the last that any signal leaves unnamed.
    fn unnamed_arguments(&self) -> Vec<Ident> {
        let Declaration { entries, calls, .. } = self.declaration;
        let signatures = entries.iter().chain(calls).map(|entry| &entry.signature);
        let last = signatures
            .filter_map(|signature| {
                signature.arguments.iter().rposition(|each| each.name.is_none())
            })
            .max();
        (0..last.map_or(0, |last| last + 1))
            .map(|index| self.parameter(&format!("arg{index}")))
            .collect()
    }

    /// The head of an impl for `name`, with the struct's generics. `of_trait` ends in `for`.
    pub fn impl_head(&self, of_trait: TokenStream, name: &Ident) -> TokenStream {
        self.bounded_impl_head(&self.declaration.generics, of_trait, name)
    }

    /// The head of an impl whose `generics` have more bounds than the struct's.
    pub fn bounded_impl_head(
        &self,
        generics: &Generics,
        of_trait: TokenStream,
        name: &Ident,
    ) -> TokenStream {
        let (parameters, arguments, where_clause) = generics.split_for_impl();
        let inherited = &self.declaration.inherited;
        quote!(#(#inherited)* impl #parameters #of_trait #name #arguments #where_clause)
    }

    /// A generated struct with the user's generics, these fields, and a marker that uses the
    /// parameters without changing an auto trait.
    pub fn define(
        &self,
        generated: Generated,
        docs: &str,
        fields: impl IntoIterator<Item = TokenStream>,
    ) -> TokenStream {
        let Declaration { generics, inherited, .. } = self.declaration;
        let visibility = self.declaration.type_visibility(generated);
        let (name, where_clause) = (self.declaration.type_name(generated), &generics.where_clause);
        let uses = generics.params.iter().filter_map(|parameter| match parameter {
            GenericParam::Lifetime(syn::LifetimeParam { lifetime, .. }) => {
                Some(quote!(&#lifetime ()))
            }
            GenericParam::Type(syn::TypeParam { ident, .. }) => Some(quote!(*const #ident)),
            GenericParam::Const(_) => None,
        });
        let fields = fields.into_iter();
        quote! {
            #[doc = #docs]
            #(#inherited)*
            #visibility struct #name #generics #where_clause {
                #(#fields,)*
                __marker: ::core::marker::PhantomData<fn() -> (#(#uses,)*)>,
            }
        }
    }

    /// The place of the struct's `ButtonSignals`, inside one of its methods.
    pub fn emitters(&self) -> TokenStream {
        self.emitters_of(quote!(self))
    }

    /// The place of the `ButtonSignals` in `owner`.
    pub fn emitters_of(&self, owner: TokenStream) -> TokenStream {
        match &self.declaration.storage {
            Storage::Added(name) => quote!(#owner.#name),
            Storage::Written(member) => quote!(#owner.#member),
            Storage::Missing | Storage::Unneeded => {
                let signals = self.declaration.type_name(Generated::Signals);
                let arguments = &self.arguments;
                quote!((*::core::option::Option::<&#signals #arguments>::None.unwrap()))
            }
        }
    }

    /// A `Clone` that clones these fields, each given with its attributes.
    pub fn impl_clone(
        &self,
        name: &Ident,
        fields: impl IntoIterator<Item = (TokenStream, Ident)>,
    ) -> TokenStream {
        let head = self.impl_head(quote!(::core::clone::Clone for), name);
        let clone =
            |(attrs, field)| quote!(#attrs #field: ::core::clone::Clone::clone(&self.#field));
        let value = literal(quote!(Self), fields.into_iter().map(clone));
        quote!(#[automatically_derived] #head { fn clone(&self) -> Self { #value } })
    }

    /// A `Debug` that shows only the name, as a generated type holds none of the user's data.
    pub fn impl_debug(&self, name: &Ident) -> TokenStream {
        let head = self.impl_head(quote!(::core::fmt::Debug for), name);
        let text = format!("{name} {{ .. }}");
        quote! {
            #head {
                fn fmt(&self, __f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    ::core::fmt::Formatter::write_str(__f, #text)
                }
            }
        }
    }
}

/// A value of a struct that [`Context::define`] made.
pub fn literal(name: impl ToTokens, fields: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let fields = fields.into_iter();
    quote!(#name { #(#fields,)* __marker: ::core::marker::PhantomData })
}

/// Puts impls where no constant, static or unit struct of the user's has a parameter's name.
///
/// A function of that name hides such an item, and a binding may in turn shadow a function.
pub fn shadowing(parameters: &[Ident], impls: TokenStream) -> TokenStream {
    if parameters.is_empty() {
        return impls;
    }
    quote!(const _: () = { #(fn #parameters() {})* #impls };)
}
