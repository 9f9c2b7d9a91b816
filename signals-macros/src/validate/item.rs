//! The kinds of item that can have signals.

use syn::{Data, DeriveInput};

use crate::errors::Errors;
use crate::syntax::attributes::packed;

/// Checks that the item is a struct whose fields can be borrowed.
pub fn check(input: &DeriveInput, errors: &mut Errors) {
    match &input.data {
        Data::Enum(data) => {
            errors.at(data.enum_token, "signals go on a struct; make one that holds this enum")
        }
        Data::Union(data) => {
            errors.at(data.union_token, "signals go on a struct; make one that holds this union")
        }
        Data::Struct(_) => {
            if let Some(packed) = input.attrs.iter().find_map(packed) {
                errors.at(packed, "the fields of a packed struct cannot be borrowed; remove `packed`, or put the signals on a struct that holds this one");
            }
        }
    }
}
