//! The thread-safe flavour, under the same names as the default one.
//!
//! Declare it with `#[signals(sync, ..)]`. Signals and handles are `Send + Sync`, and listeners
//! must be. A listener runs on the thread that emits, possibly on several at once; to run it on
//! a thread of your choice, queue it in an [`Inbox`].
//!
//! ```
//! use signals_runtime::sync::signals;
//!
//! #[signals(sync, on_found(u32))]
//! #[derive(Default)]
//! struct Search {}
//!
//! let search = Search::default();
//! let found = search.on_found().record();
//! std::thread::scope(|scope| _ = scope.spawn(|| search.emit().on_found(7)));
//! assert_eq!(found.take(), [7]);
//! ```

/// This flavour's handles can be sent to a thread, so the struct keeps its name.
macro_rules! named_in_thread_errors {
    ($definition:item) => {
        $definition
    };
}

/// The parts of a doc example that differ by flavour: an import, the shared pointer, the option.
macro_rules! example {
    (use $($names:tt)*) => { concat!("use signals_runtime::sync::", stringify!($($names)*), ";") };
    (import pointer) => { "use std::sync::Arc;" };
    ($before:literal, pointer, $after:literal) => { concat!($before, "Arc", $after) };
    (signals $list:literal) => { concat!("#[signals(sync, ", $list, ")]") };
}

mod awaiting;
mod blocking;
mod clock;
mod entry;
#[allow(clippy::duplicate_mod, reason = "one source serves both flavours")]
#[path = "../flavoured/mod.rs"]
pub(crate) mod flavoured;
mod primitives;
mod spread;

pub use flavoured::api::*;

#[doc(no_inline)]
pub use crate::{
    Accepts, AcceptsAfter, AcceptsOnce, AcceptsQueued, Flow, NoReply, OwnedArgs, Relay, Shape,
};
#[doc(no_inline)]
pub use crate::{Inbox, ListenerInfo, OrderError, SignalInfo, UnknownSignal, batch};
#[doc(no_inline)]
pub use crate::{Signals, shape, signals};
