use std::{process::ExitStatus, sync::Arc, time::Duration};

use crate::Fault;

/// Why a link, a port or a request ended. What a link survives is a [`Fault`].
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The transport failed. The cause downcasts to the transport's own error type.
    #[error("the port failed: {0}")]
    Port(Arc<dyn std::error::Error + Send + Sync>),
    /// The link or channel has ended.
    #[error("the link is closed")]
    Closed,
    /// The two sides disagree, or the peer left before they could agree.
    #[error("the handshake failed: {0}")]
    Handshake(String),
    /// The peer did not do its part in time.
    #[error("timed out after {after:?} waiting for {waiting_for}")]
    #[non_exhaustive]
    Timeout {
        /// What the peer did not do.
        waiting_for: String,
        /// The limit that passed.
        after: Duration,
    },
    /// The port ended without the goodbye that this peer would have sent.
    #[error("the peer went away without closing the link")]
    PeerLost,
    /// The child process ended with a failure or was killed.
    #[error("the child process failed: {0}")]
    ChildFailed(ExitStatus),
    /// Something outgrew its bound in [`Limits`](crate::Limits).
    #[error("{what} outgrew the limit of {limit}")]
    #[non_exhaustive]
    Overflow {
        /// What grew, and the name of its limit.
        what: &'static str,
        /// The limit's value.
        limit: usize,
    },
    /// The peer did not present the secret, or came from an origin that is not allowed.
    #[error("the peer was refused: {0}")]
    Refused(String),
    /// The peer could not answer a request, and sent this reason.
    #[error("the peer could not answer: {0}")]
    Unanswered(String),
    /// A value could not be written or read, and the call at hand needs it.
    #[error(transparent)]
    Value(Box<Fault>),
    /// The application asked for something that cannot be done, such as one name twice.
    #[error("{0}")]
    Usage(String),
}

impl Error {
    /// Wraps a transport's own error or message, for a [`Port`](crate::Port) to return.
    pub fn port(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Port(cause.into().into())
    }

    /// A [`Timeout`](Self::Timeout).
    pub fn timeout(waiting_for: impl Into<String>, after: Duration) -> Self {
        Self::Timeout { waiting_for: waiting_for.into(), after }
    }

    /// An [`Overflow`](Self::Overflow).
    pub fn overflow(what: &'static str, limit: usize) -> Self {
        Self::Overflow { what, limit }
    }
}

impl From<std::io::Error> for Error {
    fn from(cause: std::io::Error) -> Self {
        Self::port(cause)
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        Self::Value(Box::new(fault))
    }
}
