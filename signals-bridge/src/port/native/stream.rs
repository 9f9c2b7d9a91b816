use std::{
    fmt, io,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
};

use bytes::{Buf, BytesMut};
use futures_core::Stream;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_util::{codec::FramedRead, io::poll_write_buf};

use super::{
    lines::{BUFFER_BYTES, KEPT_BYTES, Lines},
    meter::{Meter, Metered},
};
use crate::{
    Error, Limits, Port,
    port::{Frame, Incoming, Progress, Quirks, SendError},
};

/// A port over any byte stream, such as a Unix socket or TLS, with one frame on each line.
///
/// CRLF, a leading BOM and blank lines read as clean input. A line over the size limit is reported
/// as soon as it passes the limit, and skipped.
pub struct StreamPort {
    reader: FramedRead<Metered<Pin<Box<dyn AsyncRead + Send>>>, Lines>,
    /// How much of the reader's buffer was lent out, and is yet to be dropped from it.
    lent: usize,
    /// `None` once closed, as only dropping a pipe closes it.
    writer: Option<Pin<Box<dyn AsyncWrite + Send>>>,
    unwritten: BytesMut,
    /// Whether `unwritten` has grown past the size that is kept.
    is_oversized: bool,
    meter: Arc<Meter>,
    pub(super) quirks: Quirks,
}

impl StreamPort {
    /// A port over a two-way stream.
    pub fn new(stream: impl AsyncRead + AsyncWrite + Send + 'static) -> Self {
        let (reader, writer) = tokio::io::split(stream);
        Self::from_halves(reader, writer)
    }

    /// A port over one stream for each direction.
    pub fn from_halves(
        reader: impl AsyncRead + Send + 'static,
        writer: impl AsyncWrite + Send + 'static,
    ) -> Self {
        let meter = Arc::default();
        Self::with_meter(reader, Metered::new(Box::pin(writer), &meter), meter)
    }

    /// A port whose `writer` counts its own bytes in `meter`.
    pub(super) fn with_meter(
        reader: impl AsyncRead + Send + 'static,
        writer: impl AsyncWrite + Send + 'static,
        meter: Arc<Meter>,
    ) -> Self {
        let reader: Pin<Box<dyn AsyncRead + Send>> = Box::pin(reader);
        let reader = Metered::new(reader, &meter);
        Self {
            reader: FramedRead::with_capacity(reader, Lines::default(), BUFFER_BYTES),
            lent: 0,
            writer: Some(Box::pin(writer)),
            unwritten: BytesMut::new(),
            is_oversized: false,
            meter,
            quirks: Quirks { half_close: true, ..Quirks::default() },
        }
    }

    pub(super) fn refusing_http(mut self) -> Self {
        self.reader.decoder_mut().refuses_http = true;
        self
    }

    pub(super) fn splitting_glued(mut self) -> Self {
        self.reader.decoder_mut().splits_glued = true;
        self
    }

    fn poll_write_all(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.is_oversized |= self.unwritten.len() > KEPT_BYTES;
        while !self.unwritten.is_empty() {
            let writer = self.writer.as_mut().ok_or(Error::Closed)?;
            if ready!(poll_write_buf(writer.as_mut(), cx, &mut self.unwritten))? == 0 {
                return Poll::Ready(Err(io::Error::from(io::ErrorKind::WriteZero).into()));
            }
        }
        if std::mem::take(&mut self.is_oversized) {
            self.unwritten = BytesMut::new();
        }
        Poll::Ready(Ok(()))
    }
}

impl Port for StreamPort {
    fn quirks(&self) -> Quirks {
        self.quirks
    }

    fn set_limits(&mut self, limits: &Limits) {
        self.reader.decoder_mut().limits = *limits;
    }

    #[inline]
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.reader.read_buffer_mut().advance(std::mem::take(&mut self.lent));
        Pin::new(&mut self.reader).poll_next(cx).map(|item| item.unwrap_or(Ok(Incoming::End)))
    }

    #[inline]
    fn __lend_frame(&mut self) -> Option<&str> {
        let frame = self.reader.decoder().clean_line(&self.reader.read_buffer()[self.lent..])?;
        self.lent += frame.len() + 1;
        Some(frame)
    }

    #[inline]
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        if self.unwritten.len() < BUFFER_BYTES {
            Poll::Ready(Ok(()))
        } else {
            self.poll_write_all(cx)
        }
    }

    #[inline]
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.unwritten.reserve(frame.text.len() + 1);
        self.unwritten.extend_from_slice(frame.text.as_bytes());
        self.unwritten.extend_from_slice(b"\n");
        Ok(())
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        ready!(self.poll_write_all(cx))?;
        self.writer.as_mut().ok_or(Error::Closed)?.as_mut().poll_flush(cx).map_err(Error::from)
    }

    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        if let Some(writer) = &mut self.writer {
            ready!(writer.as_mut().poll_shutdown(cx))?;
            self.writer = None;
        }
        Poll::Ready(Ok(()))
    }

    fn progress(&self) -> Progress {
        self.meter.progress()
    }
}

impl fmt::Debug for StreamPort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("StreamPort").finish_non_exhaustive()
    }
}
