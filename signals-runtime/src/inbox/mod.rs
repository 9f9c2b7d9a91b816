//! Running listeners later, on one thread, with `&mut` access to the app.
//!
//! An emit adds a ticket to the `shared` queue. A drain moves all tickets to the `dispatcher`
//! under one lock, and *claims* them: it will run them, so they are no longer replaced. Tickets
//! never move back. Those that a drain does not reach, after a panic or at a listener that is
//! running, stay with the dispatcher as *leftovers*, ahead of all newer ones.
//!
//! - Both queues are sorted by serial, so a drain is "everything below this serial".
//! - Whatever makes `Queue::is_ready` true takes the waiting tasks under the same lock.
//! - A listener's arguments are locked before the shared queue. No user code runs under either.
//!
//! Each module here imports only from those declared above it.

mod ticket;
mod wakers;

mod shared;

mod ready;
mod sender;

mod listeners;

mod dispatcher;

mod handle;

pub use handle::Inbox;
pub(crate) use listeners::{Listener, Receiver, Replaceable};
pub(crate) use sender::Sender;
pub(crate) use ticket::Serial;
