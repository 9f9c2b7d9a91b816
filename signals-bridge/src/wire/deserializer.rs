//! Reads valid JSON as serde_json does, with three differences:
//!
//! - A string of a large integer's digits is accepted where an integer is asked for.
//! - An error does not hold a copy of a long string.
//! - A float reaches a type that buffers its input as a float, even with `arbitrary_precision`.
//!
//! Each needs a look at the next token, which serde_json's deserializer does not offer. Numbers,
//! escapes and raw values are still left to it.

use std::borrow::Cow;

use serde::de::{self, DeserializeSeed, Error as _, IntoDeserializer, Unexpected, Visitor};

use super::{
    cause::Cause,
    cursor::{Cursor, MAX_RECURSION, between_quotes, unquote},
    lossless::RAW_VALUE,
    tokens::is_large_integer,
};

type Names = &'static [&'static str];
type Outcome<'de, V> = Result<<V as Visitor<'de>>::Value, Cause>;

pub struct Deserializer<'de> {
    cursor: Cursor<'de>,
    depth: usize,
    /// The addresses of the digit strings that are integers even to a type that asks for anything.
    integers: &'de [usize],
}

/// Has serde_json read all of `$text` with one of its methods.
macro_rules! delegate {
    ($text:expr, $method:ident($($argument:expr),*)) => {{
        let mut json = serde_json::Deserializer::from_str($text);
        let value = de::Deserializer::$method(&mut json, $($argument),*)?;
        json.end()?;
        Ok(value)
    }};
}

impl<'de> Deserializer<'de> {
    pub fn new(json: &'de str, integers: &'de [usize]) -> Self {
        Self { cursor: Cursor { rest: json }, depth: 0, integers }
    }

    /// Takes a value that is not of the type that was asked for, and says so.
    fn mismatch(&mut self, expected: &dyn de::Expected) -> Cause {
        let value = self.cursor.value();
        let refuse = |found: Unexpected<'_>| Cause::invalid_type(found, expected);
        match value.bytes().next() {
            Some(b'"') => match unquote(value) {
                // No second reading could help: this type has said what it wants.
                Ok(text) => Cause::custom(refuse(Unexpected::Str(&text))),
                Err(error) => error.into(),
            },
            Some(b'[') => refuse(Unexpected::Seq),
            Some(b'{') => refuse(Unexpected::Map),
            Some(b'n') => refuse(Unexpected::Unit),
            Some(b't' | b'f') => refuse(Unexpected::Bool(value == "true")),
            _ => refuse(
                (value.parse().map(Unexpected::Unsigned))
                    .or_else(|_| value.parse().map(Unexpected::Signed))
                    .or_else(|_| value.parse().map(Unexpected::Float))
                    .unwrap_or(Unexpected::Other("number")),
            ),
        }
    }

    /// Takes the text of a number or a `bool`. It has quotes as a key, or as a large integer.
    fn scalar(&mut self, is_integer: bool, expected: &dyn de::Expected) -> Result<&'de str, Cause> {
        let mut after = self.cursor;
        let value = after.value();
        let text = match between_quotes(value) {
            None => value,
            Some(key) if after.follows_key() && !key.contains(' ') => key,
            Some(digits) if is_integer && is_large_integer(digits.as_bytes()) => digits,
            Some(_) => return Err(self.mismatch(expected)),
        };
        self.cursor = after;
        Ok(text)
    }

    /// Reads what is inside an array or an object, which `read` must use up.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Cause>) -> Result<T, Cause> {
        if self.depth + 1 >= MAX_RECURSION {
            return Err(Cause::custom("recursion limit exceeded"));
        }
        self.cursor.token();
        self.depth += 1;
        let value = read(self);
        self.depth -= 1;
        if self.cursor.is_at_end() {
            self.cursor.token();
            return value;
        }
        value.and(Err(Cause::custom("trailing characters")))
    }

    /// Reads one element, key or value.
    fn member<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Cause> {
        self.cursor.peek();
        let before = self.cursor.rest.len();
        let value = seed.deserialize(&mut *self)?;
        // A list of a type that reads nothing would never end.
        if self.cursor.rest.len() == before { Err(self.mismatch(&"nothing")) } else { Ok(value) }
    }
}

/// The float that is written exactly as `number`, so that nothing is lost by reading it as one.
fn as_float(number: &str) -> Option<f64> {
    let float = number.contains(['.', 'e']).then(|| number.parse().ok())??;
    (serde_json::Number::from_f64(float)?.to_string() == number).then_some(float)
}

