//! What every part of this option's expansion needs.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Generics, Ident, Path, WherePredicate, parse_quote};

use super::sent::Sent;
use crate::expand::bounds::to_observe;
use crate::expand::context::Context;
use crate::syntax::generics::mentions;
use crate::syntax::lifetimes::LifetimeNames;

pub struct Remote<'a> {
    pub context: &'a Context<'a>,
    pub bridge: &'a Path,
    pub members: Vec<Sent<'a>>,
    /// The struct's generics, with the bounds that let its values be sent.
    generics: Generics,
}

impl<'a> Remote<'a> {
    pub fn new(context: &'a Context<'a>, bridge: &'a Path) -> Self {
        let public = context.members.iter().filter(|member| member.is_public && !member.is_async());
        let members = public.map(Sent::new).collect();
        let mut remote =
            Self { context, bridge, members, generics: context.declaration.generics.clone() };
        let bounds = remote.bounds();
        remote.generics.make_where_clause().predicates.extend(bounds);
        remote
    }

    /// The members without an error, for the code that needs serde's traits.
    pub fn sendable(&self) -> impl Iterator<Item = &Sent<'a>> {
        self.members.iter().filter(|sent| !sent.member.is_unsendable)
    }

    /// The head of an impl that holds where the values can be sent. `of_trait` ends in `for`.
    pub fn impl_head(&self, of_trait: TokenStream, name: &Ident) -> TokenStream {
        self.context.bounded_impl_head(&self.generics, of_trait, name)
    }

    /// Asks for serde's traits where they depend on a type parameter, so the struct needs no bound.
    fn bounds(&self) -> Vec<WherePredicate> {
        let bridge = self.bridge;
        let mut bounds: Vec<WherePredicate> = Vec::new();
        for sent in self.sendable() {
            bounds.extend(to_observe(self.context, sent.member));
            for value in sent.arguments.iter().chain(&sent.reply) {
                let ty = sent.member.item_type().unwrap_or(&value.ty);
                let parameters = self.generics.type_params().map(|parameter| &parameter.ident);
                let used: Vec<_> =
                    parameters.filter(|name| mentions(ty, &[name.to_string()])).collect();
                bounds.extend(used.iter().map(|name| parse_quote!(#name: 'static)));
                if !sent.member.attributes.cfgs.is_empty() {
                    // The type itself may not exist, and a where-clause takes no `#[cfg]`.
                    bounds.extend(
                        used.iter().map(|name| parse_quote!(#name: #bridge::__private::Travels)),
                    );
                } else if !used.is_empty() {
                    let ty = LifetimeNames::default().name_all(ty);
                    let bound =
                        if value.is_reference { quote!(TravelsBoxed) } else { quote!(Travels) };
                    bounds
                        .push(parse_quote!(for<'__a, '__b, '__c> #ty: #bridge::__private::#bound));
                }
            }
        }
        bounds
    }
}
