//! A link: a struct on one side, and its mirror on the other.
//!
//! `endpoint` has what lasts as long as the link, and `connection` what one connection has learnt
//! and owes. `protocol` joins the two for a session, and asks `topology` wherever one peer and
//! many peers differ.

mod api;
mod backlog;
mod caller;
mod calls;
mod codec;
mod connection;
mod endpoint;
mod entry;
mod exported_list;
mod exporter;
mod exports;
mod gate;
mod greeting;
mod handle;
mod handshake;
mod incoming_batch;
mod instances;
mod matching;
mod mirrored_list;
mod mirrors;
mod offer;
mod protocol;
mod reconnect;
mod registry;
mod remote;
mod reply;
mod requests;
mod status;
mod topology;
mod unsent;

pub use api::Link;
pub use backlog::InitialStates;
pub use caller::Caller;
pub use codec::{Travels, TravelsBoxed, by_reference, by_value};
pub use entry::Entry;
pub use exporter::Exporter;
pub use handle::LinkHandle;
pub use instances::Instances;
pub use matching::Matching;
pub use remote::{Mirror, Remote, RemoteWith};
pub use reply::Reply;
pub use status::Status;
