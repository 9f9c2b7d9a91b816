//! All that generated code and `signals-bridge` may call. It is not a public API.

pub use std::rc::Rc;
pub use std::sync::Arc;
pub use std::vec::Vec;

pub use signals_macros::{AllowSerde, shape};

pub use crate::delivery::{HandoverWatcher, at_scope_end, watch_handovers};
pub use crate::diagnostics::EmitSpan;
pub use crate::shape::{
    Argument, Fixed, Lend, Lent, ListOwner, Mut, OwnedArgument, Owner, Pointee, Ref,
};
pub use crate::signal_info::signal_info;

macro_rules! flavour {
    ($flavour:ident) => {
        pub mod $flavour {
            pub use crate::$flavour::flavoured::private::*;
        }
    };
}

flavour!(local);
flavour!(sync);
