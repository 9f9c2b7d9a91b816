//! Cuts a client's long WebSocket frames into fragments before tungstenite reads them.
//!
//! tungstenite reserves a frame's whole length on seeing its header, and keeps that buffer for as
//! long as the connection lives. A message in fragments is gathered apart, and freed. RFC 6455,
//! section 5.4, lets an intermediary do this where no extension is in use.

use std::{
    io::{self, Cursor},
    pin::Pin,
    task::{Context, Poll, ready},
};

use tokio::io::{AsyncBufRead, AsyncRead, BufReader, ReadBuf};
use tokio_tungstenite::tungstenite::protocol::frame::{
    FrameHeader,
    coding::{Data, OpCode},
};

use super::port::FRAGMENT_BYTES;

const MAX_HEADER_BYTES: usize = 14;

// A fragment can reuse its frame's mask only if it starts at a multiple of the mask's length.
const _: () = assert!(FRAGMENT_BYTES.is_multiple_of(4));

pub struct Splitter<R> {
    reader: BufReader<R>,
    /// A longer frame passes whole, so that it is refused at its header.
    max_frame_bytes: u64,
    /// The start of a header that has yet to arrive whole.
    header_in: Vec<u8>,
    /// What is left to give of the current fragment's header, and then of its payload.
    header_out: Vec<u8>,
    payload_left: u64,
    /// The header and length of the part of the frame that is in no fragment yet.
    rest: Option<(FrameHeader, u64)>,
}

impl<R: AsyncRead + Unpin> Splitter<R> {
    pub fn new(reader: R, max_frame_bytes: usize) -> Self {
        Self {
            reader: BufReader::with_capacity(FRAGMENT_BYTES, reader),
            max_frame_bytes: max_frame_bytes as u64,
            header_in: Vec::new(),
            header_out: Vec::new(),
            payload_left: 0,
            rest: None,
        }
    }

    pub fn get_mut(&mut self) -> &mut R {
        self.reader.get_mut()
    }

    fn start_fragment(&mut self, mut header: FrameHeader, mut length: u64) -> io::Result<()> {
        let most = FRAGMENT_BYTES as u64;
        if matches!(header.opcode, OpCode::Data(_))
            && most < length
            && length <= self.max_frame_bytes
        {
            let opcode = OpCode::Data(Data::Continue);
            self.rest = Some((FrameHeader { opcode, ..header.clone() }, length - most));
            (header.is_final, length) = (false, most);
        }
        self.payload_left = length;
        header.format(length, &mut self.header_out).map_err(io::Error::other)
    }

    /// Takes the buffered bytes of a header, and returns how many they were.
    fn read_header(&mut self) -> usize {
        let (known, buffered) = (self.header_in.len(), self.reader.buffer());
        let taken = buffered.len().min(MAX_HEADER_BYTES - known);
        self.header_in.extend_from_slice(&buffered[..taken]);
        let mut cursor = Cursor::new(&self.header_in);
        match FrameHeader::parse(&mut cursor) {
            Ok(None) => taken,
            Ok(Some(frame)) => {
                let length = cursor.position() as usize;
                self.rest = Some(frame);
                self.header_in.clear();
                length - known
            }
            // All the rest passes unchanged, and tungstenite reports the fault.
            Err(_) => {
                self.header_out.append(&mut self.header_in);
                self.payload_left = u64::MAX;
                taken
            }
        }
    }
}

impl<R: AsyncRead + Unpin> AsyncRead for Splitter<R> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        output: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let (this, room) = (&mut *self, output.remaining());
        while output.remaining() > 0 {
            if !this.header_out.is_empty() {
                let length = this.header_out.len().min(output.remaining());
                output.put_slice(this.header_out.drain(..length).as_slice());
            } else if let Some((header, length)) = this.rest.take_if(|_| this.payload_left == 0) {
                this.start_fragment(header, length)?;
            } else if this.reader.buffer().is_empty() {
                if output.remaining() < room
                    || ready!(Pin::new(&mut this.reader).poll_fill_buf(cx))?.is_empty()
                {
                    break;
                }
            } else if this.payload_left == 0 {
                let length = this.read_header();
                Pin::new(&mut this.reader).consume(length);
            } else {
                let length = this.reader.buffer().len().min(output.remaining());
                let length = this.payload_left.min(length as u64) as usize;
                output.put_slice(&this.reader.buffer()[..length]);
                this.payload_left -= length as u64;
                Pin::new(&mut this.reader).consume(length);
            }
        }
        Poll::Ready(Ok(()))
    }
}
