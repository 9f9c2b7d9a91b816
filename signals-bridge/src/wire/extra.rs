//! Our fields beyond the plain formats.

use serde::{
    Deserialize, Deserializer,
    de::{DeserializeOwned, IntoDeserializer},
};
use serde_json::value::RawValue;

use super::{cause::Cause, cursor::unquote};
use crate::{Error, fault::printable};

/// The version of the wire formats, sent as `bridgeVersion`.
pub const VERSION: u32 = 1;

/// One of our own fields. A plain peer may use the same key for something else, so a value of
/// another type reads as absent.
#[derive(Clone, Copy, Default)]
#[cfg_attr(test, derive(Debug, PartialEq))]
pub struct Extra<'a>(pub(super) Option<&'a str>);

impl<'de: 'a, 'a> Deserialize<'de> for Extra<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Option::<&RawValue>::deserialize(deserializer).map(|json| Self(json.map(RawValue::get)))
    }
}

impl<'a> Extra<'a> {
    /// Its JSON, which is valid.
    #[inline]
    pub fn text(self) -> Option<&'a str> {
        self.0
    }

    #[inline]
    pub fn get<T: DeserializeOwned>(self) -> Option<T> {
        let text = self.text()?;
        if !text.starts_with('"') {
            return serde_json::from_str(text).ok();
        }
        // serde_json would copy a string of the wrong type into its error, several times over.
        T::deserialize(IntoDeserializer::<Cause>::into_deserializer(unquote(text).ok()?)).ok()
    }

    #[inline]
    pub fn is_true(self) -> bool {
        self.text() == Some("true")
    }
}

/// Whether the peer speaks our version, and not only the plain frames. Any other is an error.
pub fn check_version(version: Extra<'_>) -> Result<bool, Error> {
    match version.text() {
        None => Ok(false),
        Some(_) if version.get() == Some(VERSION) => Ok(true),
        Some(theirs) => Err(Error::Handshake(format!(
            "the protocol version is {VERSION} here but {} at the peer",
            printable(theirs)
        ))),
    }
}
