//! Quick readers for the most frequent frames, as we and `JSON.stringify` spell them.
//!
//! Each gives `None` for any other spelling, and serde then reads the frame.

use serde::de::IgnoredAny;

use super::{Fields, Text};
use crate::wire::Extra;

/// The name and `args` of a plain emit. Neither is checked: the name is right if a mirror has it,
/// and a [`Call`](crate::wire::Call) reads the rest.
#[inline]
pub fn split_plain_emit(frame: &str) -> Option<(&str, &str)> {
    split_signal(frame.strip_suffix('}')?).filter(|(_, arguments)| arguments.ends_with(']'))
}

/// Reads `{"signal":"add","args":[1],"request":7,"call":true}`.
pub fn call(frame: &str) -> Option<Fields<'_>> {
    let (name, rest) = split_signal(frame.strip_suffix(r#","call":true}"#)?)?;
    let (rest, id) = rest.split_at(rest.len() - count_digits(rest.bytes().rev()));
    Some(Fields {
        signal: Some(Text(is_word(name).then_some(name)?.into())),
        args: array(rest.strip_suffix(r#","request":"#)?)?,
        request: number(id)?,
        call: Extra(Some("true")),
        ..Fields::default()
    })
}

/// Reads `{"link":"reply","request":7,"args":[1]}`.
pub fn reply(frame: &str) -> Option<Fields<'_>> {
    let rest = frame.strip_prefix(r#"{"link":"reply","request":"#)?.strip_suffix('}')?;
    let (id, rest) = rest.split_at(count_digits(rest.bytes()));
    Some(Fields {
        link: Extra(Some(r#""reply""#)),
        request: number(id)?,
        args: array(rest.strip_prefix(r#","args":"#)?)?,
        ..Fields::default()
    })
}

/// The value of `signal`, and all that follows the key `args`.
#[inline]
fn split_signal(frame: &str) -> Option<(&str, &str)> {
    let rest = frame.strip_prefix(r#"{"signal":""#)?;
    let (name, rest) = rest.split_at_checked(rest.bytes().position(|byte| byte == b'"')?)?;
    Some((name, rest.strip_prefix(r#"","args":"#)?))
}

/// Whether a name is like most, which JSON spells with no escape.
fn is_word(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn count_digits(bytes: impl Iterator<Item = u8>) -> usize {
    bytes.take_while(u8::is_ascii_digit).count()
}

/// JSON allows no leading zero.
fn number(digits: &str) -> Option<Extra<'_>> {
    digits.starts_with(|first| first != '0').then_some(Extra(Some(digits)))
}

/// It must be one valid array and nothing else, as further fields could follow it.
fn array(text: &str) -> Option<Extra<'_>> {
    let is_bracketed = text.starts_with('[') && text.ends_with(']');
    (is_bracketed && serde_json::from_str::<IgnoredAny>(text).is_ok()).then_some(Extra(Some(text)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::wire::link::{CALL, emit_head, reply_head, request_tail};

    #[test]
    fn a_frame_is_read_as_serde_reads_it_or_not_at_all() {
        let frames = [
            format!(
                r#"{}[{{"a":"é"}},1]{}"#,
                emit_head("add").concat(),
                request_tail("17", CALL, "}").concat()
            ),
            format!("{}[true]}}", reply_head("17").concat()),
        ];
        let pieces = ["", " ", "0", "\"", "\\", "\n", "é", "]", "}", r#","more":[]"#, r#"],"x":["#];
        for frame in frames {
            assert!(call(&frame).or(reply(&frame)).is_some(), "{frame}");
            let cuts = Vec::from_iter((0..=frame.len()).filter(|at| frame.is_char_boundary(*at)));
            for (index, start) in cuts.iter().enumerate() {
                for end in cuts[index..].iter().take(4) {
                    for piece in pieces {
                        let text = [&frame[..*start], piece, &frame[*end..]].concat();
                        if let Some(fields) = call(&text).or(reply(&text)) {
                            assert_eq!(Some(fields), serde_json::from_str(&text).ok(), "{text}");
                        }
                    }
                }
            }
        }
    }
}
