//! The default flavour: one thread, no locks, any `'static` closure.

/// The parts of a doc example that differ by flavour: an import, the shared pointer, the option.
macro_rules! example {
    (use $($names:tt)*) => { concat!("use signals_runtime::", stringify!($($names)*), ";") };
    (import pointer) => { "use std::rc::Rc;" };
    ($before:literal, pointer, $after:literal) => { concat!($before, "Rc", $after) };
    (signals $list:literal) => { concat!("#[signals(", $list, ")]") };
}

/// Defines a struct that handles keep in an `Rc`, under a name that tells a user what to do.
///
/// The error for sending a handle to a thread starts with that `Rc`'s type. The compiler drops the
/// paths and the inner types from a long one, so the advice must be the struct's own name.
macro_rules! named_in_thread_errors {
    ($(#[$attribute:meta])* $visibility:vis struct $name:ident $($rest:tt)*) => {
        $(#[$attribute])*
        #[allow(non_camel_case_types)]
        $visibility struct needs_the_option_sync $($rest)*
        $visibility use self::needs_the_option_sync as $name;
    };
}

mod awaiting;
mod clock;
mod connect_mut;
mod entry;
#[path = "../flavoured/mod.rs"]
pub(crate) mod flavoured;
mod primitives;
mod sync_connection;
