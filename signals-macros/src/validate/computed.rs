//! The type and the closure of one computed entry.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::visit_mut::{self, VisitMut};
use syn::{Error, ExprPath, Generics, Item, Macro, PatIdent, Type};

use super::types;
use crate::errors::Errors;
use crate::model::{Computed, Function};
use crate::syntax::lifetimes::has_elided_lifetime;
use crate::syntax::types::is_unsized;

const MAX_INPUTS: usize = 12;

pub fn check(entry: &mut Computed, generics: &Generics, errors: &mut Errors) {
    if let Err(error) = value_type(&entry.value.ty, generics) {
        entry.value.ty = errors.as_type(error);
    }
    let name = entry.name.span();
    entry.function.take_if(|function| {
        errors.check(without_self(function).and_then(|()| parameters(function, name))).is_none()
    });
}

fn value_type(ty: &Type, generics: &Generics) -> syn::Result<()> {
    let message = if types::is_nameable(ty).is_err() {
        "a computed entry's type cannot be inferred; write it out"
    } else if has_elided_lifetime(ty) || types::knows_lifetimes(ty, generics).is_err() {
        "a computed entry keeps its value, which cannot borrow; use an owned type such as `String`, or write `'static`"
    } else if is_unsized(ty) {
        "a computed entry's value needs a size; put this type in a `Box`"
    } else {
        return Ok(());
    };
    Err(Error::new_spanned(ty, message))
}

fn parameters(Function { inputs, .. }: &Function, name: Span) -> syn::Result<()> {
    if inputs.is_empty() {
        let message = "this entry has no inputs, and so could never change; name some as the closure's parameters, or make it a constant";
        return Err(Error::new(name, message));
    }
    if let Some(extra) = inputs.get(MAX_INPUTS) {
        let message = format!(
            "a computed entry takes at most {MAX_INPUTS} inputs, and this one has {}; work out a part of it in another entry",
            inputs.len()
        );
        return Err(Error::new(extra.span(), message));
    }
    for (index, input) in inputs.iter().enumerate() {
        if inputs[..index].iter().any(|earlier| earlier.unraw() == input.unraw()) {
            let message = format!("the input `{input}` is named twice; remove one");
            return Err(Error::new(input.span(), message));
        }
    }
    Ok(())
}

fn without_self(function: &mut Function) -> syn::Result<()> {
    let mut finder = SelfFinder(None);
    finder.visit_expr_closure_mut(&mut function.closure);
    let message = "a computed entry cannot use `self`, as it could not tell when that changes; name each state that it reads as a parameter, as in `|width, height| ..`";
    finder.0.map_or(Ok(()), |span| Err(Error::new(span, message)))
}

/// Finds the first `self` that means the struct.
struct SelfFinder(Option<Span>);

impl SelfFinder {
    fn search(&mut self, tokens: TokenStream) {
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            let starts_a_path =
                matches!(tokens.peek(), Some(TokenTree::Punct(next)) if next.as_char() == ':');
            match token {
                TokenTree::Ident(word) if word == "self" && !starts_a_path => {
                    self.0.get_or_insert(word.span());
                }
                TokenTree::Group(group) => self.search(group.stream()),
                _ => {}
            }
        }
    }
}

impl VisitMut for SelfFinder {
    fn visit_expr_path_mut(&mut self, path: &mut ExprPath) {
        self.search(path.to_token_stream());
    }

    fn visit_pat_ident_mut(&mut self, binding: &mut PatIdent) {
        self.search(binding.ident.to_token_stream());
        visit_mut::visit_pat_ident_mut(self, binding);
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        self.search(call.tokens.clone());
    }

    // An `impl` in the body has a `self` of its own.
    fn visit_item_mut(&mut self, _: &mut Item) {}
}
