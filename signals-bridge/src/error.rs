use std::{process::ExitStatus, sync::Arc, time::Duration};

use crate::Fault;

/// How the text of an [`Error::Handshake`] begins if the two sides did not get to disagree.
pub(crate) const ENDED_EARLY: &str = "the port ended before";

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
    /// The connection broke, for this cause, while a request or call awaited its answer. It is not
    /// sent again.
    #[error("the connection broke before the answer came, so it may have taken effect: {0}")]
    Interrupted(Arc<Error>),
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
    /// The peer did not present the secret, or came from an origin that is not allowed. Or we
    /// ended the link with [`refuse`](crate::LinkHandle::refuse), for this reason.
    #[error("the peer was refused: {0}")]
    Refused(String),
    /// The peer has refused us, for this reason.
    #[error("the peer refused the link: {0}")]
    RefusedByPeer(String),
    /// The peer could not answer a request or a call, and sent this reason.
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

    /// Whether trying again, later or on a new connection, can succeed.
    ///
    /// It can after a failed transport, a lost peer, a timeout or a full queue. It cannot after a
    /// refusal, a mismatch, a bad address or value, or on a link that has closed. This does not say
    /// that a retry is safe: a request or call without an answer may have taken effect.
    ///
    /// ```
    /// use signals_bridge::Error;
    ///
    /// assert!(Error::PeerLost.is_retryable());
    /// assert!(!Error::RefusedByPeer("the token has expired".into()).is_retryable());
    /// ```
    pub fn is_retryable(&self) -> bool {
        match self {
            Self::Port(cause) => !is_permanent(&**cause),
            Self::Handshake(cause) => cause.starts_with(ENDED_EARLY),
            Self::Timeout { .. }
            | Self::PeerLost
            | Self::Interrupted(_)
            | Self::ChildFailed(_)
            | Self::Overflow { .. } => true,
            Self::Closed
            | Self::Refused(_)
            | Self::RefusedByPeer(_)
            | Self::Unanswered(_)
            | Self::Value(_)
            | Self::Usage(_) => false,
        }
    }

    /// A WebSocket's close with a code that is not a normal end. `reason` is safe to print.
    #[cfg(any(feature = "web", feature = "websocket"))]
    pub(crate) fn websocket_closed(code: u16, reason: &str) -> Self {
        let text = format!("the WebSocket was closed with code {code}: {reason}");
        // Our ports give the policy code, which a page spells 4008, for a timeout and an overflow
        // too. Those are about one connection, and the reason tells them from a refusal.
        let is_passing = reason.starts_with("timed out after ") || reason.contains(" outgrew the ");
        match code {
            1008 | 4008 if !is_passing => Self::port(Permanent(text)),
            _ => Self::port(text),
        }
    }
}

/// A transport's failure that another attempt would meet again.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Permanent(pub String);

fn is_permanent(cause: &(dyn std::error::Error + 'static)) -> bool {
    #[cfg(feature = "websocket")]
    if let Some(cause) = cause.downcast_ref() {
        use tokio_tungstenite::tungstenite::Error::{Http, HttpFormat, Url};
        return match cause {
            Http(response) => matches!(response.status().as_u16(), 401 | 403),
            cause => matches!(cause, Url(_) | HttpFormat(_)),
        };
    }
    // An address that cannot be parsed has no code from the system.
    let is_bad_address = |cause: &std::io::Error| {
        cause.kind() == std::io::ErrorKind::InvalidInput && cause.raw_os_error().is_none()
    };
    cause.is::<Permanent>() || cause.downcast_ref().is_some_and(is_bad_address)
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
