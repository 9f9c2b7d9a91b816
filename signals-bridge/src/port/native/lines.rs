//! Cuts a byte stream into lines, never holding more than one frame's worth.

use bytes::{Buf, BytesMut};
use tokio_util::codec::Decoder;

use super::glued;
use crate::{Error, Fault, Limits, port::Incoming, wire::Nesting};

/// The size of a pipe on Linux.
pub const BUFFER_BYTES: usize = 64 * 1024;
/// A buffer that has held more than this is given back once it has emptied.
pub const KEPT_BYTES: usize = 4 * BUFFER_BYTES;

const BOM: &[u8] = b"\xEF\xBB\xBF";

#[derive(Debug, Default)]
pub struct Lines {
    pub limits: Limits,
    /// A web page can make a browser post lines of its choice to any TCP port.
    pub refuses_http: bool,
    /// A child may print text without a line break just before a frame.
    pub splits_glued: bool,
    /// How much of the buffer is known to have no line break.
    searched: usize,
    /// Follows an unfinished line. The protocols check the finished ones.
    nesting: Nesting,
    is_skipping: bool,
    is_past_first: bool,
    /// Whether the buffer has grown past the size that is kept.
    is_oversized: bool,
}

impl Lines {
    /// The first line of `unread`, if it is whole and `decode` would give it unchanged.
    #[inline]
    pub fn clean_line<'a>(&self, unread: &'a [u8]) -> Option<&'a str> {
        if self.searched > 0 || self.is_skipping || !self.is_past_first {
            return None;
        }
        match &unread[..memchr::memchr(b'\n', unread)?] {
            line @ [b'{', .., b'}'] if line.len() <= self.limits.max_frame_bytes => {
                str::from_utf8(line).ok()
            }
            _ => None,
        }
    }

    #[inline]
    fn next_item(&mut self, buffer: &mut BytesMut) -> Result<Option<Incoming>, Error> {
        // A line may have a BOM and a carriage return beside its frame.
        let longest = self.limits.max_frame_bytes.saturating_add(BOM.len() + 1);
        loop {
            let found =
                memchr::memchr(b'\n', &buffer[self.searched..]).map(|at| self.searched + at);
            let length = found.unwrap_or(buffer.len());
            if length > longest && !self.is_skipping {
                return Ok(Some(self.skip(self.too_large())));
            }
            if found.is_none() {
                let limit = self.limits.max_depth;
                if self.is_skipping {
                    buffer.clear();
                } else if self.nesting.exceeds(&buffer[self.searched..], limit) {
                    return Ok(Some(self.skip(Incoming::Fault(Fault::TooDeep { limit }))));
                }
                self.searched = buffer.len();
                return Ok(None);
            }
            let line = &buffer[..length];
            let may_split = self.splits_glued && !self.is_skipping;
            let frame_start = if may_split { glued::frame_start(line) } else { None };
            let item = self.read(&line[..frame_start.unwrap_or(length)])?;
            buffer.advance(frame_start.unwrap_or(length + 1));
            (self.searched, self.nesting) = Default::default();
            if item.is_some() {
                return Ok(item);
            }
        }
    }

    #[inline]
    fn read(&mut self, mut line: &[u8]) -> Result<Option<Incoming>, Error> {
        if std::mem::take(&mut self.is_skipping) {
            return Ok(None);
        }
        if !std::mem::replace(&mut self.is_past_first, true) {
            line = line.strip_prefix(BOM).unwrap_or(line);
        }
        let line = line.trim_ascii();
        if self.refuses_http && is_http_request(line) {
            return Err(Error::Refused("it sent an HTTP request".into()));
        }
        Ok(match str::from_utf8(line) {
            _ if line.len() > self.limits.max_frame_bytes => Some(self.too_large()),
            Ok("") => None,
            Ok(text) => Some(Incoming::Frame(text.into())),
            Err(error) => Some(Incoming::Fault(Fault::malformed(error))),
        })
    }

    fn skip(&mut self, reason: Incoming) -> Incoming {
        (self.is_skipping, self.is_past_first) = (true, true);
        reason
    }

    fn too_large(&self) -> Incoming {
        Incoming::Fault(Fault::TooLarge { limit: self.limits.max_frame_bytes })
    }
}

/// The request line may have been skipped as too long, but a browser's `Host` comes next.
fn is_http_request(line: &[u8]) -> bool {
    line.ends_with(b" HTTP/1.1")
        || line.get(..5).is_some_and(|start| start.eq_ignore_ascii_case(b"host:"))
}

impl Decoder for Lines {
    type Item = Incoming;
    type Error = Error;

    #[inline]
    fn decode(&mut self, buffer: &mut BytesMut) -> Result<Option<Incoming>, Error> {
        self.is_oversized |= buffer.len() > KEPT_BYTES;
        let item = self.next_item(buffer);
        if self.is_oversized && buffer.len() <= BUFFER_BYTES {
            let mut smaller = BytesMut::with_capacity(BUFFER_BYTES);
            smaller.extend_from_slice(buffer);
            (*buffer, self.is_oversized) = (smaller, false);
        }
        item
    }

    fn decode_eof(&mut self, buffer: &mut BytesMut) -> Result<Option<Incoming>, Error> {
        if let Some(item) = self.decode(buffer)? {
            return Ok(Some(item));
        }
        self.searched = 0;
        self.read(&buffer.split())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_buffer_is_given_back_after_a_large_frame() {
        let (mut lines, mut buffer) = (Lines::default(), BytesMut::new());
        buffer.extend_from_slice(format!("{}\nnext", "x".repeat(1 << 20)).as_bytes());
        assert!(matches!(lines.decode(&mut buffer), Ok(Some(Incoming::Frame(_)))));
        assert_eq!(&buffer[..], b"next");
        assert!(!buffer.try_reclaim(KEPT_BYTES));
    }

    #[test]
    fn a_refused_line_is_not_held() {
        for byte in [b'x', b'['] {
            let (mut lines, mut buffer, mut faults) = (Lines::default(), BytesMut::new(), 0);
            lines.limits.max_frame_bytes = 1000;
            for _ in 0..1000 {
                buffer.extend_from_slice(&[byte; 50]);
                while let Some(item) = lines.decode(&mut buffer).unwrap() {
                    faults += usize::from(matches!(item, Incoming::Fault(_)));
                }
                assert!(buffer.len() <= 1000 && (faults == 0 || buffer.is_empty()));
            }
            assert_eq!(faults, 1);
        }
    }
}
