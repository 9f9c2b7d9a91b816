//! Reads a payload's values: with serde_json where that works, and else with our deserializer.

use serde::de::{DeserializeOwned, Error as _};
use serde_json::value::RawValue;

use super::{
    cause::Cause,
    cursor::{Cursor, string_length},
    deserializer::Deserializer,
};

/// serde_json's errors quote a string whole, at up to 18 times its size while they are built.
const MAX_QUOTED_BYTES: usize = 4096;

/// A type that buffers its input, such as an internally tagged enum, shows that it wants an
/// integer only by refusing the digit string. Each costs one more reading, so a payload has at
/// most this many, and they cover at most `MAX_REREAD_BYTES`.
const MAX_REREADS: usize = 256;
const MAX_REREAD_BYTES: usize = 16 * 1024 * 1024;

/// Reads the values of one payload.
pub struct Decoder {
    has_long_string: bool,
    rereads: usize,
    reread_bytes: usize,
}

impl Decoder {
    #[inline]
    pub fn new(payload: &str) -> Self {
        let has_long_string = payload.len() > MAX_QUOTED_BYTES && has_long_string(payload);
        Self { has_long_string, rereads: 0, reread_bytes: 0 }
    }

    /// Reads the value that `text` starts with, which need not be valid, and gives what follows.
    #[inline]
    pub fn read<'a, T: DeserializeOwned>(&mut self, text: &'a str) -> Result<(T, &'a str), Cause> {
        let mut refusal = None;
        if !self.has_long_string {
            let mut values = serde_json::Deserializer::from_str(text).into_iter();
            match values.next() {
                Some(Ok(value)) => return Ok((value, &text[values.byte_offset()..])),
                failed => refusal = failed.and_then(Result::err),
            }
        }
        self.read_slowly(text, refusal)
    }

    #[cold]
    fn read_slowly<'a, T: DeserializeOwned>(
        &mut self,
        text: &'a str,
        refusal: Option<serde_json::Error>,
    ) -> Result<(T, &'a str), Cause> {
        let (json, rest) = split_value(text)?;
        let mut integers = Vec::new();
        loop {
            let cause = match T::deserialize(&mut Deserializer::new(json, &integers)) {
                Ok(value) => return Ok((value, rest)),
                Err(cause) => cause,
            };
            match cause.refused_digits.filter(|digits| is_value_in(json, *digits)) {
                Some(digits) if !integers.contains(&digits) => integers.push(digits),
                // serde_json's words are kept, unless it may have stopped at a digit string.
                _ => {
                    let refusal = refusal.map(Cause::from);
                    return Err(refusal.filter(|first| !is_about_string(first)).unwrap_or(cause));
                }
            }
            self.count_reread(json)?;
        }
    }

    fn count_reread(&mut self, json: &str) -> Result<(), Cause> {
        self.rereads += 1;
        self.reread_bytes += json.len();
        if self.rereads > MAX_REREADS || self.reread_bytes > MAX_REREAD_BYTES {
            return Err(Cause::custom(
                "too many integers are strings inside a tagged or flattened type; \
                 send them as numbers, or in `exact`",
            ));
        }
        Ok(())
    }
}

/// The valid JSON value that `text` starts with, and what follows it.
fn split_value(text: &str) -> Result<(&str, &str), Cause> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let value = values.next().ok_or_else(|| Cause::custom("it is missing"))??;
    Ok((value.get(), &text[values.byte_offset()..]))
}

/// Whether `address` is where the text of a string in `json` starts, and that string is no key.
fn is_value_in(json: &str, address: usize) -> bool {
    let quote = address.checked_sub(json.as_ptr().addr() + 1).and_then(|at| json.get(at..));
    quote.is_some_and(|rest| {
        let mut cursor = Cursor { rest };
        cursor.token().starts_with('"') && !cursor.follows_key()
    })
}

/// A 128-bit integer's reader calls a string an invalid number.
fn is_about_string(cause: &Cause) -> bool {
    let text = cause.to_string();
    text.starts_with("invalid type: string") || text == "invalid number"
}

fn has_long_string(text: &str) -> bool {
    let mut rest = text.as_bytes();
    while let Some(start) = rest.iter().position(|byte| *byte == b'"') {
        let length = string_length(&rest[start..]);
        if length > MAX_QUOTED_BYTES {
            return true;
        }
        rest = &rest[start + length..];
    }
    false
}
