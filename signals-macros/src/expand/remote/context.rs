//! What every part of this option's expansion needs.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Generics, Ident, Path, Type, WherePredicate, parse_quote};

use super::called::Called;
use super::sent::{Sent, Value};
use crate::expand::bounds::to_observe;
use crate::expand::context::Context;
use crate::model::Attributes;
use crate::syntax::generics::mentions;
use crate::syntax::lifetimes::LifetimeNames;

pub struct Remote<'a> {
    pub context: &'a Context<'a>,
    pub bridge: &'a Path,
    pub members: Vec<Sent<'a>>,
    pub calls: Vec<Called<'a>>,
    /// The struct's generics, with the bounds that let its values be sent.
    pub generics: Generics,
}

impl<'a> Remote<'a> {
    pub fn new(context: &'a Context<'a>, bridge: &'a Path) -> Self {
        let public = context.members.iter().filter(|member| member.is_public && !member.is_async());
        let members = public.map(Sent::new).collect();
        let calls = context.declaration.calls.iter().map(Called::new).collect();
        let mut remote = Self {
            context,
            bridge,
            members,
            calls,
            generics: context.declaration.generics.clone(),
        };
        let bounds = remote.bounds();
        remote.generics.make_where_clause().predicates.extend(bounds);
        remote
    }

    /// The members without an error, for the code that needs serde's traits.
    pub fn sendable(&self) -> impl Iterator<Item = &Sent<'a>> {
        self.members.iter().filter(|sent| !sent.member.is_unsendable)
    }

    /// The calls without an error.
    pub fn sendable_calls(&self) -> impl Iterator<Item = &Called<'a>> {
        self.calls.iter().filter(|call| !call.entry.is_unsendable)
    }

    /// The head of an impl that holds where the values can be sent. `of_trait` ends in `for`.
    pub fn impl_head(&self, of_trait: TokenStream, name: &Ident) -> TokenStream {
        self.context.bounded_impl_head(&self.generics, of_trait, name)
    }

    /// Asks for serde's traits where they depend on a type parameter, so the struct needs no bound.
    fn bounds(&self) -> Vec<WherePredicate> {
        let mut bounds: Vec<WherePredicate> = Vec::new();
        for sent in self.sendable() {
            bounds.extend(to_observe(self.context, sent.member));
            // A list is empty by default, whatever its items are.
            if let (Some(ty), None) = (sent.defaulted(), sent.member.item_type()) {
                let default = quote!(::core::default::Default);
                bounds.extend(self.bound_on(ty, sent.member.attributes, &default, &default));
            }
            for value in sent.arguments.iter().chain(&sent.reply) {
                let ty = sent.member.item_type().unwrap_or(&value.ty);
                bounds.extend(self.to_travel(value, ty, sent.member.attributes));
            }
        }
        for call in self.sendable_calls() {
            for value in call.arguments.iter().chain([&call.reply]) {
                bounds.extend(self.to_travel(value, &value.ty, &call.entry.attributes));
            }
        }
        bounds
    }

    fn to_travel(&self, value: &Value, ty: &Type, attributes: &Attributes) -> Vec<WherePredicate> {
        let bridge = self.bridge;
        let travels = quote!(#bridge::__private::Travels);
        let boxed = quote!(#bridge::__private::TravelsBoxed);
        let on_type = if value.is_reference { &boxed } else { &travels };
        let lasting = self.parameters_in(ty).into_iter().map(|name| parse_quote!(#name: 'static));
        lasting.chain(self.bound_on(ty, attributes, on_type, &travels)).collect()
    }

    /// Asks for `on_type` on a type that has parameters, or under a `#[cfg]` for `on_each` on those.
    pub fn bound_on(
        &self,
        ty: &Type,
        attributes: &Attributes,
        on_type: &TokenStream,
        on_each: &TokenStream,
    ) -> Vec<WherePredicate> {
        let used = self.parameters_in(ty);
        if used.is_empty() || !attributes.cfgs.is_empty() {
            // The type itself may not exist, and a where-clause takes no `#[cfg]`.
            return used.iter().map(|name| parse_quote!(#name: #on_each)).collect();
        }
        let ty = LifetimeNames::default().name_all(ty);
        vec![parse_quote!(for<'__a, '__b, '__c> #ty: #on_type)]
    }

    fn parameters_in(&self, ty: &Type) -> Vec<&Ident> {
        let parameters = self.generics.type_params().map(|parameter| &parameter.ident);
        parameters.filter(|name| mentions(ty, &[name.to_string()])).collect()
    }
}
