//! Whether a link is connected, as a state.

use std::{
    fmt,
    panic::{RefUnwindSafe, UnwindSafe},
    sync::OnceLock,
    thread,
};

use signals_runtime::sync::{State, StateReader};

/// How a link stands with its peer. [`Link::status`](crate::generic::Link::status) gives it.
///
/// ```
/// use signals_bridge::{Link, Status, port};
///
/// let link = Link::new(port::pair().0);
/// let status = link.status();
/// assert_eq!(status.get(), Status::Connecting);
/// drop(link);
/// assert_eq!(status.get(), Status::Ended);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It has yet to make its first mirror, or to run.
    #[default]
    Connecting,
    /// It has a connection, and the mirrors' states have caught up.
    Connected,
    /// It has lost its connection or failed to make one, and its
    /// [`Redial`](crate::port::Redial) tries again.
    #[non_exhaustive]
    Reconnecting {
        /// Which attempt is next since it was last connected, from 1.
        attempt: u32,
        /// What became of the last connection or attempt.
        cause: String,
    },
    /// It has ended for good. [`LinkHandle::closed`](crate::LinkHandle::closed) says how.
    Ended,
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Connecting => formatter.write_str("connecting"),
            Self::Connected => formatter.write_str("connected"),
            Self::Reconnecting { attempt, cause } => {
                write!(formatter, "reconnecting (attempt {attempt}): {cause}")
            }
            Self::Ended => formatter.write_str("ended"),
        }
    }
}

/// Holds the status, and makes a state of it only if somebody asks.
#[derive(Default)]
pub(super) struct StatusCell {
    value: Status,
    state: OnceLock<Box<dyn StatusState>>,
}

impl StatusCell {
    pub fn reader(&self) -> StateReader<Status> {
        self.state.get_or_init(|| Box::new(State::new(self.value.clone()))).new_reader()
    }

    pub fn set(&mut self, status: Status) {
        match self.state.get() {
            Some(state) => state.update_to(status),
            None => self.value = status,
        }
    }
}

/// The state is behind a trait, so that a program which never asks for it links none of its code.
trait StatusState: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn new_reader(&self) -> StateReader<Status>;
    fn update_to(&self, status: Status);
}

impl StatusState for State<Status> {
    fn new_reader(&self) -> StateReader<Status> {
        self.reader()
    }

    fn update_to(&self, status: Status) {
        // A second panic, in a listener, would abort the program.
        if thread::panicking() {
            self.set_silently(status);
        } else {
            self.set_if_changed(status);
        }
    }
}
