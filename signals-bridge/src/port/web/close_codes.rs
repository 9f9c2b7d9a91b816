//! How a WebSocket's close says why it ended: the codes of RFC 6455, section 7.4.

use web_sys::CloseEvent;

use crate::{Error, fault::printable};

pub const NORMAL: u16 = 1000;
const GOING_AWAY: u16 = 1001;
const NO_STATUS: u16 = 1005;
const ABNORMAL: u16 = 1006;
const TLS_FAILED: u16 = 1015;

// A page may send only 1000, or 3000 to 4999. These private codes stand for 1008, 1009 and 1011.
const POLICY_VIOLATION: u16 = 4008;
const TOO_BIG: u16 = 4009;
const INTERNAL_ERROR: u16 = 4011;

/// `close` throws if its reason is longer.
const MAX_REASON_BYTES: usize = 123;

/// What the peer's close means. Firefox fires no `open` if the server closes at once, so a code that
/// the server sent counts whether or not the socket has opened.
pub fn ending(event: &CloseEvent, has_opened: bool) -> Result<(), Error> {
    match event.code() {
        // Pages are not told why, so that they cannot scan a network.
        ABNORMAL | TLS_FAILED if !has_opened => Err(Error::port(
            "the WebSocket did not open: no server is there, or it refused this origin",
        )),
        NORMAL | GOING_AWAY | NO_STATUS => Ok(()),
        ABNORMAL => Err(Error::PeerLost),
        code => Err(Error::websocket_closed(code, &printable(event.reason()))),
    }
}

/// The code and the reason that tell the peer why we give up.
pub fn for_failure(cause: &Error) -> (u16, String) {
    let code = match cause {
        Error::Handshake(_) | Error::Refused(_) | Error::Timeout { .. } => POLICY_VIOLATION,
        Error::Overflow { .. } => TOO_BIG,
        _ => INTERNAL_ERROR,
    };
    let mut reason = cause.to_string();
    let end = (0..=MAX_REASON_BYTES).rfind(|&end| reason.is_char_boundary(end));
    reason.truncate(end.unwrap_or(0));
    (code, reason)
}
