//! This process's standard streams, on threads of their own.
//!
//! tokio's `stdin` and `stdout` block in its pool, where a read that never returns, or a write to
//! a stalled parent, would keep the runtime from shutting down.

use std::{
    io::{self, Read, Write},
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
    thread,
};

use bytes::Bytes;
use futures_core::Stream;
use tokio::{io::AsyncWrite, sync::mpsc};
use tokio_util::io::StreamReader;

use super::{
    blocking::{Direction, retry},
    glued,
    lines::BUFFER_BYTES,
    meter::Meter,
    stream::StreamPort,
};
use crate::{Error, port::Quirks};

/// A blocking write shows no progress until it returns, so none is longer than this.
const WRITE_BYTES: usize = 32 * 1024;

/// A port over this process's standard input and output, for a worker. Call it once, and log to
/// standard error: the parent reports and skips any other line on standard output.
///
/// # Errors
/// If its two threads cannot be started.
pub fn stdio() -> Result<StreamPort, Error> {
    let meter = Arc::<Meter>::default();
    let (input, output) = (Input::start()?, Output::start(meter.clone())?);
    let mut port = StreamPort::with_meter(StreamReader::new(input), output, meter);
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
                let chunk = match retry(Direction::Input, || io::stdin().read(&mut buffer)) {
                    Ok(0) => return,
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
    fn start(meter: Arc<Meter>) -> io::Result<Self> {
        let (mut output, breaks_line) = (unbuffered_stdout()?, glued::parent_allows_blank_lines());
        let (chunks, mut to_write) = mpsc::unbounded_channel::<Vec<u8>>();
        let (written, results) = mpsc::unbounded_channel();
        thread::Builder::new().name("signals-stdout".into()).spawn(move || {
            while let Some(chunk) = to_write.blocking_recv() {
                let _ = written.send(write_lines(&mut output, &chunk, breaks_line, &meter));
            }
        })?;
        Ok(Self { chunks, results, is_writing: false })
    }
}

/// A way past `Stdout`'s buffer, where the text of a `print!` waits for its line break.
#[cfg(unix)]
fn unbuffered_stdout() -> io::Result<std::fs::File> {
    std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().map(Into::into)
}

#[cfg(not(unix))]
fn unbuffered_stdout() -> io::Result<io::Stdout> {
    Ok(io::stdout())
}

fn write_lines(
    output: &mut impl Write,
    mut lines: &[u8],
    breaks_line: bool,
    meter: &Meter,
) -> io::Result<()> {
    // Whole lines under the lock, so that a `println!` cannot land inside a frame.
    let mut stdout = io::stdout().lock();
    if breaks_line {
        // This ends whatever line the program has begun, flushed or not.
        retry(Direction::Output, || stdout.flush())?;
        retry(Direction::Output, || output.write(b"\n"))?;
    }
    while !lines.is_empty() {
        let piece = &lines[..lines.len().min(WRITE_BYTES)];
        let length = retry(Direction::Output, || output.write(piece))?;
        if length == 0 {
            return Err(io::ErrorKind::WriteZero.into());
        }
        meter.add_sent(length);
        lines = &lines[length..];
    }
    retry(Direction::Output, || output.flush())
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
