//! The port over core NATS.
//!
//! The port itself numbers and publishes frames. A task, the reader, moves what arrives from the
//! client's subscriptions into a bounded inbox: in each sender's order, and with its gaps marked.
//! Another, the checker, reports the subjects that the server refuses.

mod checker;
mod checklist;
mod client;
mod handles;
mod inbox;
mod merge;
mod publisher;
mod reader;
mod round_trip;
mod senders;
mod stamp;
mod subjects;
mod tracker;

use std::{
    fmt,
    sync::{Arc, Mutex},
    task::{Context, Poll, ready},
};

use async_nats::Client;
use tokio::{runtime::Handle, sync::mpsc, task::JoinHandle};

use self::{
    checker::Checker,
    handles::Handles,
    inbox::Inbox,
    publisher::Publisher,
    reader::Reader,
    subjects::{Role, Subjects},
};
use super::{Frame, FrameKind, Incoming, Port, Progress, Quirks, SendError};
use crate::{Error, Fault, Limits, lock};

#[cfg(doctest)]
#[doc = include_str!("../../pages/nats.md")]
struct Manual;

/// A port through a NATS server: one owner with any number of mirrors, or one channel of any
/// number of buses.
///
/// Credentials, TLS and reconnecting are the business of the [`Client`], which may serve many
/// ports. Make the port inside a tokio runtime; any executor may then run it.
///
/// A name is any text of up to 512 bytes, and never acts as a wildcard or as another name.
///
/// # Delivery
///
/// Each sender's frames arrive in order and at most once. Frames are lost while a connection is
/// down, and when a receiver falls more than [`Limits::max_queued_bytes`] behind. The receiver is
/// then told with a [`Fault::Gap`], and a mirror's states catch up. A frame that is too large for
/// the server is reported to its sender and skipped. A subject that the server refuses to an owner
/// or a channel is reported as a [`Fault::Port`].
///
/// # A server that goes silent
///
/// By default the client takes three minutes to leave such a server, and mirrors end long before.
/// Have it ping more often:
///
/// ```no_run
/// # async fn connect() -> Result<(), Box<dyn std::error::Error>> {
/// let every = std::time::Duration::from_secs(4);
/// let client = async_nats::ConnectOptions::new().ping_interval(every).connect("127.0.0.1").await?;
/// let port = signals_bridge::port::NatsPort::mirror(&client, "shop").await?;
/// # Ok(())
/// # }
/// ```
pub struct NatsPort {
    subjects: Subjects,
    publisher: Publisher,
    inbox: Arc<Mutex<Inbox>>,
    tasks: [JoinHandle<()>; 2],
}

impl NatsPort {
    /// The port of the link that exports structs under `name`.
    ///
    /// A name has one owner. Making this port takes the name over: an earlier owner's link ends
    /// with an error, and its mirrors follow the new one.
    ///
    /// # Errors
    /// If the name is too long, the client is closed, or there is no tokio runtime.
    pub async fn owner(client: &Client, name: &str) -> Result<Self, Error> {
        Self::open(client, Role::Owner, name).await
    }

    /// The port of a link that mirrors the structs exported under `name`.
    ///
    /// # Errors
    /// If the name is too long, the client is closed, or there is no tokio runtime.
    pub async fn mirror(client: &Client, name: &str) -> Result<Self, Error> {
        Self::open(client, Role::Mirror, name).await
    }

    /// The port that joins a channel to all others under `name`. An event is published once, and
    /// the server copies it to those who listen for it.
    ///
    /// # Errors
    /// If the name is too long, the client is closed, or there is no tokio runtime.
    pub async fn channel(client: &Client, name: &str) -> Result<Self, Error> {
        Self::open(client, Role::Channel, name).await
    }

    async fn open(client: &Client, role: Role, name: &str) -> Result<Self, Error> {
        let runtime = Handle::try_current()
            .map_err(|_| Error::Usage("a NATS port must be made inside a tokio runtime".into()))?;
        let handles = Handles::new(client, Subjects::new(role, name).map_err(Error::Usage)?);
        let (changes, changed) = mpsc::unbounded_channel();
        let reader = Reader::new(handles.clone(), changed).await?;
        let checker = Checker::new(handles.clone());
        Ok(Self {
            publisher: Publisher::new(handles.clone(), changes),
            subjects: handles.subjects,
            inbox: handles.inbox,
            tasks: [runtime.spawn(reader.run()), runtime.spawn(checker.run())],
        })
    }

    fn misuse(&self) -> SendError {
        let advice = match self.subjects.role {
            Role::Channel => "a link needs `NatsPort::owner` or `NatsPort::mirror`",
            Role::Owner | Role::Mirror => "a channel needs `NatsPort::channel`",
        };
        let error = Error::Usage(advice.into());
        lock(&self.inbox).fail(error.clone());
        error.into()
    }
}

impl Port for NatsPort {
    fn quirks(&self) -> Quirks {
        Quirks { broadcast: true, ..Quirks::default() }
    }

    fn set_limits(&mut self, limits: &Limits) {
        lock(&self.inbox).limits = *limits;
        self.publisher.limits = *limits;
    }

    fn poll_receive(&mut self, cx: &mut Context<'_>) -> Poll<Result<Incoming, Error>> {
        let mut inbox = lock(&self.inbox);
        let (next, marks_due) = (inbox.poll_next(cx), inbox.take_marks_due());
        drop(inbox);
        if let Some(marks) = marks_due {
            self.publisher.mark(marks);
        }
        // The protocols flush their own frames, but know nothing of marks.
        if marks_due.is_some() || next.is_pending() {
            let _ = self.publisher.poll_flush(cx);
        }
        next
    }

    fn poll_ready(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        if self.publisher.is_full() { self.poll_flush(cx) } else { Poll::Ready(Ok(())) }
    }

    fn send(&mut self, frame: Frame<'_>) -> Result<(), SendError> {
        let is_link_frame = matches!(frame.kind, FrameKind::Actor);
        if is_link_frame == (self.subjects.role == Role::Channel) {
            return Err(self.misuse());
        }
        match frame.kind {
            FrameKind::Event(name) => {
                let subject = self.subjects.event(name);
                let subject = subject.map_err(|cause| Fault::unsendable(name, cause))?;
                return Ok(self.publisher.publish(subject, frame.text)?);
            }
            FrameKind::Subscribe(names) => {
                names.iter().for_each(|name| self.publisher.listen(name))
            }
            FrameKind::Unsubscribe(names) => {
                names.iter().for_each(|name| self.publisher.stop_listening(name));
            }
            // A channel that leaves has no later heartbeat to show that its last events were lost.
            FrameKind::Presence => self.publisher.mark_fresh(),
            _ => {}
        }
        Ok(self.publisher.publish(self.subjects.outgoing(), frame.text)?)
    }

    fn poll_flush(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        ready!(self.publisher.poll_flush(cx));
        Poll::Ready(lock(&self.inbox).check_alive())
    }

    fn poll_close(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.publisher.close();
        self.poll_flush(cx)
    }

    /// The client's count of bytes received takes in the server's pings and other ports' messages,
    /// and so says nothing of our peers.
    fn progress(&self) -> Progress {
        Progress { sent: self.publisher.sent(), ..Progress::default() }
    }
}

impl Drop for NatsPort {
    fn drop(&mut self) {
        self.tasks.iter().for_each(JoinHandle::abort);
    }
}

impl fmt::Debug for NatsPort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = self.subjects.outgoing();
        formatter.debug_struct("NatsPort").field("subject", &&*subject).finish_non_exhaustive()
    }
}
