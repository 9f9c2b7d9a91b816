//! All of the struct's fields, marked or not.

use syn::{Data, DeriveInput};

use super::attributes;
use crate::model::Field;

pub fn read(input: &DeriveInput) -> Vec<Field> {
    let Data::Struct(data) = &input.data else { return Vec::new() };
    let read = |(field, member): (&syn::Field, _)| Field {
        attributes: attributes::sort(field.attrs.clone()).0,
        member,
        ty: field.ty.clone(),
        is_marked: field.attrs.iter().any(|attribute| attribute.path().is_ident("signals")),
    };
    data.fields.iter().zip(data.fields.members()).map(read).collect()
}
