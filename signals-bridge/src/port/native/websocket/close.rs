//! Translates between our errors and the close codes of RFC 6455, section 7.4.1.

use tokio_tungstenite::tungstenite::{
    self,
    error::{CapacityError, ProtocolError},
    protocol::{CloseFrame, frame::coding::CloseCode},
};

use crate::{Error, fault::printable};

/// A control frame holds 125 bytes, and the code takes two.
const MAX_REASON_BYTES: usize = 123;

/// What the peer's close means. One without a code is what a page's plain `close()` sends.
pub fn outcome(close: Option<CloseFrame>) -> Result<(), Error> {
    match close {
        None | Some(CloseFrame { code: CloseCode::Normal | CloseCode::Away, .. }) => Ok(()),
        Some(CloseFrame { code, reason }) => {
            Err(Error::websocket_closed(code.into(), &printable(reason)))
        }
    }
}

/// The close for `cause`. The reason is given only if it is about the peer, not about this side.
pub fn frame_for(cause: &Error, violation: Option<CloseCode>) -> CloseFrame {
    let code = violation.unwrap_or(match cause {
        Error::Refused(_)
        | Error::Handshake(_)
        | Error::Timeout { .. }
        | Error::Overflow { .. } => CloseCode::Policy,
        _ => CloseCode::Error,
    });
    let reason = if code == CloseCode::Error { String::new() } else { cause.to_string() };
    CloseFrame { code, reason: start_of(&reason, MAX_REASON_BYTES).into() }
}

/// The code for an error in what the peer sent.
pub fn violation(error: &tungstenite::Error) -> Option<CloseCode> {
    match error {
        tungstenite::Error::Protocol(ProtocolError::ResetWithoutClosingHandshake) => None,
        tungstenite::Error::Protocol(_) => Some(CloseCode::Protocol),
        tungstenite::Error::Utf8(_) => Some(CloseCode::Invalid),
        tungstenite::Error::Capacity(_) => Some(CloseCode::Size),
        _ => None,
    }
}

pub fn failure(error: tungstenite::Error) -> Error {
    match error {
        tungstenite::Error::Protocol(ProtocolError::ResetWithoutClosingHandshake) => {
            Error::PeerLost
        }
        tungstenite::Error::Capacity(CapacityError::MessageTooLong { max_size, .. }) => {
            Error::overflow("a WebSocket message (`max_frame_bytes`)", max_size)
        }
        other => Error::port(other),
    }
}

/// The whole characters that fit in `bytes`.
pub fn start_of(text: &str, bytes: usize) -> &str {
    (0..=bytes.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or_default()
}