macro_rules! scalars {
    ($is_integer:literal: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
            delegate!(self.scalar($is_integer, &visitor)?, $method(visitor))
        }
    )*};
}

macro_rules! aliases {
    ($($method:ident($($unused:ty),*) => $target:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Outcome<'de, V> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> de::Deserializer<'de> for &mut Deserializer<'de> {
    type Error = Cause;

    scalars!(false: deserialize_bool deserialize_f32 deserialize_f64);
    scalars!(true: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128);
    scalars!(true: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);

    aliases! {
        deserialize_char() => deserialize_str
        deserialize_string() => deserialize_str
        deserialize_identifier() => deserialize_str
        deserialize_byte_buf() => deserialize_bytes
        deserialize_unit_struct(&'static str) => deserialize_unit
        deserialize_tuple(usize) => deserialize_seq
        deserialize_tuple_struct(&'static str, usize) => deserialize_seq
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        match self.cursor.peek() {
            Some(b'[') => self.deserialize_seq(visitor),
            Some(b'{') => self.deserialize_map(visitor),
            Some(b'"') if self.integers.contains(&(self.cursor.rest.as_ptr().addr() + 1)) => {
                delegate!(self.scalar(true, &visitor)?, deserialize_any(visitor))
            }
            Some(b'"') => self.deserialize_str(visitor),
            _ => {
                let token = self.cursor.token();
                match as_float(token) {
                    Some(float) => visitor.visit_f64(float),
                    None => delegate!(token, deserialize_any(visitor)),
                }
            }
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        if self.cursor.peek() != Some(b'"') {
            return Err(self.mismatch(&visitor));
        }
        match unquote(self.cursor.token())? {
            Cow::Borrowed(text) => visitor.visit_borrowed_str(text),
            Cow::Owned(text) => visitor.visit_string(text),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        match self.cursor.peek() {
            Some(b'"') => delegate!(self.cursor.token(), deserialize_bytes(visitor)),
            _ => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        if self.cursor.peek() != Some(b'n') {
            return visitor.visit_some(self);
        }
        self.cursor.token();
        visitor.visit_none()
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        match self.cursor.peek() {
            Some(b'n') => self.deserialize_ignored_any(visitor),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        self.cursor.value();
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Outcome<'de, V> {
        if name == RAW_VALUE {
            return delegate!(self.cursor.value(), deserialize_newtype_struct(name, visitor));
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        match self.cursor.peek() {
            Some(b'[') => self.nested(|elements| visitor.visit_seq(elements)),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Outcome<'de, V> {
        match self.cursor.peek() {
            Some(b'{') => self.nested(|members| visitor.visit_map(members)),
            _ => Err(self.mismatch(&visitor)),
        }
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: Names,
        visitor: V,
    ) -> Outcome<'de, V> {
        match self.cursor.peek() {
            Some(b'[') => self.deserialize_seq(visitor),
            _ => self.deserialize_map(visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: Names,
        visitor: V,
    ) -> Outcome<'de, V> {
        match self.cursor.peek() {
            Some(b'{') => self.nested(|variant| visitor.visit_enum(variant)),
            Some(b'"') => visitor.visit_enum(unquote(self.cursor.token())?.into_deserializer()),
            _ => Err(self.mismatch(&visitor)),
        }
    }
}

impl<'de> de::SeqAccess<'de> for Deserializer<'de> {
    type Error = Cause;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Cause> {
        if self.cursor.is_at_end() { Ok(None) } else { self.member(seed).map(Some) }
    }
}

impl<'de> de::MapAccess<'de> for Deserializer<'de> {
    type Error = Cause;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Cause> {
        de::SeqAccess::next_element_seed(self, seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Cause> {
        self.member(seed)
    }
}

impl<'de> de::EnumAccess<'de> for &mut Deserializer<'de> {
    type Error = Cause;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Cause> {
        if self.cursor.is_at_end() {
            return Err(Cause::custom("expected value"));
        }
        Ok((self.member(seed)?, self))
    }
}

impl<'de> de::VariantAccess<'de> for &mut Deserializer<'de> {
    type Error = Cause;

    fn unit_variant(self) -> Result<(), Cause> {
        de::Deserialize::deserialize(self)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Cause> {
        self.member(seed)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Outcome<'de, V> {
        de::Deserializer::deserialize_seq(self, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Names, visitor: V) -> Outcome<'de, V> {
        de::Deserializer::deserialize_struct(self, "", fields, visitor)
    }
}
