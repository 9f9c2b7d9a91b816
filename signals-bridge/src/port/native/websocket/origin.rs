//! Which web pages may open a WebSocket.

use tokio_tungstenite::tungstenite::http::{HeaderMap, header::ORIGIN};

use crate::{Error, fault::printable};

/// A request without an origin is not a browser's, and passes.
pub fn check(headers: &HeaderMap, is_allowed: impl Fn(&[u8]) -> bool) -> Result<(), Error> {
    let mut origins = headers.get_all(ORIGIN).iter().map(|origin| origin.as_bytes());
    let Some(origin) = origins.find(|origin| !is_allowed(origin)) else { return Ok(()) };
    let origin = printable(String::from_utf8_lossy(origin));
    Err(Error::Refused(format!("the origin {origin} is not allowed")))
}

pub fn is_listed(origin: &[u8], allowed: &[String]) -> bool {
    allowed.iter().any(|allowed| allowed.as_bytes().eq_ignore_ascii_case(origin))
}

/// Whether the page came from this same server on loopback. Under any other name, a match with
/// `Host` proves nothing, as whoever owns a name can point it at us.
#[cfg(feature = "axum")]
pub fn is_own_on_loopback(origin: &[u8], headers: &HeaderMap) -> bool {
    use tokio_tungstenite::tungstenite::http::{header::HOST, uri::Authority};

    let page = origin.strip_prefix(b"http://").or_else(|| origin.strip_prefix(b"https://"));
    let (Some(page), Some(host)) = (page, headers.get(HOST)) else { return false };
    let is_loopback = |name: &str| {
        let address = name.trim_matches(['[', ']']).parse::<std::net::IpAddr>();
        name.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
    };
    page.eq_ignore_ascii_case(host.as_bytes())
        && Authority::try_from(page).is_ok_and(|page| is_loopback(page.host()))
}
