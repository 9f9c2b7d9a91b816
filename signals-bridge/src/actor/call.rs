//! One emit's arguments, on their way out and on their way in.

use serde::{Serialize, de::DeserializeOwned};

use super::frames;
use crate::{
    Fault, Limits,
    json::{self, Encoder},
};

/// Writes a frame's `args`, and remembers the first that cannot travel.
pub struct Arguments {
    encoder: Encoder,
    count: usize,
    failure: Option<String>,
}

impl Arguments {
    pub(super) fn new(head: &str) -> Self {
        let mut encoder = Encoder::new(head);
        encoder.punctuation(b'[');
        Self { encoder, count: 0, failure: None }
    }

    /// Writes the next argument.
    pub(super) fn push<T: Serialize + ?Sized>(&mut self, value: &T) {
        if self.count > 0 {
            self.encoder.punctuation(b',');
        }
        self.count += 1;
        if let Err(error) = self.encoder.value(value) {
            self.failure.get_or_insert(format!("argument {}: {error}", self.count));
        }
    }

    pub(super) fn finish(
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
    /// What is left of a valid JSON array, from the `[` or `,` before the next item.
    rest: &'a str,
    position: usize,
    pub(super) replies: Option<Arguments>,
}

impl<'a> Call<'a> {
    pub(super) fn new(name: &'a str, arguments: &'a str, request: Option<u64>) -> Self {
        let replies = request.map(|id| Arguments::new(&frames::reply_head(id)));
        Self { name, rest: arguments, position: 0, replies }
    }

    /// The signal's name.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The text from the next item on, if there is one.
    pub(super) fn peek(&self) -> Option<&'a str> {
        let item = self.rest.trim_ascii_start().strip_prefix(['[', ','])?.trim_ascii_start();
        (!item.starts_with(']')).then_some(item)
    }

    /// Reads the next argument.
    pub(super) fn argument<T: DeserializeOwned>(&mut self) -> Result<T, Fault> {
        self.position += 1;
        let text = self.peek().unwrap_or_default();
        let mut values = serde_json::Deserializer::from_str(text).into_iter();
        let cause = match values.next() {
            Some(Ok(value)) => {
                self.rest = &text[values.byte_offset()..];
                return Ok(value);
            }
            Some(Err(error)) => json::cause(&error),
            None => "it is missing".into(),
        };
        Err(Fault::wrong_argument(self.name, self.position, cause))
    }

    /// Checks that no argument is left.
    pub fn finish(&self) -> Result<(), Fault> {
        if self.peek().is_none() {
            return Ok(());
        }
        let cause = format!("the signal takes only {}", self.position);
        Err(Fault::wrong_argument(self.name, self.position + 1, cause))
    }
}
