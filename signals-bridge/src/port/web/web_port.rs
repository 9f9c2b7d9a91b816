//! The one public type for all of the browser's transports.

use std::{
    fmt,
    task::{Context, Poll},
};

use wasm_bindgen::JsCast;
use web_sys::{
    BroadcastChannel, DedicatedWorkerGlobalScope, MessagePort, SharedWorker, WebSocket, Worker,
    WorkerOptions, WorkerType,
};

use super::{
    events::thrown,
    posting::{Posting, Target},
    socket::Socket,
};
use crate::{
    Error, Limits, Port,
    error::Permanent,
    port::{Frame, Incoming, Progress, Quirks, SendError},
};

/// A port in a page or a worker.
///
/// Make one with a constructor, or with [`From`] out of a `web_sys` object of your own: a
/// [`Worker`], [`MessagePort`], [`SharedWorker`], [`BroadcastChannel`] or [`WebSocket`]. Dropping
/// the port closes that object, but leaves a worker of your own running.
///
/// It keeps what arrives from the moment it is made, up to
/// [`max_queued_bytes`](Limits::max_queued_bytes). Make it before the first `await`: the browser
/// discards a message that finds no listener.
///
/// A page that closes a port on `pagehide` must make a new one on `pageshow`, because the Back
/// button may resume the page without running its start-up code again.
///
/// # Panics
/// The type exists on every target, but making one outside WebAssembly panics.
pub struct WebPort(Box<dyn Port>);

impl WebPort {
    /// Starts the module at `url` as a Web Worker.
    ///
    /// The port fails if the script cannot be loaded or throws before its first message. The
    /// worker is terminated if the port is dropped without a clean close.
    ///
    /// # Errors
    /// If the browser refuses the address.
    pub fn worker(url: &str) -> Result<Self, Error> {
        let worker = Worker::new_with_options(url, &as_module()).map_err(thrown)?;
        Ok(Self::posting(Target::Worker { worker, is_ours: true }))
    }

    /// Inside a Web Worker, the port to whoever started it.
    ///
    /// # Errors
    /// If this is not a dedicated worker.
    pub fn worker_scope() -> Result<Self, Error> {
        match js_sys::global().dyn_into::<DedicatedWorkerGlobalScope>() {
            Ok(scope) => Ok(Self::posting(Target::Scope(scope))),
            Err(_) => Err(Error::Usage("`worker_scope` works only in a dedicated worker".into())),
        }
    }

    /// Connects to the SharedWorker whose module is at `url`, and starts it if no tab has yet.
    /// That worker accepts its tabs from a [`SharedWorkerScope`](crate::port::SharedWorkerScope).
    ///
    /// # Errors
    /// If the browser refuses the address, or has no shared workers.
    pub fn shared_worker(url: &str) -> Result<Self, Error> {
        SharedWorker::new_with_worker_options(url, &as_module()).map(Self::from).map_err(thrown)
    }

    /// Joins every page and worker of this origin that opens the BroadcastChannel `name`. An iframe
    /// under another site has a storage partition of its own, and reaches only those within it.
    ///
    /// # Errors
    /// If the browser refuses.
    pub fn broadcast_channel(name: &str) -> Result<Self, Error> {
        BroadcastChannel::new(name).map(Self::from).map_err(thrown)
    }

    /// Starts to connect to a `ws://` or `wss://` address. Frames wait until the socket is open,
    /// and the port fails if it does not open.
    ///
    /// # Errors
    /// If the browser refuses the address.
    pub fn websocket(url: &str) -> Result<Self, Error> {
        WebSocket::new(url).map(Self::from).map_err(|exception| match thrown(exception) {
            Error::Port(cause) => Error::port(Permanent(cause.to_string())),
            other => other,
        })
    }

    fn posting(target: Target) -> Self {
        Self(Box::new(Posting::new(target)))
    }
}

fn as_module() -> WorkerOptions {
    let options = WorkerOptions::new();
    options.set_type(WorkerType::Module);
    options
}

impl From<Worker> for WebPort {
    fn from(worker: Worker) -> Self {
        Self::posting(Target::Worker { worker, is_ours: false })
    }
}

impl From<MessagePort> for WebPort {
    fn from(port: MessagePort) -> Self {
        Self::posting(Target::Port(port))
    }
}

impl From<SharedWorker> for WebPort {
    fn from(worker: SharedWorker) -> Self {
        Self::posting(Target::SharedWorker { port: worker.port(), worker })
    }
}

impl From<BroadcastChannel> for WebPort {
    fn from(channel: BroadcastChannel) -> Self {
        Self::posting(Target::Broadcast(channel))
    }
}

impl From<WebSocket> for WebPort {
    fn from(socket: WebSocket) -> Self {
        Self(Box::new(Socket::new(socket)))
    }
}

impl Port for WebPort {
    fn quirks(&self) -> Quirks {
        self.0.quirks()
    }
    fn set_limits(&mut self, limits: &Limits) {
        self.0.set_limits(limits);
    }
    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        self.0.poll_receive(cx)
    }
    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_ready(cx)
    }
    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        self.0.send(frame)
    }
    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_flush(cx)
    }
    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.0.poll_close(cx)
    }
    fn poll_abort(&mut self, cx: &mut Context<'_>, cause: &Error) -> Poll<()> {
        self.0.poll_abort(cx, cause)
    }
    fn progress(&self) -> Progress {
        self.0.progress()
    }
}

impl fmt::Debug for WebPort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("WebPort").finish_non_exhaustive()
    }
}
