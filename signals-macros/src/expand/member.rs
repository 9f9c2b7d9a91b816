//! Signals, states, lists and computed entries under one type, for the code that treats them alike.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Ident, Type, Visibility, parse_quote};

use super::shape::shape;
use crate::model::{Argument, Attributes, Computed, Declaration, Entry, Signature, StateField};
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
    State(State<'a>),
}

/// What has a value: a state, a list or a computed entry.
pub struct State<'a> {
    pub source: Source<'a>,
    /// The type that the user wrote, which for a list is that of an item.
    pub declared: &'a Type,
    /// The value as reflection and the bridge name it, which for a list is a `Vec`.
    pub value: Box<Argument>,
}

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Field(&'a StateField),
    List(&'a StateField),
    Computed(&'a Computed),
}

pub struct Signal<'a> {
    pub signature: &'a Signature,
    pub is_async: bool,
    /// The type argument of its `Signal` and `Emitter`.
    pub shape: TokenStream,
}

/// The signals in the order of declaration, then the fields, and then the computed entries.
pub fn members<'a>(declaration: &'a Declaration) -> Vec<Member<'a>> {
    let signal = |entry: &'a Entry| Member {
        name: generated_name(&entry.name),
        attributes: &entry.attributes,
        visibility: declaration.visibility_of(entry.visibility.as_ref()),
        is_public: declaration.is_public(entry.visibility.as_ref()),
        is_unsendable: entry.is_unsendable,
        kind: Kind::Signal(Signal {
            signature: &entry.signature,
            is_async: entry.is_async,
            shape: shape(&declaration.options.runtime, &entry.signature),
        }),
    };
    let state = |state: &'a StateField| Member {
        name: generated_name(&state.name),
        attributes: &state.attributes,
        visibility: &declaration.visibility,
        is_public: true,
        is_unsendable: state.is_unsendable,
        kind: Kind::State(field(declaration, state)),
    };
    let computed = |entry: &'a Computed| Member {
        name: generated_name(&entry.name),
        attributes: &entry.attributes,
        visibility: declaration.visibility_of(entry.visibility.as_ref()),
        is_public: declaration.is_public(entry.visibility.as_ref()),
        is_unsendable: entry.is_unsendable,
        kind: Kind::State(State {
            source: Source::Computed(entry),
            declared: &entry.value.ty,
            value: Box::new(entry.value.clone()),
        }),
    };
    (declaration.entries.iter().map(signal))
        .chain(declaration.states.iter().map(state))
        .chain(declaration.computed.iter().map(computed))
        .collect()
}

fn field<'a>(declaration: &Declaration, state: &'a StateField) -> State<'a> {
    let (runtime, Argument { ty: declared, text, .. }) =
        (&declaration.options.runtime, &state.value);
    if !state.is_list {
        return State {
            source: Source::Field(state),
            declared,
            value: Box::new(state.value.clone()),
        };
    }
    let ty = parse_quote!(#runtime::__private::Vec<#declared>);
    let value = Box::new(Argument { name: None, ty, text: format!("Vec<{text}>") });
    State { source: Source::List(state), declared, value }
}

impl<'a> Member<'a> {
    pub fn state(&self) -> Option<&State<'a>> {
        match &self.kind {
            Kind::State(state) => Some(state),
            Kind::Signal(_) => None,
        }
    }

    pub fn is_async(&self) -> bool {
        matches!(self.kind, Kind::Signal(Signal { is_async: true, .. }))
    }

    /// Whether it is a field that is marked `latest`.
    pub fn is_latest(&self) -> bool {
        matches!(self.state(), Some(State { source: Source::Field(field), .. }) if field.latest.is_some())
    }

    pub fn computed(&self) -> Option<&'a Computed> {
        match self.state()?.source {
            Source::Computed(entry) => Some(entry),
            Source::Field(_) | Source::List(_) => None,
        }
    }

    /// The type of the items, if this is a list.
    pub fn item_type(&self) -> Option<&'a Type> {
        self.state()
            .filter(|state| matches!(state.source, Source::List(_)))
            .map(|list| list.declared)
    }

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
        self.state().and_then(|_| self.attributes.allow_deprecated())
    }
}
