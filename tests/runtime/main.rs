//! The runtime, through its public API. Each test under `both` runs in both flavours.

#![forbid(unsafe_code)]
#![allow(clippy::duplicate_mod, reason = "one source serves both flavours")]

mod async_local;
mod auto_traits;
mod connect_mut;
mod support;
mod threads;

#[path = "."]
mod local {
    use std::rc::Rc as Ptr;

    use signals_runtime as flavour;
    use signals_runtime::__private::local as private;

    const IS_SYNC: bool = false;

    /// Puts `#[signals(..)]` of this flavour on a struct.
    macro_rules! declare {
        (($($list:tt)*) $item:item) => { #[signals_runtime::signals($($list)*)] $item };
    }

    mod both;
}

#[path = "."]
mod sync {
    use std::sync::Arc as Ptr;

    use signals_runtime::__private::sync as private;
    use signals_runtime::sync as flavour;

    const IS_SYNC: bool = true;

    /// Puts `#[signals(..)]` of this flavour on a struct.
    macro_rules! declare {
        (($($list:tt)*) $item:item) => { #[signals_runtime::signals(sync, $($list)*)] $item };
    }

    mod both;
}
