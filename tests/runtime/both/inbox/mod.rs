//! The inbox.

use super::flavour::{self, Inbox};
use super::queued::{Numbers, drained, feeding};
use crate::support::Log;

mod drains;
mod growth;
mod model;
mod posts;
mod time;
mod waking;

/// Sets a hook, and returns how often it was called since the last time of asking.
fn wakes_of<App>(inbox: &Inbox<App>) -> impl Fn() -> usize + use<App> {
    let log = Log::new();
    inbox.on_wake(log.note(()));
    move || log.take().len()
}
