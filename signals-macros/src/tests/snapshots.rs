//! Each declaration in `snapshots/` expands to the text of the `.expanded.rs` beside it.
//!
//! Record new texts with `SNAPSHOTS=overwrite cargo test -p signals-macros --lib`, and read them.

use std::path::Path;
use std::{env, fs};

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Item, Meta};

use crate::pipeline;

#[test]
fn expansions_read_as_recorded() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("snapshots");
    let overwrites = env::var_os("SNAPSHOTS").is_some_and(|value| value == "overwrite");
    let paths = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    let inputs: Vec<_> =
        paths.filter(|path| !path.to_string_lossy().ends_with(".expanded.rs")).collect();
    assert!(!inputs.is_empty());

    for input in inputs {
        let items = syn::parse_file(&fs::read_to_string(&input).unwrap()).unwrap().items;
        let expansion = syn::parse2(items.into_iter().map(expand).collect()).unwrap();
        let (text, output) =
            (prettyplease::unparse(&expansion), input.with_extension("expanded.rs"));
        if overwrites {
            fs::write(&output, &text).unwrap();
        }
        let recorded = fs::read_to_string(&output).unwrap_or_default();
        let lines = text.lines().chain(["the end"]).zip(recorded.lines().chain(["the end"]));
        for (number, (now, before)) in (1..).zip(lines) {
            assert_eq!(now, before, "at {}:{number}", output.display());
        }
    }
}

/// Calls the macro that the compiler would call for this item.
fn expand(item: Item) -> TokenStream {
    match item {
        Item::Struct(mut item) if item.attrs[0].path().is_ident("signals") => {
            let list = match item.attrs.remove(0).meta {
                Meta::List(list) => list.tokens,
                _ => TokenStream::new(),
            };
            pipeline::attribute(list, item.into_token_stream())
        }
        Item::Struct(item) => pipeline::derive(item.into_token_stream()),
        Item::Macro(item) => {
            let listener = item.mac.tokens;
            let shape = pipeline::shape(quote!(::signals_runtime; #listener));
            quote!(type Shape = #shape;)
        }
        other => panic!("no macro expands `{}`", other.into_token_stream()),
    }
}
