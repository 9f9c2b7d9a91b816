//! `Self` means the user's struct, also inside the generated types.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};
use syn::parse::Parse;

use crate::model::Declaration;

pub fn replace_self(declaration: &mut Declaration) {
    let arguments = declaration.generics.split_for_impl().1.to_token_stream();
    let owner = Owner { name: declaration.name.clone(), arguments };

    let where_clause = declaration.generics.where_clause.take();
    owner.replace_in(&mut declaration.generics);
    declaration.generics.where_clause = where_clause;
    declaration.generics.where_clause.iter_mut().for_each(|clause| owner.replace_in(clause));

    let entries = declaration.entries.iter_mut().chain(&mut declaration.calls);
    for ty in entries.flat_map(|entry| entry.signature.types_mut()) {
        owner.replace_in(ty);
    }
    for entry in &mut declaration.computed {
        owner.replace_in(&mut entry.value.ty);
    }
    for state in &mut declaration.states {
        owner.replace_in(&mut state.value.ty);
    }
}

struct Owner {
    name: syn::Ident,
    arguments: TokenStream,
}

impl Owner {
    /// Works on tokens, which also reaches into macro calls and array lengths.
    fn replace_in<T: Parse + ToTokens>(&self, node: &mut T) {
        let mut has_changed = false;
        let tokens = self.replace(node.to_token_stream(), &mut has_changed);
        if has_changed && let Ok(replaced) = syn::parse2(tokens) {
            *node = replaced;
        }
    }

    fn replace(&self, tokens: TokenStream, has_changed: &mut bool) -> TokenStream {
        let mut replaced = TokenStream::new();
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Ident(ident) if ident == "Self" => {
                    *has_changed = true;
                    let (mut name, arguments) = (self.name.clone(), &self.arguments);
                    name.set_span(name.span().located_at(ident.span()));
                    let starts_a_path = matches!(tokens.peek(), Some(TokenTree::Punct(next))
                        if next.as_char() == ':' && next.spacing() == proc_macro2::Spacing::Joint);
                    replaced.extend(if starts_a_path {
                        quote_spanned!(ident.span()=> <#name #arguments>)
                    } else {
                        quote_spanned!(ident.span()=> #name #arguments)
                    });
                }
                TokenTree::Group(group) => {
                    let mut inner =
                        Group::new(group.delimiter(), self.replace(group.stream(), has_changed));
                    inner.set_span(group.span());
                    replaced.extend([TokenTree::Group(inner)]);
                }
                other => replaced.extend([other]),
            }
        }
        replaced
    }
}
