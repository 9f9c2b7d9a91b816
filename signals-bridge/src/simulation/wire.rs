//! A two-way byte stream that is slow, holds little, splits frames anywhere, pauses and breaks.

use std::{
    collections::VecDeque,
    future::poll_fn,
    io,
    pin::Pin,
    sync::{Arc, Mutex},
    task::{Context, Poll, Waker},
    time::Duration,
};

use fastrand::Rng;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::executor::{Executor, sleep};
use crate::{lock, port::StreamPort, timer::simulated::now};

/// The wire works for at least this long before each pause.
pub const BETWEEN_PAUSES: Duration = Duration::from_secs(15);

/// What each direction of a wire is like.
#[derive(Clone, Copy, Debug)]
pub struct Conditions {
    pub bytes_per_second: usize,
    /// The bytes that may be written and not yet read.
    pub capacity: usize,
    pub longest_pause: Duration,
}

/// How a wire breaks. Bytes that are still on their way are lost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Break {
    /// Nothing arrives and nobody is told, as when a cable is pulled.
    Silence,
    /// Reads and writes fail.
    Reset,
    /// Reads end and writes fail, as when a proxy closes both of its sockets.
    End,
}

/// One direction.
#[derive(Default)]
struct Pipe {
    bytes: VecDeque<u8>,
    /// How many of those bytes can be read.
    arrived: usize,
    capacity: usize,
    is_closed: bool,
    is_reader_gone: bool,
    broken: Option<Break>,
    reader: Option<Waker>,
    writer: Option<Waker>,
    carrier: Option<Waker>,
}

type SharedPipe = Arc<Mutex<Pipe>>;

fn wake(waker: &mut Option<Waker>) {
    if let Some(waker) = waker.take() {
        waker.wake();
    }
}

fn wait<T>(waker: &mut Option<Waker>, cx: &Context<'_>) -> Poll<T> {
    *waker = Some(cx.waker().clone());
    Poll::Pending
}

pub struct Wire([SharedPipe; 2]);

impl Wire {
    /// A wire, and the port at each end.
    pub fn new(
        executor: &Executor,
        conditions: Conditions,
        rng: &mut Rng,
    ) -> (Self, [StreamPort; 2]) {
        let pipes = [(); 2].map(|()| {
            let pipe = Pipe { capacity: conditions.capacity, ..Pipe::default() };
            let pipe = Arc::new(Mutex::new(pipe));
            executor.spawn(carry(pipe.clone(), conditions, rng.fork()));
            pipe
        });
        let port = |end: usize| {
            StreamPort::from_halves(Reader(pipes[end].clone()), Writer(pipes[1 - end].clone()))
        };
        let ports = [port(0), port(1)];
        (Self(pipes), ports)
    }

    pub fn cut(&self, how: Break) {
        for pipe in &self.0 {
            let pipe = &mut *lock(pipe);
            pipe.broken = Some(how);
            wake(&mut pipe.reader);
            wake(&mut pipe.writer);
        }
    }
}

/// Moves the bytes of one direction, in pieces of any size up to a second's worth.
async fn carry(pipe: SharedPipe, conditions: Conditions, mut rng: Rng) {
    let mut next_pause = now() + BETWEEN_PAUSES;
    loop {
        let waiting = poll_fn(|cx| {
            let pipe = &mut *lock(&pipe);
            match pipe.bytes.len() - pipe.arrived {
                0 => wait(&mut pipe.carrier, cx),
                waiting => Poll::Ready(waiting),
            }
        })
        .await;
        if now() >= next_pause {
            sleep(conditions.longest_pause.mul_f64(rng.f64())).await;
            next_pause = now() + BETWEEN_PAUSES;
        }
        let largest = if rng.bool() { 16 } else { conditions.bytes_per_second };
        let length = rng.usize(1..=largest).min(waiting);
        sleep(Duration::from_secs_f64(length as f64 / conditions.bytes_per_second as f64)).await;

        let pipe = &mut *lock(&pipe);
        if pipe.broken.is_some() {
            return;
        }
        pipe.arrived += length;
        wake(&mut pipe.reader);
    }
}

struct Reader(SharedPipe);

impl AsyncRead for Reader {
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let pipe = &mut *lock(&self.0);
        match pipe.broken {
            Some(Break::Reset) => return Poll::Ready(Err(io::ErrorKind::ConnectionReset.into())),
            _ if pipe.arrived > 0 => {}
            Some(Break::End) => return Poll::Ready(Ok(())),
            None if pipe.is_closed && pipe.bytes.is_empty() => return Poll::Ready(Ok(())),
            _ => return wait(&mut pipe.reader, cx),
        }
        let length = pipe.arrived.min(buffer.remaining()).min(pipe.bytes.as_slices().0.len());
        buffer.put_slice(&pipe.bytes.as_slices().0[..length]);
        pipe.bytes.drain(..length);
        pipe.arrived -= length;
        if pipe.broken.is_some() {
            // The news that there is room cannot reach the writer.
            pipe.capacity -= length;
        }
        wake(&mut pipe.writer);
        Poll::Ready(Ok(()))
    }
}

impl Drop for Reader {
    fn drop(&mut self) {
        let pipe = &mut *lock(&self.0);
        pipe.is_reader_gone = true;
        wake(&mut pipe.writer);
    }
}

struct Writer(SharedPipe);

impl AsyncWrite for Writer {
    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let pipe = &mut *lock(&self.0);
        if pipe.broken.map_or(pipe.is_reader_gone, |how| how != Break::Silence) {
            return Poll::Ready(Err(io::ErrorKind::BrokenPipe.into()));
        }
        let length = bytes.len().min(pipe.capacity - pipe.bytes.len());
        if length == 0 {
            return wait(&mut pipe.writer, cx);
        }
        pipe.bytes.extend(&bytes[..length]);
        wake(&mut pipe.carrier);
        Poll::Ready(Ok(length))
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    /// `StreamPort` drops its writer next, which closes the pipe.
    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let pipe = &mut *lock(&self.0);
        pipe.is_closed = true;
        wake(&mut pipe.reader);
    }
}
