//! A call, after its name: `(arguments) -> Reply`.

use syn::parse::ParseStream;

use super::entry::{self, Head};
use crate::errors::Errors;
use crate::model::{Entry, Reply};

pub fn read(mut head: Head, input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Entry> {
    if let Some(word) = head.asyncness.take() {
        errors.at(word, "every call is answered asynchronously; remove `async`");
    }
    if let Some(visibility) = head.visibility.take() {
        errors.at(visibility, "a call is as visible as its struct; remove this");
    }
    let mut call = entry::signal(head, input, errors)?;
    // There is one answerer, so a `ControlFlow` has no listeners to stop.
    if let Reply::Flow(ty) = &call.signature.reply {
        call.signature.reply = Reply::Each(ty.clone());
    }
    Ok(call)
}
