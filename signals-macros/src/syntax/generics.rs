//! Which of the struct's generic parameters a type depends on.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Generics, Type, TypeParamBound, WherePredicate};

/// The names of the type parameters whose bounds, inline and in the where-clause, pass `test`.
pub fn type_parameters(
    generics: &Generics,
    test: impl Fn(&[&TypeParamBound]) -> bool,
) -> Vec<String> {
    let passes = |parameter: &&syn::TypeParam| {
        let predicates = generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let more = predicates.filter_map(|predicate| match predicate {
            WherePredicate::Type(predicate) => match &predicate.bounded_ty {
                Type::Path(bounded) if bounded.path.is_ident(&parameter.ident) => {
                    Some(&predicate.bounds)
                }
                _ => None,
            },
            _ => None,
        });
        test(&parameter.bounds.iter().chain(more.flatten()).collect::<Vec<_>>())
    };
    generics.type_params().filter(passes).map(|parameter| parameter.ident.to_string()).collect()
}

/// The names of the parameters that can keep a type from being `'static`.
pub fn borrowing_parameters(generics: &Generics) -> Vec<String> {
    let is_static = |bound: &&TypeParamBound| matches!(bound, TypeParamBound::Lifetime(lifetime) if lifetime.ident == "static");
    let mut names = type_parameters(generics, |bounds| !bounds.iter().any(is_static));
    names.extend(generics.lifetimes().map(|parameter| parameter.lifetime.to_string()));
    names
}

/// Whether any of these names, such as `T` or `'a`, occurs in the node.
pub fn mentions(node: impl ToTokens, names: &[String]) -> bool {
    !names.is_empty() && any_word(node.to_token_stream(), &|word| names.contains(&word))
}

fn any_word(tokens: TokenStream, test: &dyn Fn(String) -> bool) -> bool {
    let mut prefix = "";
    tokens.into_iter().any(|token| {
        let before = std::mem::take(&mut prefix);
        match token {
            TokenTree::Group(group) => any_word(group.stream(), test),
            TokenTree::Ident(ident) => test(format!("{before}{ident}")),
            TokenTree::Punct(punct) if punct.as_char() == '\'' => {
                prefix = "'";
                false
            }
            _ => false,
        }
    })
}
