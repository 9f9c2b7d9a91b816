//! Where the word `latest` may stand.

use syn::Error;

use crate::errors::Errors;
use crate::model::Declaration;

pub fn check(declaration: &mut Declaration, errors: &mut Errors) {
    let is_remote = declaration.options.remote.is_some();
    for state in &mut declaration.states {
        let message = if state.is_list {
            "a list's mirror needs every splice, so none can be skipped; remove `latest`, or use a `State<Vec<T>>`"
        } else if !is_remote {
            "`latest` skips values on the way to a mirror; add the option `remote` to the struct, or remove `latest`"
        } else {
            continue;
        };
        if let Some(span) = state.latest.take() {
            errors.check::<()>(Err(Error::new(span, message)));
        }
    }
}
