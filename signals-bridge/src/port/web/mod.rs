//! The ports that run in a browser.

mod close_codes;
mod events;
mod inbound;
mod messages;
mod objects;
mod pause;
mod posting;
mod shared_scope;
mod socket;
mod turns;
mod web_port;

pub use shared_scope::SharedWorkerScope;
pub use web_port::WebPort;
