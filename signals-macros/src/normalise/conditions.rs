//! Resolving a `cfg_attr` on a field, which the compiler leaves as it is for an attribute macro.

use proc_macro2::TokenStream;
use syn::{Attribute, Data, DeriveInput};

use crate::syntax::attributes::cfg_attr;

/// The struct as it is if `condition` holds, or if it does not.
pub fn assuming(input: &DeriveInput, condition: &TokenStream, holds: bool) -> DeriveInput {
    let (mut input, condition) = (input.clone(), condition.to_string());
    let resolve = |attribute: Attribute| match cfg_attr(&attribute) {
        Some((own, inner)) if own.to_string() == condition => {
            if holds {
                inner
            } else {
                Vec::new()
            }
        }
        _ => vec![attribute],
    };
    if let Data::Struct(data) = &mut input.data {
        for field in &mut data.fields {
            field.attrs = field.attrs.drain(..).flat_map(resolve).collect();
        }
    }
    input
}
