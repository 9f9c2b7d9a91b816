//! The user's struct, as the attribute hands it back.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{
    Attribute, Data, DataStruct, DeriveInput, Field, Fields, Generics, Ident, Path, Type,
    TypeParamBound, parse_quote,
};

use crate::model::{Declaration, Generated, Storage};
use crate::syntax::attributes::{derives, ends_in, packed};
use crate::syntax::generics::{mentions, type_parameters};
use crate::syntax::types::is_unsized;

/// The struct with the list moved below its `#[derive(Signals)]`, which then reads it.
pub fn with_list(mut input: DeriveInput, list: &TokenStream) -> TokenStream {
    input.attrs.push(parse_quote!(#[signals(#list)]));
    input.into_token_stream()
}

/// The struct under the attribute again, as it is with `condition` and as it is without.
pub fn either(
    condition: &TokenStream,
    [with, without]: [DeriveInput; 2],
    list: &TokenStream,
    runtime: &Path,
) -> TokenStream {
    let attribute = quote!(#[#runtime::signals(#list)]);
    quote!(#[cfg(#condition)] #attribute #with #[cfg(not(#condition))] #attribute #without)
}

/// The struct without the attributes that were read, and with the field for its emitters.
pub fn rewritten(mut input: DeriveInput, declaration: &Declaration) -> DeriveInput {
    input.attrs.retain(|attribute| !ends_in(attribute.path(), "signals"));
    // `packed` has been reported, and would make every borrow of a field another error.
    input.attrs.retain(|attribute| packed(attribute).is_none());
    for field in fields(&mut input.data) {
        field.attrs.retain(|attribute| !attribute.path().is_ident("signals"));
    }
    if let Storage::Added(name) = &declaration.storage {
        add_field(&mut input, name, declaration);
    }
    input
}

fn fields(data: &mut Data) -> Vec<&mut Field> {
    match data {
        Data::Struct(data) => data.fields.iter_mut().collect(),
        Data::Enum(data) => data.variants.iter_mut().flat_map(|each| &mut each.fields).collect(),
        Data::Union(data) => data.fields.named.iter_mut().collect(),
    }
}

fn add_field(input: &mut DeriveInput, name: &Ident, declaration: &Declaration) {
    let Data::Struct(DataStruct { fields: Fields::Named(fields), .. }) = &mut input.data else {
        return;
    };
    let serde = skip_in_serde(&mut input.attrs, &declaration.options.runtime);
    let (owner, signals) = (&declaration.options.owner, declaration.type_name(Generated::Signals));
    let (_, generics, _) = declaration.generics.split_for_impl();
    let field: Field = parse_quote! {
        /// The emitters of this struct's signals.
        #serde
        #owner #name: #signals #generics
    };

    let fields = &mut fields.named;
    let keeps_last = fields.last().is_some_and(|last| may_be_unsized(&last.ty, &input.generics));
    fields.insert(fields.len() - usize::from(keeps_last), field);
}

/// The attribute that makes serde skip the added field, if the struct may derive its traits.
fn skip_in_serde(attributes: &mut Vec<Attribute>, runtime: &Path) -> Option<TokenStream> {
    let is_in = |path: &Path, name| path.segments.iter().any(|segment| segment.ident == name);
    let candidates: Vec<Path> = derives(attributes)
        .filter(|path| ends_in(path, "Serialize") || ends_in(path, "Deserialize"))
        .filter(|path| !is_in(path, "rkyv"))
        .collect();
    let is_certain = candidates.iter().any(|path| is_in(path, "serde"))
        || attributes.iter().any(|attribute| attribute.path().is_ident("serde"));
    if !is_certain {
        if candidates.is_empty() {
            return None;
        }
        // The name may be imported from any crate. This makes `#[serde]` legal whichever it is.
        attributes
            .push(parse_quote!(#[::core::prelude::v1::derive(#runtime::__private::AllowSerde)]));
    }
    // A plain `skip` would make serde ask for `T: Default`.
    Some(quote!(#[serde(skip, default = "::core::default::Default::default")]))
}

/// Whether a field of this type may have to be the struct's last.
fn may_be_unsized(ty: &Type, generics: &Generics) -> bool {
    let is_maybe = |bound: &&TypeParamBound| matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some());
    is_unsized(ty) || mentions(ty, &type_parameters(generics, |bounds| bounds.iter().any(is_maybe)))
}
