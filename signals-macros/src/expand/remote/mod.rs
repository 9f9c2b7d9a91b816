//! The option `remote`: the struct's side of a link, and its mirror.

mod answerer;
mod called;
mod caller;
mod context;
mod export;
mod mirror;
mod receiver;
mod requests;
mod sent;
mod typescript;

use proc_macro2::TokenStream;
use syn::Path;

use super::context::Context;
use context::Remote;

pub fn expand(context: &Context<'_>, bridge: &Path) -> TokenStream {
    let remote = Remote::new(context, bridge);
    let parts = [
        export::expand,
        mirror::expand,
        receiver::expand,
        requests::expand,
        answerer::expand,
        caller::expand,
        typescript::expand,
    ];
    parts.into_iter().map(|expand| expand(&remote)).collect()
}
