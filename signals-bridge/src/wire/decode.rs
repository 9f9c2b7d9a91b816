use std::{borrow::Cow, fmt};

use serde::{
    Deserialize, Deserializer,
    de::{self, DeserializeOwned},
};
use serde_json::value::RawValue;

use super::{Extra, cause::Cause, decoder::Decoder, exact::agree, nesting::is_deeper_than};
use crate::{Fault, Limits};

/// Reads a frame's fields, once its size and depth are known to be within the limits.
pub fn parse_frame<'a, T: Deserialize<'a>>(text: &'a str, limits: &Limits) -> Result<T, Fault> {
    check_bounds(text, limits)?;
    parse_object(text)
}

pub(super) fn parse_object<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    // serde would also read a struct from an array.
    if !text.trim_ascii_start().starts_with('{') {
        return Err(Fault::malformed(format_args!("not a JSON object: {text}")));
    }
    serde_json::from_str(text).map_err(Fault::malformed)
}

#[inline]
pub fn check_bounds(frame: &str, limits: &Limits) -> Result<(), Fault> {
    if frame.len() > limits.max_frame_bytes {
        return Err(Fault::TooLarge { limit: limits.max_frame_bytes });
    }
    check_depth(frame, limits.max_depth, limits)
}

#[inline]
fn check_depth(text: &str, depth: usize, limits: &Limits) -> Result<(), Fault> {
    if is_deeper_than(text.as_bytes(), depth) {
        return Err(Fault::TooDeep { limit: limits.max_depth });
    }
    Ok(())
}

/// The valid JSON text of a frame's payload: its field `exact`, if it has one that agrees.
pub fn payload<'a>(
    plain: Option<&'a str>,
    exact: Extra<'_>,
    limits: &Limits,
) -> Result<Option<Cow<'a, str>>, Fault> {
    let Some(exact) = exact.get::<String>() else { return Ok(plain.map(Cow::from)) };
    check_depth(&exact, limits.max_depth.saturating_sub(1), limits)?;
    let valid = serde_json::from_str::<&RawValue>(&exact).map(RawValue::get);
    match (plain, valid) {
        // A peer may have copied our frame and changed its payload, or have a field of this name.
        (Some(plain), Ok(exact)) if !agree(plain, exact) => Ok(Some(plain.into())),
        (Some(plain), Err(_)) => Ok(Some(plain.into())),
        (_, Ok(exact)) => Ok(Some(exact.to_owned().into())),
        (None, Err(error)) => Err(Fault::malformed(format_args!("in `exact`: {error}"))),
    }
}

/// Reads the only argument of the event `name` from valid JSON.
pub fn decode<T: DeserializeOwned>(name: &str, text: &str) -> Result<T, Fault> {
    match Decoder::new(text).read(text) {
        Ok((value, rest)) if rest.trim_ascii().is_empty() => Ok(value),
        Ok(_) => Err(Fault::wrong_argument(name, 1, "trailing characters")),
        Err(cause) => Err(Fault::wrong_argument(name, 1, cause)),
    }
}

/// The error without its line and column, which count from the payload and would mislead.
pub fn cause(error: &serde_json::Error) -> String {
    Cause::from(error).to_string()
}

pub fn check_name(name: &str, limits: &Limits) -> Result<(), String> {
    if name.len() > limits.max_name_bytes {
        let limit = limits.max_name_bytes;
        return Err(format!("a name is longer than `max_name_bytes`, which is {limit}"));
    }
    Ok(())
}

/// Reads one string or an array of them, and stops as soon as there are too many.
pub fn names(text: &str, limits: &Limits) -> Result<Vec<String>, String> {
    let mut deserializer = serde_json::Deserializer::from_str(text);
    deserializer.deserialize_any(Names(limits)).map_err(|error| cause(&error))
}

struct Names<'a>(&'a Limits);

impl<'de> de::Visitor<'de> for Names<'_> {
    type Value = Vec<String>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a name or an array of names")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        check_name(name, self.0).map_err(E::custom)?;
        Ok(vec![name.to_owned()])
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<Self::Value, A::Error> {
        let mut names = Vec::new();
        while let Some(name) = items.next_element::<String>()? {
            check_name(&name, self.0).map_err(de::Error::custom)?;
            if names.len() == self.0.max_names {
                let cause = format!("more names than `max_names`, which is {}", names.len());
                return Err(de::Error::custom(cause));
            }
            names.push(name);
        }
        Ok(names)
    }
}
