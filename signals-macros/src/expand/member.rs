//! Signals and states under one type, for the code that treats them alike.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Ident, Visibility};

use super::shape::shape;
use crate::model::{Attributes, Declaration, Entry, Signature, StateField};
use crate::syntax::spans::generated_name;

/// Something that has an accessor.
pub struct Member<'a> {
    pub name: Ident,
    pub attributes: &'a Attributes,
    /// Who may observe it.
    pub visibility: &'a Visibility,
    /// Whether it is as visible as the struct.
    pub is_public: bool,
    /// Whether `validate` has reported that the bridge cannot send it.
    pub is_unsendable: bool,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Signal(Signal<'a>),
    State(&'a StateField),
}

pub struct Signal<'a> {
    pub signature: &'a Signature,
    /// The type argument of its `Signal` and `Emitter`.
    pub shape: TokenStream,
}

/// The signals in the order of declaration, and then the states.
pub fn members<'a>(declaration: &'a Declaration) -> Vec<Member<'a>> {
    let signal = |entry: &'a Entry| Member {
        name: generated_name(&entry.name),
        attributes: &entry.attributes,
        visibility: declaration.visibility_of(entry),
        is_public: declaration.is_public(entry),
        is_unsendable: entry.is_unsendable,
        kind: Kind::Signal(Signal {
            signature: &entry.signature,
            shape: shape(&declaration.options.runtime, &entry.signature),
        }),
    };
    let state = |state: &'a StateField| Member {
        name: generated_name(&state.name),
        attributes: &state.attributes,
        visibility: &declaration.visibility,
        is_public: true,
        is_unsendable: state.is_unsendable,
        kind: Kind::State(state),
    };
    declaration.entries.iter().map(signal).chain(declaration.states.iter().map(state)).collect()
}

impl Member<'_> {
    /// The name in docs, in reflection and on the wire.
    pub fn text(&self) -> String {
        self.name.unraw().to_string()
    }

    /// The `#[cfg]`s and `#[allow]`s, which go on all that is generated for this member.
    pub fn attrs(&self) -> TokenStream {
        let Attributes { cfgs, allows, .. } = self.attributes;
        quote!(#(#cfgs)* #(#allows)*)
    }

    /// For code that uses a deprecated state, which is to warn the user's code alone.
    pub fn allow_deprecated(&self) -> Option<TokenStream> {
        let mut attributes = self.attributes.accessor.iter();
        let is_deprecated = attributes.any(|attribute| attribute.path().is_ident("deprecated"));
        (is_deprecated && matches!(self.kind, Kind::State(_))).then(|| quote!(#[allow(deprecated)]))
    }
}
