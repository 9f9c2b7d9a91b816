//! The bounded queue between emits, on any thread, and the task that writes to the port.

mod changes;
mod outage;

use std::{
    collections::VecDeque,
    mem,
    sync::{
        Arc, Mutex, MutexGuard, OnceLock,
        atomic::{AtomicBool, Ordering},
    },
    task::Waker,
};

pub use changes::Scope;
use event_listener::Event;
use outage::Excess;

use super::change::{Latest, Splice};
use crate::{Error, Fault, Limits, lock, port::FrameKind};

/// `room` waits while this much is queued: enough to keep a pipe busy, and little to hold.
const ROOM_BYTES: usize = 64 * 1024;

/// What an entry of the queue is.
#[derive(Debug)]
pub enum Tag {
    /// A link's frame that needs no note when it leaves.
    Link,
    /// A value of the exported state with this index.
    State(usize),
    Latest(Box<Latest>),
    Splice(Box<Splice>),
    /// An entry after which its batch goes on.
    More(Box<Tag>),
    Presence,
    Subscribe(Box<[String]>),
    Unsubscribe(Box<[String]>),
    Event(Arc<str>),
    /// No frame: the export with this index was dropped.
    OwnerGone(usize),
    /// No frame: the instances' snapshots before it have left.
    SnapshotsSent,
    /// No frame: something to tell the application, from the task that can.
    Fault(Box<Fault>),
}

impl Tag {
    #[inline]
    pub fn kind(&self) -> Option<FrameKind<'_>> {
        Some(match self {
            Self::Link | Self::State(_) | Self::Latest(_) | Self::Splice(_) => FrameKind::Actor,
            Self::More(tag) => return tag.kind(),
            Self::Presence => FrameKind::Presence,
            Self::Subscribe(names) => FrameKind::Subscribe(names),
            Self::Unsubscribe(names) => FrameKind::Unsubscribe(names),
            Self::Event(name) => FrameKind::Event(name),
            Self::OwnerGone(_) | Self::SnapshotsSent | Self::Fault(_) => return None,
        })
    }

    /// Whether losing the entry would lose the application's data.
    #[inline]
    pub fn is_emit(&self) -> bool {
        matches!(self.kind(), Some(FrameKind::Actor | FrameKind::Event(_)))
    }

    /// What the entry costs beside its text.
    #[inline]
    pub fn overhead(&self) -> usize {
        let boxed = match self.unmarked() {
            Self::Fault(_) => 256,
            Self::Latest(latest) => latest.frame.len(),
            Self::Splice(splice) => splice.cost,
            _ => 0,
        };
        size_of::<(Self, usize)>() + boxed
    }

    #[inline]
    pub fn unmarked(&self) -> &Self {
        if let Self::More(tag) = self { tag } else { self }
    }

    /// The entry itself, and whether its batch goes on.
    pub fn split_more(self) -> (Self, bool) {
        if let Self::More(tag) = self { (*tag, true) } else { (self, false) }
    }
}

/// Entries taken from the queue together. Its buffers go back and forth, so emits do not allocate.
#[derive(Debug, Default)]
pub struct Batch {
    text: String,
    /// Each entry, with the length of its text.
    entries: VecDeque<(Tag, usize)>,
    offset: usize,
    cost: usize,
    /// Whether entries stayed in the queue, as the set or batch that made them has not ended.
    pub has_left_some: bool,
}

impl Batch {
    #[inline]
    pub fn front(&self) -> Option<&Tag> {
        self.entries.front().map(|(tag, _)| tag)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<(Tag, &str)> {
        let (tag, length) = self.entries.pop_front()?;
        self.offset += length;
        Some((tag, &self.text[self.offset - length..self.offset]))
    }
}

#[derive(Debug)]
pub struct Outbox {
    queue: Mutex<Queue>,
    /// Whether the queue is open and short, for producers to read without the lock.
    has_room: AtomicBool,
    changed: Event,
    /// Why we have refused the peer.
    refusal: OnceLock<String>,
    limit: usize,
}

#[derive(Debug, Default)]
struct Queue {
    bytes: Vec<u8>,
    entries: VecDeque<(Tag, usize)>,
    /// The cost of these entries, and of the batch that is being written.
    cost: usize,
    /// Counts all entries ever queued.
    entries_queued: u64,
    /// So many of the first of those have left, or were replaced by a `latest` value that has.
    entries_sent: u64,
    /// The same once the batch that is being written has left.
    entries_taken: u64,
    open_scopes: Vec<changes::OpenScope>,
    is_closed: bool,
    /// An overflow or a refusal, which ends the session.
    failure: Option<Error>,
    /// Whether another connection follows when one ends.
    outlives_connections: bool,
    /// Set when such a queue is over its limit, to the count of frames that it has turned away.
    overrun: Option<u64>,
    outcome: Option<Result<(), Error>>,
    writer: Option<Waker>,
}

impl Outbox {
    pub fn new(limits: &Limits) -> Self {
        Self {
            queue: Mutex::default(),
            has_room: AtomicBool::new(true),
            changed: Event::new(),
            refusal: OnceLock::new(),
            limit: limits.max_queued_bytes,
        }
    }

    /// Queues an entry, unless the queue is closed. One too many closes it with an error.
    #[inline]
    pub fn push(&self, tag: Tag, text: &[u8]) {
        let queue = lock(&self.queue);
        if !queue.is_closed {
            self.push_locked(queue, tag, text);
        }
    }

