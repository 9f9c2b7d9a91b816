//! The user's struct, as the attribute hands it back.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{
    Attribute, Data, DataStruct, DeriveInput, Field, Fields, Generics, Ident, Type, TypeParamBound,
    parse_quote,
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
    // A plain `skip` would make serde ask for `T: Default`.
    let serde = uses_serde(&input.attrs)
        .then(|| quote!(#[serde(skip, default = "::core::default::Default::default")]));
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

fn uses_serde(attributes: &[Attribute]) -> bool {
    derives(attributes).any(|path| ends_in(&path, "Serialize") || ends_in(&path, "Deserialize"))
        || attributes.iter().any(|attribute| attribute.path().is_ident("serde"))
}

/// Whether a field of this type may have to be the struct's last.
fn may_be_unsized(ty: &Type, generics: &Generics) -> bool {
    let is_maybe = |bound: &&TypeParamBound| matches!(bound, TypeParamBound::Trait(bound) if bound.maybe.is_some());
    is_unsized(ty) || mentions(ty, &type_parameters(generics, |bounds| bounds.iter().any(is_maybe)))
}
