//! Marking the user's tokens as generated where they would draw lints to a generated item.

use proc_macro2::Span;
use syn::{LifetimeParam, Visibility};

use crate::model::{Declaration, Options};
use crate::syntax::spans::generated_at;

/// Every generated `impl` declares the struct's lifetimes again, and may use each only once.
pub fn mark_lifetimes(declaration: &mut Declaration) {
    for LifetimeParam { lifetime, .. } in declaration.generics.lifetimes_mut() {
        lifetime.set_span(generated_at(lifetime.span()));
    }
}

/// A generated `impl` may ask again for a bound that the struct declares. Clippy passes over
/// that if the `<` and `>` are generated, as they are when printed without tokens.
pub fn mark_generics(declaration: &mut Declaration) {
    (declaration.generics.lt_token, declaration.generics.gt_token) = (None, None);
}

/// The compiler takes an item for generated if its first token is, and that is its `pub`.
pub fn mark_visibilities(declaration: &mut Declaration) {
    let signals = declaration.entries.iter_mut().map(|entry| &mut entry.visibility);
    let computed = declaration.computed.iter_mut().map(|entry| &mut entry.visibility);
    let entries = signals.chain(computed).flatten();
    let Options { owner, helpers, .. } = &mut declaration.options;
    for visibility in entries.chain([&mut declaration.visibility, owner]).chain(helpers) {
        match visibility {
            Visibility::Public(token) => token.span = Span::call_site(),
            Visibility::Restricted(restricted) => {
                restricted.pub_token.span = Span::call_site();
                restricted.paren_token = syn::token::Paren::default();
            }
            Visibility::Inherited => {}
        }
    }
}
