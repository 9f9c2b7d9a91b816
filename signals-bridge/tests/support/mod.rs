//! What the test binaries share.

#![allow(dead_code, reason = "each binary uses a part")]

pub mod broadcast;

use std::{
    future::poll_fn,
    io,
    pin::{Pin, pin},
    sync::{Arc, Mutex},
    task::{Context, Poll},
    time::Duration,
};

use signals_bridge::{Fault, Limits, port::StreamPort};
use tokio::io::{
    AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWriteExt, BufReader, DuplexStream, Lines,
    ReadBuf, ReadHalf, WriteHalf,
};

/// A timeout that a test means to reach.
pub const SHORT: Duration = Duration::from_millis(100);

/// Runs a test on one thread, and fails it if it hangs.
pub fn run<T>(test: impl Future<Output = T>) -> T {
    run_boxed(Box::pin(test))
}

/// With the future in a box, tokio's executor is not compiled again for each test.
fn run_boxed<T>(test: Pin<Box<dyn Future<Output = T> + '_>>) -> T {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
    let test = async { tokio::time::timeout(Duration::from_secs(60), test).await };
    tokio::task::LocalSet::new().block_on(&runtime, test).expect("the test hangs")
}

/// Waits for a condition that other tasks bring about.
pub async fn until(mut holds: impl FnMut() -> bool) {
    while !holds() {
        tokio::time::sleep(Duration::from_millis(2)).await;
    }
}

/// Whether the future is still pending after one poll.
pub async fn is_pending(future: impl Future) -> bool {
    let mut future = pin!(future);
    poll_fn(|cx| future.as_mut().poll(cx).is_pending().into()).await
}

/// The default limits, changed.
pub fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

/// The texts of the faults that a handler was told of.
#[derive(Clone, Default)]
pub struct Faults(Arc<Mutex<Vec<String>>>);

impl Faults {
    pub fn handler(&self) -> impl Fn(&Fault) + Send + Sync + use<> {
        let faults = self.clone();
        move |fault| faults.0.lock().unwrap().push(fault.to_string())
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    pub async fn next(&self) -> String {
        until(|| !self.0.lock().unwrap().is_empty()).await;
        self.0.lock().unwrap().remove(0)
    }
}

/// The far end of a byte stream, where a test reads and writes frames by hand.
pub struct Wire {
    lines: Lines<BufReader<ReadHalf<DuplexStream>>>,
    writer: WriteHalf<DuplexStream>,
}

/// A port, and its far end. Each direction holds 64 KiB, as a pipe does.
pub fn wire() -> (StreamPort, Wire) {
    let (near, far) = tokio::io::duplex(64 * 1024);
    (StreamPort::new(near), Wire::new(far))
}

/// As [`wire`], but the port reads the far end's drop as a reset, and not as an end.
pub fn wire_that_resets() -> (StreamPort, Wire) {
    struct Reset;
    impl AsyncRead for Reset {
        fn poll_read(
            self: Pin<&mut Self>,
            _: &mut Context,
            _: &mut ReadBuf,
        ) -> Poll<io::Result<()>> {
            Poll::Ready(Err(io::ErrorKind::ConnectionReset.into()))
        }
    }
    let (near, far) = tokio::io::duplex(64 * 1024);
    let (reader, writer) = tokio::io::split(near);
    (StreamPort::new(tokio::io::join(reader.chain(Reset), writer)), Wire::new(far))
}

impl Wire {
    fn new(stream: DuplexStream) -> Self {
        let (reader, writer) = tokio::io::split(stream);
        Self { lines: BufReader::new(reader).lines(), writer }
    }

    pub async fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.writer.write_all(bytes.as_ref()).await.unwrap();
    }

    pub async fn send(&mut self, frame: &str) {
        self.write(format!("{frame}\n")).await;
    }

    pub async fn next(&mut self) -> String {
        self.lines.next_line().await.unwrap().expect("the port has ended")
    }

    /// Ends our sending side.
    pub async fn end(&mut self) {
        self.writer.shutdown().await.unwrap();
    }

    /// Every frame until the port's end, after which our side ends too.
    pub async fn rest(mut self) -> Vec<String> {
        let mut frames = Vec::new();
        while let Some(frame) = self.lines.next_line().await.unwrap() {
            frames.push(frame);
        }
        frames
    }
}

/// The program of one of this package's examples, which `cargo test` builds beside the tests.
pub fn example(name: &str) -> std::path::PathBuf {
    let test = std::env::current_exe().unwrap();
    let file = format!("examples/{name}{}", std::env::consts::EXE_SUFFIX);
    let path = test.ancestors().nth(2).unwrap().join(file);
    assert!(path.exists(), "first run `cargo build -p signals-bridge --example {name}`");
    path
}
