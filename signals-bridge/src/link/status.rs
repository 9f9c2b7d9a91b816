//! Whether a link is connected, as a state.

use std::{fmt, sync::OnceLock, thread};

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
    state: OnceLock<State<Status>>,
}

impl StatusCell {
    pub fn reader(&self) -> StateReader<Status> {
        self.state.get_or_init(|| State::new(self.value.clone())).reader()
    }

    pub fn set(&mut self, status: Status) {
        match self.state.get() {
            // A second panic, in a listener, would abort the program.
            Some(state) if thread::panicking() => state.set_silently(status),
            Some(state) => _ = state.set_if_changed(status),
            None => self.value = status,
        }
    }
}
