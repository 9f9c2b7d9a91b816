//! The header that numbers a message. It is part of the wire format.

use std::{
    fmt,
    hash::{BuildHasher, RandomState},
    time::{SystemTime, UNIX_EPOCH},
};

use async_nats::{HeaderMap, HeaderName};

use crate::Fault;

const HEADER: HeaderName = HeaderName::from_static("Signals-Stamp");

/// What a frame leaves of the server's `max_payload` for the header, which takes up to 103 bytes.
pub const HEADER_ALLOWANCE: usize = 128;

/// Names one port. It begins with the time, so the later of two owners has the greater id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SenderId(u128);

impl SenderId {
    pub fn new() -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let random = RandomState::new().hash_one(std::process::id());
        Self(now.as_nanos() << 64 | u128::from(random))
    }
}

impl From<SenderId> for u128 {
    fn from(id: SenderId) -> Self {
        id.0
    }
}

impl fmt::Display for SenderId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:032x}", self.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Stamp {
    pub sender: SenderId,
    /// The message's place among all of the sender's, which orders them across subjects.
    pub serial: u64,
    /// How many frames the sender has published on this subject, which shows a gap.
    pub count: u64,
}

impl Stamp {
    pub fn to_headers(self) -> HeaderMap {
        let Self { sender, serial, count } = self;
        let mut headers = HeaderMap::new();
        headers.insert(HEADER, format!("{sender} {serial} {count}"));
        headers
    }

    /// `None` for a message from a peer that does not number its frames.
    pub fn read(headers: Option<&HeaderMap>) -> Result<Option<Self>, Fault> {
        let Some(value) = headers.and_then(|headers| headers.get(HEADER)) else { return Ok(None) };
        let malformed = || Fault::malformed(format_args!("the header `{HEADER}` is `{value}`"));
        Self::parse(value.as_str()).map(Some).ok_or_else(malformed)
    }

    fn parse(text: &str) -> Option<Self> {
        let mut fields = text.split(' ');
        Some(Self {
            sender: SenderId(u128::from_str_radix(fields.next()?, 16).ok()?),
            serial: fields.next()?.parse().ok()?,
            count: fields.next()?.parse().ok()?,
        })
    }
}
