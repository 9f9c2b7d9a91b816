//! This process's standard streams, on threads of their own.
//!
//! tokio's `stdin` and `stdout` block in its pool, where a read that never returns, or a write to
//! a stalled parent, would keep the runtime from shutting down.

use std::{
    io::{self, Read, Write},
    pin::Pin,
    task::{Context, Poll, ready},
    thread,
};

use bytes::Bytes;
use futures_core::Stream;
use tokio::{io::AsyncWrite, sync::mpsc};
use tokio_util::io::StreamReader;

use super::{StreamPort, lines::BUFFER_BYTES};
use crate::{Error, port::Quirks};

/// A port over this process's standard input and output, for a worker. Call it once, and log to
/// standard error: the parent reports and skips any other line on standard output.
///
/// # Errors
/// If its two threads cannot be started.
pub fn stdio() -> Result<StreamPort, Error> {
    let mut port = StreamPort::from_halves(StreamReader::new(Input::start()?), Output::start()?);
    port.quirks = Quirks { optional_input: true, ..Quirks::default() };
    Ok(port)
}

struct Input(mpsc::Receiver<io::Result<Bytes>>);

impl Input {
    fn start() -> io::Result<Self> {
        let (sender, chunks) = mpsc::channel(1);
        thread::Builder::new().name("signals-stdin".into()).spawn(move || {
            let mut buffer = vec![0; BUFFER_BYTES];
            loop {
                let chunk = match io::stdin().read(&mut buffer) {
                    Ok(0) => return,
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    read => read.map(|length| Bytes::copy_from_slice(&buffer[..length])),
                };
                if sender.blocking_send(chunk).is_err() {
                    return;
                }
            }
        })?;
        Ok(Self(chunks))
    }
}

impl Stream for Input {
    type Item = io::Result<Bytes>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_recv(cx)
    }
}

struct Output {
    chunks: mpsc::UnboundedSender<Vec<u8>>,
    results: mpsc::UnboundedReceiver<io::Result<()>>,
    /// At most one chunk is with the thread.
    is_writing: bool,
}

impl Output {
    fn start() -> io::Result<Self> {
        let (chunks, mut to_write) = mpsc::unbounded_channel::<Vec<u8>>();
        let (written, results) = mpsc::unbounded_channel();
        thread::Builder::new().name("signals-stdout".into()).spawn(move || {
            while let Some(chunk) = to_write.blocking_recv() {
                // Whole lines under the lock, so that a `println!` cannot land inside a frame.
                let mut stdout = io::stdout().lock();
                let _ = written.send(stdout.write_all(&chunk).and_then(|()| stdout.flush()));
            }
        })?;
        Ok(Self { chunks, results, is_writing: false })
    }
}

impl AsyncWrite for Output {
    fn poll_write(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        ready!(self.as_mut().poll_flush(cx))?;
        self.chunks.send(bytes.to_vec()).map_err(|_| io::ErrorKind::BrokenPipe)?;
        self.is_writing = true;
        Poll::Ready(Ok(bytes.len()))
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.is_writing {
            let result = ready!(self.results.poll_recv(cx));
            self.is_writing = false;
            result.ok_or(io::ErrorKind::BrokenPipe)??;
        }
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.poll_flush(cx)
    }
}
