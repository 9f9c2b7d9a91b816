//! What a log may say of a frame.

use std::fmt;

use serde::Deserialize;

use super::Extra;
use crate::fault::printable;

/// Shows the fields that say what a frame is. Any other may hold a secret, or a user's token.
pub struct Outline<'a>(pub &'a str);

#[derive(Default, Deserialize)]
#[serde(default)]
struct Shown<'a> {
    #[serde(borrow)]
    signal: Extra<'a>,
    link: Extra<'a>,
    r#type: Extra<'a>,
    name: Extra<'a>,
    instance: Extra<'a>,
    request: Extra<'a>,
}

impl fmt::Display for Outline<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // serde would also read a struct from an array.
        let object = Some(self.0).filter(|text| text.trim_ascii_start().starts_with('{'));
        let shown: Shown<'_> =
            object.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let fields = [
            ("signal", shown.signal),
            ("link", shown.link),
            ("type", shown.r#type),
            ("name", shown.name),
            ("instance", shown.instance),
            ("request", shown.request),
        ];
        formatter.write_str("{")?;
        for (key, value) in fields {
            if let Some(value) = value.text() {
                write!(formatter, r#""{key}":{},"#, printable(value))?;
            }
        }
        formatter.write_str("..}")
    }
}