    #[inline(always)]
    fn push_locked(&self, mut queue: MutexGuard<'_, Queue>, tag: Tag, text: &[u8]) {
        queue.cost += text.len() + tag.overhead();
        if queue.cost > self.limit {
            match queue.overrun_by(&tag, text, self.limit) {
                Excess::Kept => {}
                Excess::Dropped => return,
                Excess::Fatal => {
                    queue.failure = Some(self.overflow());
                    drop(queue);
                    return self.close();
                }
            }
        }
        queue.bytes.extend_from_slice(text);
        queue.entries.push_back((tag, text.len()));
        queue.entries_queued += 1;
        if !self.is_short(&queue) {
            self.has_room.store(false, Ordering::Relaxed);
        }
        let writer = queue.writer.take();
        drop(queue);
        if let Some(writer) = writer {
            writer.wake();
        }
    }

    fn overflow(&self) -> Error {
        Error::overflow("the outgoing queue (`max_queued_bytes`)", self.limit)
    }

    #[inline]
    fn is_short(&self, queue: &Queue) -> bool {
        queue.cost <= ROOM_BYTES.min(self.limit / 4)
    }

    /// Swaps the written `batch` for all that was queued since.
    pub fn refill(&self, batch: &mut Batch) {
        let mut spare = mem::take(&mut batch.text).into_bytes();
        spare.clear();
        spare.shrink_to(4 * ROOM_BYTES);
        batch.entries.shrink_to(ROOM_BYTES / 8);

        let mut queue = lock(&self.queue);
        let sent = batch.cost;
        queue.cost -= sent;
        queue.entries_sent = queue.entries_taken;
        batch.cost = queue.cost;
        batch.offset = 0;
        mem::swap(&mut batch.entries, &mut queue.entries);
        let bytes = mem::replace(&mut queue.bytes, spare);
        let bytes = queue.put_back_unfinished(batch, bytes, self.limit / 4);
        if !batch.entries.is_empty() {
            queue.entries_taken = queue.entries_queued - queue.entries.len() as u64;
        }
        self.has_room.store(!queue.is_closed && self.is_short(&queue), Ordering::Relaxed);
        drop(queue);

        batch.text = String::from_utf8(bytes).expect("serde_json writes UTF-8");
        if sent > 0 {
            self.changed.notify(usize::MAX);
        }
    }

    /// Has `writer` woken by the next push or close, and says whether the queue is closed.
    pub fn watch(&self, writer: &Waker) -> Result<bool, Error> {
        let mut queue = lock(&self.queue);
        queue.writer = Some(writer.clone());
        if queue.overrun.is_some() && !self.is_refused() {
            return Err(self.overflow());
        }
        queue.failure.clone().map_or(Ok(queue.is_closed), Err)
    }

    /// Undoes `watch`. The session calls it as a turn starts, since that turn sees what is pushed.
    pub fn unwatch(&self) {
        let _writer = lock(&self.queue).writer.take();
    }

    /// Gives the session a turn, though nothing was queued.
    pub fn wake(&self) {
        let writer = lock(&self.queue).writer.take();
        if let Some(writer) = writer {
            writer.wake();
        }
    }

    /// Ends the session at once. It writes the reason in place of what is queued.
    pub fn refuse(&self, reason: &str) {
        let reason = self.refusal.get_or_init(|| reason.into());
        lock(&self.queue).failure.get_or_insert(Error::Refused(reason.clone()));
        self.close();
        self.wake();
    }

    #[inline]
    pub fn refusal(&self) -> Option<&str> {
        self.refusal.get().map(String::as_str)
    }

    #[inline]
    pub fn is_refused(&self) -> bool {
        self.refusal().is_some()
    }

    /// Takes no more entries but the rest of a batch that has begun. Those it has are still written.
    pub fn close(&self) {
        let mut queue = lock(&self.queue);
        if mem::replace(&mut queue.is_closed, true) {
            return;
        }
        self.has_room.store(false, Ordering::Relaxed);
        let writer = queue.writer.take();
        drop(queue);
        self.changed.notify(usize::MAX);
        if let Some(writer) = writer {
            writer.wake();
        }
    }

    /// Records how the session ended, unless that is known already, and frees the queue.
    pub fn finish(&self, outcome: Result<(), Error>) {
        self.close();
        let mut queue = lock(&self.queue);
        queue.outcome.get_or_insert(outcome);
        queue.release_scopes();
        queue.bytes = Vec::new();
        queue.entries = VecDeque::new();
        drop(queue);
        self.changed.notify(usize::MAX);
    }

    pub fn check_open(&self) -> Result<(), Error> {
        let queue = lock(&self.queue);
        match (&queue.outcome, &queue.failure) {
            (Some(Err(error)), _) | (_, Some(error)) => Err(error.clone()),
            _ if queue.is_closed => Err(Error::Closed),
            _ => Ok(()),
        }
    }

    #[inline]
    pub fn has_room(&self) -> bool {
        self.has_room.load(Ordering::Relaxed)
    }

    pub async fn room(&self) -> Result<(), Error> {
        while !self.has_room() {
            let changed = self.changed.listen();
            self.check_open()?;
            if !self.has_room() {
                changed.await;
            }
        }
        Ok(())
    }

    /// Waits until the port has taken every entry that is queued now.
    pub async fn sent(&self) -> Result<(), Error> {
        let goal = {
            let queue = lock(&self.queue);
            queue.entries_queued
        };
        loop {
            let changed = self.changed.listen();
            self.check_open()?;
            if lock(&self.queue).entries_sent >= goal {
                return Ok(());
            }
            changed.await;
        }
    }

    pub async fn outcome(&self) -> Result<(), Error> {
        loop {
            let changed = self.changed.listen();
            if let Some(outcome) = lock(&self.queue).outcome.clone() {
                return outcome;
            }
            changed.await;
        }
    }
}
