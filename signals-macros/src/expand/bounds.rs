//! The bounds that a generated method or impl asks for, so that a generic struct needs none.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Type, WherePredicate, parse_quote};

use super::context::Context;
use super::member::{Member, Source};
use crate::model::Attributes;
use crate::syntax::generics::{mentions, type_parameters};

/// Asks for `bound` on a type, if that depends on the struct's parameters.
pub fn on_type(
    context: &Context<'_>,
    ty: &Type,
    attributes: &Attributes,
    bound: &TokenStream,
) -> Vec<WherePredicate> {
    let generics = &context.declaration.generics;
    let own_names = ["Self".to_owned(), context.name.unraw().to_string()];
    // A where-clause takes no `#[cfg]`, and a bound on a recursive type would need itself.
    if !attributes.cfgs.is_empty() || mentions(ty, &own_names) {
        let names = generics.type_params().map(|parameter| &parameter.ident);
        let used = names.filter(|name| mentions(ty, &[name.to_string(), "Self".to_owned()]));
        return used.map(|name| parse_quote!(#name: #bound)).collect();
    }
    let mut parameters = type_parameters(generics, |_| true);
    parameters.extend(generics.lifetimes().map(|parameter| parameter.lifetime.to_string()));
    // Without the parentheses, `fn() -> T: Bound` and `<T>::Item: Bound` could be misread.
    let ty = if matches!(ty, Type::Path(path) if path.qself.is_none()) {
        quote!(#ty)
    } else {
        quote!((#ty))
    };
    mentions(&ty, &parameters).then(|| parse_quote!(#ty: #bound)).into_iter().collect()
}

/// What it takes for the runtime to keep a handle to this state, list or computed entry.
fn to_hold(context: &Context<'_>, member: &Member<'_>) -> Vec<WherePredicate> {
    let Some(state) = member.state() else { return Vec::new() };
    let threads = (context.declaration.options.is_sync)
        .then(|| quote!(+ ::core::marker::Send + ::core::marker::Sync));
    let more = match state.source {
        Source::Field(_) => quote!(),
        Source::List(_) => quote!(+ ::core::clone::Clone),
        Source::Computed(_) => quote!(+ ::core::cmp::PartialEq),
    };
    on_type(context, state.declared, member.attributes, &quote!('static #threads #more))
}

/// What it takes to observe a member as a state: nothing, unless it is a list or computed.
pub fn to_observe(context: &Context<'_>, member: &Member<'_>) -> Vec<WherePredicate> {
    if member.state().is_none_or(|state| matches!(state.source, Source::Field(_))) {
        return Vec::new();
    }
    let mut bounds: Vec<WherePredicate> = Vec::new();
    for bound in context.with_inputs(member).into_iter().flat_map(|each| to_hold(context, each)) {
        if bounds.iter().all(|known| quote!(#known).to_string() != quote!(#bound).to_string()) {
            bounds.push(bound);
        }
    }
    bounds
}

pub fn where_clause(bounds: &[WherePredicate]) -> Option<TokenStream> {
    (!bounds.is_empty()).then(|| quote!(where #(#bounds),*))
}
