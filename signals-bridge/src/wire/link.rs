//! A link's frames, and the names of their fields.

mod usual;

use std::{borrow::Cow, fmt::Display};

use serde::Deserialize;
pub use usual::split_plain_emit;

use super::{Extra, VERSION, cursor::unquote, decode::parse_object, payload, quoted, quoted_list};
use crate::{Fault, Limits};

pub const INIT: &str = "siginit";
pub const PING: &str = r#"{"link":"ping"}"#;
pub const PONG: &str = r#"{"link":"pong"}"#;
pub const BYE: &str = r#"{"link":"bye"}"#;

/// What a frame with the field `link` is.
pub enum Control {
    Ping,
    Pong,
    Reply,
    Cancel,
    Gone,
    Close,
    Bye,
    Unknown(String),
}

/// A string that is borrowed from the frame unless it has escapes.
#[derive(Deserialize)]
#[cfg_attr(test, derive(Debug, PartialEq))]
pub struct Text<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// Every field that any frame may have.
#[derive(Default, Deserialize)]
#[cfg_attr(test, derive(Debug, PartialEq))]
pub struct Fields<'a> {
    #[serde(borrow)]
    pub signal: Option<Text<'a>>,
    #[serde(borrow, default)]
    args: Extra<'a>,
    #[serde(default)]
    link: Extra<'a>,
    #[serde(default)]
    exact: Extra<'a>,
    #[serde(default)]
    request: Extra<'a>,
    #[serde(default)]
    pub instance: Extra<'a>,
    #[serde(default)]
    pub refusal: Extra<'a>,
    #[serde(default)]
    pub call: Extra<'a>,
    #[serde(default)]
    pub calls: Extra<'a>,
    #[serde(default, rename = "callShapes")]
    pub call_shapes: Extra<'a>,
    #[serde(default)]
    pub current: Extra<'a>,
    #[serde(default, rename = "bridgeVersion")]
    pub version: Extra<'a>,
    #[serde(default)]
    pub shapes: Extra<'a>,
    #[serde(default)]
    pub ask: Extra<'a>,
    #[serde(default)]
    pub more: Extra<'a>,
    #[serde(default)]
    pub splice: Extra<'a>,
    #[serde(default)]
    pub splices: Extra<'a>,
}

impl<'a> Fields<'a> {
    /// Reads a frame, once its size and depth are known to be within the limits.
    pub fn parse(frame: &'a str, limits: &Limits) -> Result<Self, Fault> {
        super::check_bounds(frame, limits)?;
        usual::call(frame).or_else(|| usual::reply(frame)).map_or_else(|| parse_object(frame), Ok)
    }

    pub fn control(&self) -> Option<Control> {
        let kind = unquote(self.link.text().filter(|link| link.starts_with('"'))?).ok()?;
        Some(match &*kind {
            "ping" => Control::Ping,
            "pong" => Control::Pong,
            "reply" => Control::Reply,
            "cancel" => Control::Cancel,
            "gone" => Control::Gone,
            "close" => Control::Close,
            "bye" => Control::Bye,
            _ => Control::Unknown(kind.into()),
        })
    }

    /// Makes an offer read as one without shapes.
    pub fn drop_shapes(&mut self) {
        (self.shapes, self.call_shapes) = Default::default();
    }

    /// Tells whether the sender takes splices for the list of a name.
    pub fn takes_splices(&self, limits: &Limits) -> impl Fn(&str) -> bool + use<> {
        let takes_all = self.splices.is_true();
        let names = self.splices.text().and_then(|names| super::names(names, limits).ok());
        move |list| takes_all || names.iter().flatten().any(|name| name == list)
    }

    /// The id in `request`. With any other value the sender would wait for a reply in vain.
    pub fn request_id(&self) -> Result<Option<u64>, Fault> {
        let Some(text) = self.request.text() else { return Ok(None) };
        text.parse().map(Some).map_err(|_| {
            Fault::malformed(format_args!("`request` is not an integer from 0 to 2^64 - 1: {text}"))
        })
    }

    /// The text of a valid JSON array.
    pub fn arguments(&self, limits: &Limits) -> Result<Cow<'a, str>, Fault> {
        let text = payload(self.args.text(), self.exact, limits)?.unwrap_or("[]".into());
        if !text.starts_with('[') {
            let name = self.signal.as_ref().map_or("link", |name| &name.0);
            return Err(Fault::malformed(format_args!("the `args` of `{name}` are not an array")));
        }
        Ok(text)
    }
}

