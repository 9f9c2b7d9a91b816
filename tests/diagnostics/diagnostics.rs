//! What the runtime tells of its listeners, emits and panics. Each test under `both` runs in both
//! flavours.

#![forbid(unsafe_code)]
#![allow(clippy::duplicate_mod, reason = "one source serves both flavours")]

mod connect_mut;
mod support;

#[path = "."]
mod local {
    use std::rc::Rc as Ptr;

    use signals_runtime as flavour;

    /// Puts `#[signals(..)]` of this flavour on a struct.
    macro_rules! declare {
        (($($list:tt)*) $item:item) => { #[signals_runtime::signals($($list)*)] $item };
    }

    mod both;
}

#[path = "."]
mod sync {
    use std::sync::Arc as Ptr;

    use signals_runtime::sync as flavour;

    /// Puts `#[signals(..)]` of this flavour on a struct.
    macro_rules! declare {
        (($($list:tt)*) $item:item) => { #[signals_runtime::signals(sync, $($list)*)] $item };
    }

    mod both;
}
