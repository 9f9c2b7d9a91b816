//! A signal or a state as the bridge sends it, and the types of its values.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, Path, Type, parse_quote};

use crate::expand::member::{Kind, Member, Signal};
use crate::model::Reply;
use crate::syntax::spans::generated_at;
use crate::syntax::types::{type_argument, ungrouped};

pub struct Sent<'a> {
    pub member: &'a Member<'a>,
    /// A signal's arguments, or a state's value.
    pub arguments: Vec<Value>,
    /// What one listener replies. For a `ControlFlow<B>` that is the `B`.
    pub reply: Option<Value>,
    pub stops_at_break: bool,
}

/// One argument, reply or state value.
pub struct Value {
    /// The type without its outer reference.
    pub ty: Type,
    pub is_reference: bool,
}

impl<'a> Sent<'a> {
    pub fn new(member: &'a Member<'a>) -> Self {
        let (arguments, reply) = match &member.kind {
            Kind::Signal(Signal { signature, .. }) => {
                let arguments = signature.arguments.iter().map(|each| Value::argument(&each.ty));
                (arguments.collect(), &signature.reply)
            }
            Kind::State(state) => (vec![Value::owned(&state.value.ty)], &Reply::None),
        };
        let stops_at_break = matches!(reply, Reply::Flow(_));
        let reply = match reply {
            Reply::None => None,
            Reply::Each(ty) => Some(Value::owned(ty)),
            Reply::Flow(ty) => {
                Some(Value::owned(type_argument(ty, 0).unwrap_or(&parse_quote!(()))))
            }
        };
        Self { member, arguments, reply, stops_at_break }
    }

    /// The mirror's field. It is not named like the accessor, so that the declaring module cannot
    /// emit on a mirror by mistake.
    pub fn field(&self) -> Ident {
        format_ident!("__far_{}", self.member.text(), span = generated_at(self.member.name.span()))
    }

    /// The type whose default a mirror holds while the owner lacks this state, if it may.
    pub fn defaulted(&self) -> Option<&Type> {
        let state = self.member.state().filter(|_| self.member.attributes.is_optional)?;
        Some(&state.value.ty)
    }

    /// A variable for each argument.
    pub fn variables(&self) -> Vec<Ident> {
        let variable = |index| format_ident!("__arg{index}");
        (0..self.arguments.len()).map(variable).collect()
    }

    /// The codec of each argument.
    pub fn codecs(&self, bridge: &Path) -> Vec<TokenStream> {
        self.arguments.iter().map(|value| value.codec(bridge)).collect()
    }

    /// A closure that writes the arguments, given a reference to each.
    pub fn writer(&self, bridge: &Path, references: &[impl ToTokens]) -> TokenStream {
        let codecs = self.codecs(bridge);
        quote!(|__frame| { #(#codecs.write(__frame, #references);)* })
    }

    /// A closure that writes a slice of a list's items, as its `Vec` is written.
    pub fn items_writer(&self, bridge: &Path) -> TokenStream {
        let item = self.member.item_type();
        let codec = Value { ty: parse_quote!([#item]), is_reference: true }.codec(bridge);
        quote!(|__frame, __items| #codec.write(__frame, __items))
    }
}

impl Value {
    /// An expression for the codec. Every use is alike, so that the compiler reports a type once.
    pub fn codec(&self, bridge: &Path) -> TokenStream {
        let ty = &self.ty;
        if self.is_reference {
            quote!(#bridge::__private::by_reference::<#ty>())
        } else {
            quote!(#bridge::__private::by_value::<#ty>())
        }
    }

    pub fn owned(ty: &Type) -> Self {
        Self { ty: ty.clone(), is_reference: false }
    }

    pub fn argument(ty: &Type) -> Self {
        match ungrouped(ty) {
            Type::Reference(reference) => {
                Self { ty: (*reference.elem).clone(), is_reference: true }
            }
            _ => Self::owned(ty),
        }
    }
}