/// The handshake, from each exported name and its shape.
pub fn init<'a>(
    entries: impl Iterator<Item = (&'a str, &'a str)>,
    asks: bool,
    has_shapes: bool,
) -> String {
    let (names, shapes): (Vec<_>, Vec<_>) = entries.unzip();
    let names = quoted_list(names);
    let shapes =
        if has_shapes { format!(r#","shapes":{}"#, quoted_list(shapes)) } else { "".into() };
    let ask = if asks { r#","ask":true"# } else { "" };
    format!(r#"{{"signal":"{INIT}","args":{names},"bridgeVersion":{VERSION}{shapes}{ask}}}"#)
}

/// An emit, up to its arguments. The name is a Rust identifier, so it needs no escape.
#[inline]
pub fn emit_head(name: &str) -> [&str; 3] {
    [r#"{"signal":""#, name, r#"","args":"#]
}

/// A state's last frame again, marked as no change in itself if it has room for that.
pub fn current(frame: &str, limits: &Limits) -> String {
    let marked = format!(r#"{},"current":true}}"#, frame.strip_suffix('}').unwrap_or(frame));
    if marked.len() <= limits.max_frame_bytes { marked } else { frame.into() }
}

/// What [`more`] adds.
pub const MORE: &str = r#","more":true"#;

/// A frame after which its batch goes on.
pub fn more(frame: &str) -> String {
    format!("{}{MORE}}}", frame.strip_suffix('}').unwrap_or(frame))
}

/// A splice up to its arguments, from the head of its list's emits.
pub fn splice_head(emit_head: &str, at: usize, removed: usize) -> String {
    let start = emit_head.strip_suffix(r#""args":"#).unwrap_or(emit_head);
    format!(r#"{start}"splice":[{at},{removed}],"args":"#)
}

/// Adds to a mirror's `siginit` the lists that it takes splices for, if it has any.
pub fn with_splices(frame: String, lists: &[&str]) -> String {
    match frame.strip_suffix('}').filter(|_| !lists.is_empty()) {
        Some(start) => format!(r#"{start},"splices":{}}}"#, quoted_list(lists)),
        None => frame,
    }
}

/// What marks a request as a call.
pub const CALL: &str = r#","call":true"#;

/// What follows a request's arguments. `mark` is [`CALL`] or empty, and `end` ends the frame.
#[inline]
pub fn request_tail<'a>(request: &'a str, mark: &'a str, end: &'a str) -> [&'a str; 4] {
    [r#","request":"#, request, mark, end]
}

pub fn cancel(request: u64) -> String {
    format!(r#"{{"link":"cancel","request":{request}}}"#)
}

/// Adds each call's name and shape to an offer, if there are any.
pub fn with_calls<'a>(
    offer: String,
    calls: impl Iterator<Item = (&'a str, &'a str)>,
    has_shapes: bool,
) -> String {
    let (names, shapes): (Vec<_>, Vec<_>) = calls.unzip();
    let Some(head) = offer.strip_suffix('}').filter(|_| !names.is_empty()) else { return offer };
    let shapes =
        if has_shapes { format!(r#","callShapes":{}"#, quoted_list(shapes)) } else { "".into() };
    format!(r#"{head},"calls":{}{shapes}}}"#, quoted_list(names))
}

/// A reply, up to its values.
#[inline]
pub fn reply_head(request: &str) -> [&str; 3] {
    [r#"{"link":"reply","request":"#, request, r#","args":"#]
}

/// The last frame to a peer that is refused. Every version takes it as a promise of a goodbye.
pub fn refusing_pong(reason: &str) -> String {
    format!(r#"{{"link":"pong","refusal":{}}}"#, quoted(reason))
}

pub fn refusal(request: u64, cause: &(impl Display + ?Sized)) -> String {
    let reason = quoted(&cause.to_string());
    format!(r#"{{"link":"reply","request":{request},"refusal":{reason}}}"#)
}

pub fn gone<'a>(names: impl Iterator<Item = &'a str>) -> String {
    format!(r#"{{"link":"gone","args":{}}}"#, quoted_list(names))
}
