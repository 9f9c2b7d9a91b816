//! The last stage: from a [`Declaration`] to code. It generates names and types, and reports
//! nothing. The logic is in the runtime.

mod accessor_docs;
mod accessors;
mod bounds;
mod computed;
mod context;
mod emit_method;
mod emitter_type;
pub mod item;
mod member;
mod reflect;
mod remote;
mod shape;
mod signals_type;
mod whole_struct;

use proc_macro2::TokenStream;

use crate::model::{Declaration, Storage};
use context::Context;
pub use shape::shape;

/// Everything that stands beside the struct.
pub fn all(declaration: &Declaration) -> TokenStream {
    let context = Context::new(declaration);
    let mut code = accessors::expand(&context);
    if !matches!(declaration.storage, Storage::Unneeded) {
        code.extend(signals_type::expand(&context));
    }
    if declaration.emits() {
        code.extend(emitter_type::expand(&context));
    }
    if declaration.options.clone.is_some() {
        code.extend(whole_struct::clone(&context));
    }
    if declaration.options.assign.is_some() {
        code.extend(whole_struct::assign(&context));
    }
    if declaration.options.reflects {
        code.extend(reflect::expand(&context));
    }
    if let Some(bridge) = &declaration.options.remote {
        code.extend(remote::expand(&context, bridge));
    }
    code
}
