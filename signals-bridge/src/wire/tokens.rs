//! Just enough of a tokenizer to find nulls, large integers and line breaks in JSON text.

use std::ops::Range;

/// `Number.MAX_SAFE_INTEGER`: JavaScript cannot tell larger integers from their neighbours.
const MAX_SAFE_INTEGER: &[u8] = b"9007199254740991";

pub enum Token {
    Null,
    LargeInteger(Range<usize>),
    LineBreak(usize),
}

pub struct Tokens<'a> {
    text: &'a [u8],
    next: usize,
}

impl<'a> Tokens<'a> {
    #[inline]
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, next: 0 }
    }

    fn skip_string(&mut self) {
        while let Some(&byte) = self.text.get(self.next) {
            self.next += if byte == b'\\' { 2 } else { 1 };
            if byte == b'"' {
                break;
            }
        }
    }

    #[inline]
    fn skip_number(&mut self) {
        while let Some(b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-') = self.text.get(self.next) {
            self.next += 1;
        }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        loop {
            let start = self.next;
            let byte = *self.text.get(start)?;
            self.next += 1;
            match byte {
                b'"' => self.skip_string(),
                b'n' => return Some(Token::Null),
                b'\n' | b'\r' => return Some(Token::LineBreak(start)),
                b'-' | b'0'..=b'9' => {
                    self.skip_number();
                    if is_large_integer(&self.text[start..self.next]) {
                        return Some(Token::LargeInteger(start..self.next));
                    }
                }
                _ => {}
            }
        }
    }
}

/// Whether this is an integer, spelled as JSON spells one, that JavaScript may round.
#[inline]
pub fn is_large_integer(number: &[u8]) -> bool {
    let digits = number.strip_prefix(b"-").unwrap_or(number);
    (digits.len(), digits) > (MAX_SAFE_INTEGER.len(), MAX_SAFE_INTEGER)
        && digits[0] != b'0'
        && digits.iter().all(u8::is_ascii_digit)
}
