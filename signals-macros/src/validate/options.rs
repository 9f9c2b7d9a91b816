//! Options that parse, and still cannot hold.

use syn::Visibility;

use crate::errors::Errors;
use crate::model::Declaration;

pub fn check(declaration: &Declaration, errors: &mut Errors) {
    let options = &declaration.options;
    if matches!(options.owner, Visibility::Public(_)) {
        errors.at(&options.owner, "`owner = \"pub\"` would let anyone emit; write `owner = \"pub(crate)\"`, or give the struct a public method that emits");
    }
}
