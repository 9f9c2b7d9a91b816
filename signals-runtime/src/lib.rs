//! Typed signals that only their owner can emit, declared with one attribute.
//!
//! ```
//! use signals_runtime::signals;
//!
//! #[signals(on_pressed(u32))]
//! #[derive(Default)]
//! pub struct Button {}
//!
//! impl Button {
//!     pub fn press(&self, count: u32) {
//!         self.emit().on_pressed(count);
//!     }
//! }
//!
//! let button = Button::default();
//! button.on_pressed().connect(|count| println!("pressed {count} times"));
//! button.press(2);
//! ```
//!
//! | To | See |
//! |---|---|
//! | declare signals | [`macro@signals`], [`Signals`] |
//! | emit | [`Emitter`] |
//! | observe, await or record | [`Signal`], [`Connection`] |
//! | await listeners in turn | [`AsyncSignal`] |
//! | hold a value that tells of its changes | [`State`], [`StateSignal`], [`batch`] |
//! | hold a list that tells of each splice | [`StateVec`], [`VecSignal`] |
//! | work a value out from others | [`Computed`], [`computed`] |
//! | run listeners later, with `&mut` access or on another thread | [`Inbox`] |
//! | wait for several signals | [`all`], [`any`] |
//! | observe by name | [`Reflect`] |
//! | find out who listens | [`Signal::listeners`] |
//! | send events between parts with no owner in common | [`Bus`] |
//!
//! The [`guide`] is a tour of all that, and lists what is guaranteed.
//!
//! The names here stay on one thread, and their signals and states take no locks. [`sync`] has the
//! same names, thread-safe. An [`Inbox`] serves both, so it always has a mutex and atomics.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `serde` | `Serialize` and `Deserialize` for a [`State`], as its value, and a [`StateVec`], as a sequence. |
//! | `tracing` | The line that connected each listener, in [`Signal::listeners`]. Each generated emit is a `DEBUG` span named `emit`, with the target `signals_runtime` and the fields `owner` and `signal`. |

#![forbid(unsafe_code)]
#![warn(missing_debug_implementations, unnameable_types, unreachable_pub)]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
mod delivery;
mod diagnostics;
// The root package runs the guide's code, since it has the crates that the code uses.
#[cfg(all(doc, not(doctest)))]
/// A tour of the runtime, and what it guarantees.
///
#[doc = include_str!("guide.md")]
pub mod guide {}
mod fifo;
mod inbox;
// The compiler prints this name first when a type of the default flavour is sent to a thread.
#[path = "local/mod.rs"]
mod needs_the_option_sync;
mod ordering;
mod platform;
mod shape;
mod signal_info;
pub mod sync;

pub use delivery::batch::batch;
pub use diagnostics::ListenerInfo;
pub use inbox::Inbox;
pub use local::flavoured::api::*;
use needs_the_option_sync as local;
pub use ordering::OrderError;
pub use shape::{
    Accepts, AcceptsAfter, AcceptsMut, AcceptsOnce, AcceptsQueued, Flow, NoReply, OwnedArgs, Relay,
    Shape,
};
pub use signal_info::{SignalInfo, UnknownSignal};
pub use signals_macros::{Signals, signals};

/// Names the shape of a signal where a plain `fn` type cannot.
///
/// That is so for a lifetime inside an argument, for `&dyn Trait`, and for `&mut` beside other
/// arguments. Write the arguments as listeners get them. The result is the type that the
/// attribute gives to an entry spelled alike.
///
/// ```
/// use signals_runtime::{Emitter, shape};
///
/// let painting = Emitter::<shape!(fn(&mut String, &u32))>::new();
/// painting.signal().connect(|canvas, frame| canvas.push_str(&frame.to_string()));
///
/// let mut canvas = String::new();
/// painting.emit(&mut canvas, &7);
/// assert_eq!(canvas, "7");
/// ```
#[macro_export]
macro_rules! shape {
    ($($listener:tt)*) => {
        $crate::__private::shape!($crate; $($listener)*)
    };
}
