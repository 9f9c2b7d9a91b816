//! Running listeners later, on one thread, with `&mut` access to the app.
//!
//! An emit adds a ticket to the `shared` queue. A drain moves all tickets to the `dispatcher`
//! under one lock, and *claims* them: it will run them, so they are no longer replaced. Tickets
//! never move back. Those that a drain does not reach, after a panic or at a listener that is
//! running, stay with the dispatcher as *leftovers*, ahead of all newer ones.
//!
//! A timed call gets its serial at the emit too, but waits in the `schedule`. The drain that finds
//! it due sorts its ticket in among the others, and from then on it is like them.
//!
//! - Both queues are sorted by serial, so a drain is "everything below this serial".
//! - Whatever makes `Queue::is_ready` true takes the waiting tasks under the same lock.
//! - A listener's arguments are locked before the shared queue. No user code runs under either,
//!   so the clock is read before both.
//!
//! The functions that reach a B-tree or a sort are `#[inline]`, and so are their callers. That leaves
//! their code to the crates that use an inbox, and shortens the build of all others.
//!
//! Each module here imports only from those declared above it.

mod clock;
mod ticket;
mod wakers;

mod schedule;

mod shared;

mod ready;
mod sender;

mod listeners;
mod timer;

mod dispatcher;

mod handle;

pub use handle::Inbox;
pub(crate) use listeners::{Listener, Receiver, Replaceable};
pub(crate) use schedule::Rate;
pub(crate) use sender::{Sender, Sent};
pub(crate) use ticket::Serial;
pub(crate) use timer::Timer;
