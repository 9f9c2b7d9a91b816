//! Why a value could not be read, in a text that stays short however long the value is.

use std::fmt::Display;

use serde::de::{self, Expected, Unexpected};

use super::tokens::is_large_integer;
use crate::fault::shortened;

#[derive(Debug, thiserror::Error)]
#[error("{text}")]
pub struct Cause {
    text: String,
    /// The address of a large integer's digits, if a type that wants an integer refused them as a
    /// string.
    pub(super) refused_digits: Option<usize>,
}

impl From<serde_json::Error> for Cause {
    fn from(error: serde_json::Error) -> Self {
        Self::from(&error)
    }
}

impl From<&serde_json::Error> for Cause {
    /// Leaves out the line and column, which count from the payload and would mislead.
    #[cold]
    fn from(error: &serde_json::Error) -> Self {
        let text = shortened(error, KEPT_AT_EACH_END);
        let place = format!(" at line {} column {}", error.line(), error.column());
        de::Error::custom(text.strip_suffix(&place).unwrap_or(&text))
    }
}

impl de::Error for Cause {
    fn custom<T: Display>(text: T) -> Self {
        Self { text: shortened(text, KEPT_AT_EACH_END), refused_digits: None }
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        let mut cause = in_json_terms(found, expected, de::Error::invalid_type);
        if let Unexpected::Str(digits) = found
            && is_large_integer(digits.as_bytes())
            && ["u64", "i64", "usize", "isize"].iter().any(|name| cause.text.ends_with(name))
        {
            cause.refused_digits = Some(digits.as_ptr().addr());
        }
        cause
    }

    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        in_json_terms(found, expected, de::Error::invalid_value)
    }
}

/// More than a fault shows.
const KEPT_AT_EACH_END: usize = 256;

/// Has serde_json word the error, but shows it only the ends of a long string.
fn in_json_terms(
    found: Unexpected<'_>,
    expected: &dyn Expected,
    word: fn(Unexpected<'_>, &dyn Expected) -> serde_json::Error,
) -> Cause {
    match found {
        Unexpected::Str(text) => {
            word(Unexpected::Str(&shortened(text, KEPT_AT_EACH_END)), expected).into()
        }
        _ => word(found, expected).into(),
    }
}
