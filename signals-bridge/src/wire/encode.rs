use std::cell::Cell;

use serde::Serialize;

use super::{
    lossless::check_lossless,
    nesting::is_deeper_than,
    tokens::{Token, Tokens},
};
use crate::Limits;

/// A buffer that grew past this is not kept for the next frame.
const MAX_SPARE_BYTES: usize = 64 * 1024;

/// JSON allows these in a string, but some readers of lines, such as Node's, end a line at them.
const SEPARATORS: [char; 2] = ['\u{2028}', '\u{2029}'];
const SEPARATOR_FIRST_BYTE: u8 = 0xE2;

thread_local! {
    static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Writes one frame: a head that ends in a key, that key's value (the payload), and a tail.
///
/// The head and the tail come in pieces, which saves joining them first.
pub struct Encoder {
    bytes: Vec<u8>,
    payload_start: usize,
    has_large_integer: bool,
}

impl Encoder {
    #[inline(always)]
    pub fn new(head: &[&str]) -> Self {
        let mut bytes = SPARE.try_with(Cell::take).unwrap_or_default();
        bytes.clear();
        head.iter().for_each(|piece| bytes.extend_from_slice(piece.as_bytes()));
        Self { payload_start: bytes.len(), bytes, has_large_integer: false }
    }

    #[inline]
    pub fn punctuation(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    #[inline]
    pub fn value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), serde_json::Error> {
        let start = self.bytes.len();
        serde_json::to_writer(&mut self.bytes, value)?;
        // serde_json writes a NaN or a `Some(None)` as `null`, so only a value with a null can hide one.
        if self.inspect_from(start) { check_lossless(value) } else { Ok(()) }
    }

    /// Writes what `value` has written before.
    pub fn json(&mut self, json: &str) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(json.as_bytes());
        self.inspect_from(start);
    }

    /// Notes large integers, takes out whatever may end a line, and says if there is a null.
    #[inline]
    fn inspect_from(&mut self, start: usize) -> bool {
        let written = &mut self.bytes[start..];
        if is_short_number(written) {
            return false;
        }
        let mut has_null = false;
        let mut line_breaks = Vec::new();
        for token in Tokens::new(written) {
            match token {
                Token::Null => has_null = true,
                Token::LargeInteger(_) => self.has_large_integer = true,
                Token::LineBreak(index) => line_breaks.push(index),
            }
        }
        for index in line_breaks {
            written[index] = b' ';
        }
        if written.contains(&SEPARATOR_FIRST_BYTE) {
            self.escape_separators_from(start);
        }
        has_null
    }

    #[cold]
    fn escape_separators_from(&mut self, start: usize) {
        let written = String::from_utf8_lossy(&self.bytes[start..]);
        if written.contains(SEPARATORS) {
            let escaped = escape_separators(&written);
            self.bytes.truncate(start);
            self.bytes.extend_from_slice(escaped.as_bytes());
        }
    }

    pub fn payload(&self) -> &[u8] {
        &self.bytes[self.payload_start..]
    }

    /// Ends the frame with `tail`, which holds any further fields and the closing brace.
    #[inline]
    pub fn finish(&mut self, tail: &[&str], limits: &Limits) -> Result<&[u8], String> {
        if self.has_large_integer {
            self.quote_large_integers();
        }
        tail.iter().for_each(|piece| self.bytes.extend_from_slice(piece.as_bytes()));
        if self.bytes.len() > limits.max_frame_bytes {
            let (size, limit) = (self.bytes.len(), limits.max_frame_bytes);
            return Err(format!("its frame has {size} bytes, and `max_frame_bytes` is {limit}"));
        }
        if is_deeper_than(&self.bytes, limits.max_depth) {
            return Err(format!("it nests deeper than `max_depth`, which is {}", limits.max_depth));
        }
        Ok(&self.bytes)
    }

    /// Gives JavaScript the digits as strings, and peers that can hold them the field `exact`.
    #[cold]
    fn quote_large_integers(&mut self) {
        let exact = self.bytes.split_off(self.payload_start);
        let mut copied = 0;
        for token in Tokens::new(&exact) {
            if let Token::LargeInteger(digits) = token {
                self.bytes.extend_from_slice(&exact[copied..digits.start]);
                copied = digits.end;
                self.bytes.push(b'"');
                self.bytes.extend_from_slice(&exact[digits]);
                self.bytes.push(b'"');
            }
        }
        self.bytes.extend_from_slice(&exact[copied..]);
        self.bytes.extend_from_slice(br#","exact":"#);
        self.bytes.extend_from_slice(quoted(&String::from_utf8_lossy(&exact)).as_bytes());
    }
}

impl Drop for Encoder {
    #[inline]
    fn drop(&mut self) {
        if self.bytes.capacity() <= MAX_SPARE_BYTES {
            let _ = SPARE.try_with(|spare| spare.set(std::mem::take(&mut self.bytes)));
        }
    }
}

/// A value that starts with a digit is one number, and JavaScript holds any 15 digits.
#[inline]
fn is_short_number(value: &[u8]) -> bool {
    value.len() <= 15 && value.first().is_some_and(u8::is_ascii_digit)
}

/// Copies `text` into `kept`, and gives back the room that a much longer text has left there.
#[inline]
pub fn overwrite(kept: &mut String, text: &str) {
    if kept.capacity() / 4 > text.len().max(256) {
        *kept = String::new();
    }
    text.clone_into(kept);
}

/// `text` as a JSON string.
pub fn quoted(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    if json.contains(SEPARATORS) { escape_separators(&json) } else { json }
}

/// `texts` as a JSON array of strings.
pub fn quoted_list(texts: impl IntoIterator<Item: AsRef<str>>) -> String {
    let texts: Vec<_> = texts.into_iter().map(|text| quoted(text.as_ref())).collect();
    format!("[{}]", texts.join(","))
}

/// In valid JSON a separator is always inside a string, and never part of an escape.
fn escape_separators(json: &str) -> String {
    json.replace(SEPARATORS[0], r"\u2028").replace(SEPARATORS[1], r"\u2029")
}
