//! The actor protocol: a struct on one side, and its mirror on the other.

mod api;
mod call;
mod codec;
mod exports;
mod frames;
mod handle;
mod handshake;
mod mirrors;
mod protocol;
mod remote;
mod requests;

pub use api::Link;
pub use call::{Arguments, Call};
pub use codec::{Travels, TravelsBoxed, by_reference, by_value};
pub use exports::Exporter;
pub use handle::LinkHandle;
pub use handshake::InitialStates;
pub use remote::{Ending, Entry, Mirror, Receiver, Remote};
pub use requests::Reply;
