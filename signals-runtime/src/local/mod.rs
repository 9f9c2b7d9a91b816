//! The default flavour: one thread, no locks, any `'static` closure.

/// The parts of a doc example that differ by flavour: an import, the shared pointer, the option.
macro_rules! example {
    (use $($names:tt)*) => { concat!("use signals_runtime::", stringify!($($names)*), ";") };
    (import pointer) => { "use std::rc::Rc;" };
    ($before:literal, pointer, $after:literal) => { concat!($before, "Rc", $after) };
    (signals $list:literal) => { concat!("#[signals(", $list, ")]") };
}

mod connect_mut;
mod entry;
#[path = "../flavoured/mod.rs"]
pub(crate) mod flavoured;
mod primitives;
mod sync_connection;
