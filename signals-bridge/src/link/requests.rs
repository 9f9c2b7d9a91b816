//! The table of requests and calls that await the peer's replies.

use std::{
    collections::{BTreeMap, BTreeSet},
    mem,
    sync::Mutex,
};

use futures_channel::oneshot;

use crate::{Error, Limits, lock, timer::Stopwatch};

/// The text of the replies' array, or why there is none.
pub(super) type Answer = Result<String, Error>;

/// Where an answer goes, and since when it is awaited.
pub(super) struct Pending {
    pub sender: oneshot::Sender<Answer>,
    pub since: Stopwatch,
}

pub(super) struct Requests(Mutex<Table>);

#[derive(Default)]
struct Table {
    exported: BTreeSet<&'static str>,
    pending: BTreeMap<u64, Pending>,
    last_id: u64,
    is_over: bool,
}

impl Requests {
    /// Ids start after `last_id`.
    pub fn new(last_id: u64) -> Self {
        Self(Mutex::new(Table { last_id, ..Table::default() }))
    }

    /// Lets the signals of these names be asked.
    pub fn allow(&self, names: impl Iterator<Item = &'static str>) {
        lock(&self.0).exported.extend(names);
    }

    /// The id for a request whose answer is awaited elsewhere.
    pub fn new_id(&self) -> u64 {
        let mut table = lock(&self.0);
        table.last_id += 1;
        table.last_id
    }

    pub fn check_exported(&self, name: &str) -> Result<(), Error> {
        let table = lock(&self.0);
        if table.is_over || table.exported.contains(name) {
            return Ok(());
        }
        Err(Error::Usage(format!("`{name}` is not exported on this link")))
    }

    /// Gives a new request or call its id.
    pub fn add(&self, request: Pending, limits: &Limits) -> Result<u64, Error> {
        let mut table = lock(&self.0);
        if table.is_over {
            return Err(Error::Closed);
        }
        if table.pending.len() >= limits.max_pending_requests {
            let what = "the requests in flight (`max_pending_requests`)";
            return Err(Error::overflow(what, limits.max_pending_requests));
        }
        table.last_id += 1;
        let id = table.last_id;
        table.pending.insert(id, request);
        Ok(id)
    }

    /// A reply that comes late, or second, finds nobody waiting.
    pub fn settle(&self, id: u64, answer: Answer) {
        let request = lock(&self.0).pending.remove(&id);
        if let Some(Pending { sender, .. }) = request {
            let _ = sender.send(answer);
        }
    }

    /// Whether it has neither an answer nor timed out. Its `Reply` sees a timeout only when polled.
    pub fn is_awaited(&self, id: u64, limits: &Limits) -> bool {
        let table = lock(&self.0);
        table.pending.get(&id).is_some_and(|it| it.since.elapsed() < limits.request_timeout)
    }

    /// Fails those that are pending, and still takes later ones.
    pub fn fail_pending(&self, error: &Error) {
        let ids = Vec::from_iter(lock(&self.0).pending.keys().copied());
        ids.into_iter().for_each(|id| self.settle(id, Err(error.clone())));
    }

    /// Stops waiting for an answer, and says if none had come.
    pub fn forget(&self, id: u64) -> bool {
        let sender = lock(&self.0).pending.remove(&id);
        sender.is_some()
    }

    /// Fails those that are pending, and all later ones.
    pub fn end(&self) {
        let mut table = lock(&self.0);
        table.is_over = true;
        let pending = mem::take(&mut table.pending);
        drop(table);
        drop(pending);
    }
}
