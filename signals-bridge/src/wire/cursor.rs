//! Steps through text that serde_json has already found to be valid JSON.

use std::borrow::Cow;

/// How deep serde_json reads. It bounds our own recursion too, whatever the limits say.
pub const MAX_RECURSION: usize = 128;

/// A place in valid JSON. Commas and colons say nothing more there, so it skips them.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub rest: &'a str,
}

impl<'a> Cursor<'a> {
    /// The first byte of the next token.
    pub fn peek(&mut self) -> Option<u8> {
        let is_gap = |byte: &u8| matches!(byte, b',' | b':') || byte.is_ascii_whitespace();
        self.rest = &self.rest[self.rest.bytes().take_while(is_gap).count()..];
        self.rest.bytes().next()
    }

    /// Whether the array or object has no more members.
    pub fn is_at_end(&mut self) -> bool {
        matches!(self.peek(), None | Some(b']' | b'}'))
    }

    /// Whether the token that was just taken is an object's key.
    pub fn follows_key(&self) -> bool {
        self.rest.trim_ascii_start().starts_with(':')
    }

    /// Takes a bracket, a string with its quotes, a number or a word.
    pub fn token(&mut self) -> &'a str {
        let is_inside = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let length = match self.peek() {
            Some(b'"') => string_length(self.rest.as_bytes()),
            Some(b'[' | b']' | b'{' | b'}') => 1,
            _ => self.rest.bytes().take_while(is_inside).count(),
        };
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest;
        token
    }

    /// Takes a whole value.
    pub fn value(&mut self) -> &'a str {
        self.peek();
        let (start, mut depth) = (self.rest, 0);
        loop {
            match self.token() {
                "[" | "{" => depth += 1,
                "]" | "}" => depth -= 1,
                "" => depth = 0,
                _ => {}
            }
            if depth <= 0 {
                return &start[..start.len() - self.rest.len()];
            }
        }
    }
}

/// The length, with its quotes, of the string that `text` starts with. The text may be invalid.
pub fn string_length(text: &[u8]) -> usize {
    let mut length = 1;
    while length < text.len() {
        match text[length] {
            b'"' => return length + 1,
            b'\\' => length += 2,
            _ => length += 1,
        }
    }
    text.len()
}

/// What stands between a string's quotes, with its escapes as they are.
pub fn between_quotes(token: &str) -> Option<&str> {
    token.strip_prefix('"')?.strip_suffix('"')
}

/// The text of a string. It fails on half a surrogate pair, and on any other token.
pub fn unquote(token: &str) -> serde_json::Result<Cow<'_, str>> {
    match between_quotes(token) {
        Some(text) if !text.contains('\\') => Ok(text.into()),
        _ => serde_json::from_str(token).map(Cow::Owned),
    }
}
