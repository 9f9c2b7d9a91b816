//! The application's own headers on a WebSocket request.

use std::fmt;

use tokio_tungstenite::tungstenite::http::{HeaderMap, HeaderName, HeaderValue};

use crate::Error;

/// The opening handshake sets these, or they ask for what the port does not speak.
const RESERVED: [&str; 5] = [
    "connection",
    "upgrade",
    "sec-websocket-extensions",
    "sec-websocket-key",
    "sec-websocket-version",
];

/// Names and values as given. They are checked when dialling, which can return an error.
#[derive(Clone, Default)]
pub struct Headers(pub Vec<(String, String)>);

impl Headers {
    pub fn add_to(&self, request: &mut HeaderMap) -> Result<(), Error> {
        for (name, value) in &self.0 {
            let bad = |why| Error::Usage(format!("the header {:?} {why}", shown(name)));
            let name = HeaderName::try_from(name).map_err(|_| bad("has an invalid name"))?;
            if RESERVED.contains(&name.as_str()) {
                return Err(bad("is the WebSocket's own, and cannot be set"));
            }
            let value = HeaderValue::try_from(value).ok().filter(|_| value.is_ascii());
            let mut value = value.ok_or_else(|| bad("has a value that is not printable ASCII"))?;
            value.set_sensitive(true);
            request.try_insert(name, value).map_err(|_| bad("is one too many"))?;
        }
        Ok(())
    }
}

/// A whole header line that is given as a name has its value after the colon.
fn shown(name: &str) -> &str {
    name.split_inclusive(':').next().unwrap_or_default()
}

impl fmt::Debug for Headers {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.0.iter().map(|(name, _)| shown(name))).finish()
    }
}
