//! A call as the bridge sends it, and the types of its values.

use proc_macro2::TokenStream;
use quote::quote;
use syn::ext::IdentExt;
use syn::{Ident, Path, parse_quote};

use super::sent::Value;
use crate::model::{Attributes, Entry};
use crate::syntax::spans::generated_name;

pub struct Called<'a> {
    pub entry: &'a Entry,
    pub name: Ident,
    pub arguments: Vec<Value>,
    /// It is `()` for a call without a return type.
    pub reply: Value,
}

impl<'a> Called<'a> {
    pub fn new(entry: &'a Entry) -> Self {
        let arguments = entry.signature.arguments.iter().map(|each| Value::argument(&each.ty));
        Self {
            entry,
            name: generated_name(&entry.name),
            arguments: arguments.collect(),
            reply: Value::owned(entry.signature.reply.ty().unwrap_or(&parse_quote!(()))),
        }
    }

    /// The name in docs and on the wire.
    pub fn text(&self) -> String {
        self.name.unraw().to_string()
    }

    /// The `#[cfg]`s and `#[allow]`s, which go on all that is generated for this call.
    pub fn attrs(&self) -> TokenStream {
        let Attributes { cfgs, allows, .. } = &self.entry.attributes;
        quote!(#(#cfgs)* #(#allows)*)
    }

    /// The attributes of a method for this call. It has `fallback` for docs if the call has none.
    pub fn method_attrs(&self, fallback: &str) -> TokenStream {
        let (attrs, docs) = (self.attrs(), &self.entry.attributes.docs);
        let fallback = docs.is_empty().then(|| quote!(#[doc = #fallback]));
        // This lint alone fires on generated items. It counts `self`, and allows seven.
        let allow =
            (self.arguments.len() >= 7).then(|| quote!(#[allow(clippy::too_many_arguments)]));
        quote!(#(#docs)* #fallback #allow #attrs)
    }

    /// The codec of each argument.
    pub fn codecs(&self, bridge: &Path) -> Vec<TokenStream> {
        self.arguments.iter().map(|value| value.codec(bridge)).collect()
    }

    /// What the handshake says of this call.
    pub fn handshake_entry(&self, bridge: &Path) -> TokenStream {
        let (attrs, text) = (self.attrs(), self.text());
        let (codecs, reply) = (self.codecs(bridge), self.reply.codec(bridge));
        let optional = self.entry.attributes.is_optional.then(|| quote!(.optional()));
        quote!(#attrs #bridge::__private::Entry::call(#text, &[#(#codecs.shape()),*], &#reply.shape()) #optional)
    }
}
