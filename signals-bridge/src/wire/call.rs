//! One emit's arguments, on their way out and on their way in.

use serde::{Serialize, de::DeserializeOwned};

use super::{Encoder, decoder::Decoder, link};
use crate::{Fault, Limits};

/// Writes a frame's `args`, and remembers the first that cannot travel.
pub struct Arguments {
    encoder: Encoder,
    count: usize,
    failure: Option<String>,
}

impl Arguments {
    #[inline(always)]
    pub(crate) fn new(head: &str) -> Self {
        let mut encoder = Encoder::new(head);
        encoder.punctuation(b'[');
        Self { encoder, count: 0, failure: None }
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

    #[inline]
    pub(crate) fn finish(
        &mut self,
        name: &str,
        tail: &str,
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
}

impl<'a> Call<'a> {
    #[inline]
    pub(crate) fn new(name: &'a str, arguments: &'a str, request: Option<u64>) -> Self {
        let replies = request.map(|id| Arguments::new(&link::reply_head(id)));
        let decoder = Decoder::new(arguments);
        Self { name, rest: arguments, position: 0, decoder, replies, has_listeners: false }
    }

    /// The signal's name.
    #[inline]
    pub fn name(&self) -> &'a str {
        self.name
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
