//! One emit's arguments, on their way out and on their way in.

use std::ops::{Bound, Range};

use serde::{Serialize, de::DeserializeOwned};

use super::{Encoder, decoder::Decoder, link};
use crate::{Fault, Limits};

/// The JSON of a list's item, or why it has none.
pub(crate) type Item = Result<Box<str>, Box<str>>;

/// Writes a frame's `args`, and remembers the first that cannot travel.
pub struct Arguments {
    encoder: Encoder,
    count: usize,
    failure: Option<String>,
}

impl Arguments {
    #[inline(always)]
    pub(crate) fn new(head: &[&str]) -> Self {
        let mut encoder = Encoder::new(head);
        encoder.punctuation(b'[');
        Self { encoder, count: 0, failure: None }
    }

    /// Starts the reply to the request or call with this id.
    pub(crate) fn of_reply(id: u64) -> Self {
        Self::new(&link::reply_head(itoa::Buffer::new().format(id)))
    }

    /// Writes the next argument.
    #[inline]
    pub(crate) fn push<T: Serialize + ?Sized>(&mut self, value: &T) {
        if self.count > 0 {
            self.encoder.punctuation(b',');
        }
        self.count += 1;
        if let Err(error) = self.encoder.value(value) {
            self.failure.get_or_insert(format!("argument {}: {error}", self.count));
        }
    }

    /// Writes the only argument, a list, from the JSON of its items.
    pub(crate) fn push_items<'a>(&mut self, items: impl Iterator<Item = &'a Item>) {
        self.encoder.punctuation(b'[');
        for (index, item) in items.enumerate() {
            if index > 0 {
                self.encoder.punctuation(b',');
            }
            match item {
                Ok(json) => self.encoder.json(json),
                Err(cause) => return self.failure = Some(cause.to_string()),
            }
        }
        self.encoder.punctuation(b']');
    }

    /// The JSON of an item, which `write` gives as a list of one.
    pub(crate) fn item(write: impl FnOnce(&mut Self)) -> Item {
        let mut arguments = Self::new(&[]);
        write(&mut arguments);
        match (&arguments.failure, arguments.encoder.payload()) {
            (None, [b'[', b'[', json @ .., b']']) => Ok(String::from_utf8_lossy(json).into()),
            (cause, _) => Err(cause.as_deref().unwrap_or("it is not written as a list").into()),
        }
    }

    #[inline]
    pub(crate) fn finish(
        &mut self,
        name: &str,
        tail: &[&str],
        limits: &Limits,
    ) -> Result<&[u8], Fault> {
        self.encoder.punctuation(b']');
        let frame = self.failure.take().map_or_else(|| self.encoder.finish(tail, limits), Err);
        frame.map_err(|cause| Fault::unsendable(name, cause))
    }
}

/// Reads a frame's `args` one by one, and gathers the replies to it.
pub struct Call<'a> {
    name: &'a str,
    /// What is left of the array, from the `[` or `,` before the next item. It is checked as it
    /// is read, so it is known to be valid only after `finish`.
    rest: &'a str,
    position: usize,
    decoder: Decoder,
    pub(crate) replies: Option<Arguments>,
    pub(crate) has_listeners: bool,
    /// The items of a list that the argument replaces, unless that is all.
    pub(crate) splice: Option<Range<usize>>,
}

impl<'a> Call<'a> {
    #[inline]
    pub(crate) fn new(name: &'a str, arguments: &'a str, request: Option<u64>) -> Self {
        let replies = request.map(Arguments::of_reply);
        let decoder = Decoder::new(arguments);
        Self {
            name,
            rest: arguments,
            position: 0,
            decoder,
            replies,
            has_listeners: false,
            splice: None,
        }
    }

    /// The signal's name.
    #[inline]
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The items of a list that the argument replaces. They are known to be there.
    pub fn replaced(&self) -> (Bound<usize>, Bound<usize>) {
        match &self.splice {
            Some(range) => (Bound::Included(range.start), Bound::Excluded(range.end)),
            None => (Bound::Unbounded, Bound::Unbounded),
        }
    }

    /// The fault of a frame whose name is not one of that kind.
    pub fn unknown(&self) -> Fault {
        Fault::UnknownSignal { name: crate::fault::printable(self.name) }
    }

    /// Tells whether a request is about to reach any listener.
    pub fn set_has_listeners(&mut self, has_listeners: bool) {
        self.has_listeners = has_listeners;
    }

    /// The text from the next item on, if there is one.
    #[inline]
    pub(crate) fn peek(&self) -> Option<&'a str> {
        match self.position {
            0 => skip(self.rest, b'[').filter(|item| skip(item, b']').is_none()),
            _ => skip(self.rest, b','),
        }
    }

    /// Reads the next argument.
    #[inline]
    pub(crate) fn argument<T: DeserializeOwned>(&mut self) -> Result<T, Fault> {
        let text = self.peek().unwrap_or_default();
        self.position += 1;
        match self.decoder.read(text) {
            Ok((value, rest)) => {
                self.rest = rest;
                Ok(value)
            }
            Err(cause) => Err(Fault::wrong_argument(self.name, self.position, cause)),
        }
    }

    /// Checks that no argument is left.
    #[inline]
    pub fn finish(&self) -> Result<(), Fault> {
        let end = if self.position == 0 { skip(self.rest, b'[') } else { Some(self.rest) };
        if end.and_then(|end| skip(end, b']')).is_some_and(str::is_empty) {
            return Ok(());
        }
        let cause = format!("the signal takes only {}", self.position);
        Err(Fault::wrong_argument(self.name, self.position + 1, cause))
    }
}

/// The text after any white space and then `punctuation`.
#[inline]
fn skip(text: &str, punctuation: u8) -> Option<&str> {
    let at = text.bytes().position(|byte| !matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))?;
    if text.as_bytes()[at] == punctuation { text.get(at + 1..) } else { None }
}
