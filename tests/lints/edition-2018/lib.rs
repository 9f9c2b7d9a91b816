//! Expansions in an older edition, whose keywords and lints differ from the macro's own.

#![forbid(unsafe_code, missing_docs, clippy::pedantic)]
#![deny(warnings, rust_2018_idioms, clippy::all)]

use std::fmt::Debug;

use signals_runtime::{signals, Signals, State};

/// `gen` is a keyword only since 2024.
#[signals(reflect, field = "gen", gen(gen: u8), on_paint(&mut String, &dyn Debug) -> bool)]
#[derive(Default)]
pub struct Random {}

/// More arguments than clippy likes.
#[signals(on_row(u8, u8, u8, u8, u8, u8, u8))]
pub struct Table {}

/// The derive, with a state of that name.
#[derive(Signals)]
#[signals(reflect, on_seeded(T))]
pub struct Seed<T> {
    signals: SeedSignals<T>,
    #[signals(state)]
    gen: State<u8>,
}

/// A deprecated struct and state warn their users alone.
#[signals(reflect, on_changed(&Self))]
#[derive(Debug)]
#[deprecated]
pub struct Old {}

/// Has a deprecated state.
#[signals(reflect)]
pub struct Aging {
    #[signals(state)]
    #[deprecated]
    level: State<u8>,
}

/// Has a signal of a deprecated type.
#[signals(reflect, #[allow(deprecated)] on_replaced(Old))]
pub struct Successor {}

/// What the struct expects holds for its signals too.
#[signals(on_replaced(Old))]
#[expect(deprecated)]
pub struct Holder {
    /// The struct's own use.
    pub old: Old,
}
