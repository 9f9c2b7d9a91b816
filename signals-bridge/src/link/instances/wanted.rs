//! The instances that we have asked for, until the link's task has their mirrors.

use std::{
    collections::{BTreeMap, VecDeque},
    mem,
    sync::{Arc, Mutex},
    task::{Poll, Waker},
};

use crate::{
    Error,
    fault::printable,
    flavour::Flavour,
    link::{
        backlog::{Backlog, Kept},
        entry::Entry,
        handle::LinkHandle,
        mirrors::Mirrors,
        offer::Offer,
    },
    lock,
    session::Tag,
    wire::{instance as frames, link::Fields},
};

pub(super) struct Wanted<F: Flavour> {
    link: LinkHandle,
    table: Mutex<Table<F>>,
}

struct Table<F: Flavour> {
    /// Each name that is asked for or mirrored, with the id of the request for it.
    names: BTreeMap<Arc<str>, u64>,
    openings: BTreeMap<u64, Opening>,
    /// What the openings' backlogs hold together.
    held_bytes: usize,
    changes: VecDeque<Change<F>>,
    is_over: bool,
}

/// An instance whose frames are held, as its mirror is still being made.
struct Opening {
    entries: Vec<Entry>,
    /// The owner's answer. The frames before it belong to an earlier mirror of this name.
    answer: Option<Result<Offer, Error>>,
    missing_states: Vec<&'static str>,
    backlog: Backlog,
    held_bytes: usize,
    /// Whether a mirror is being made of its first values, so that it cannot start again.
    is_taken: bool,
    /// Whether its connection has ended since.
    is_stale: bool,
    waker: Option<Waker>,
}

/// What other tasks leave for the link's task.
enum Change<F: Flavour> {
    Add { name: Arc<str>, id: u64, mirrors: Mirrors<F>, backlog: Backlog },
    Release(Arc<str>),
}

/// What the link's task must do to its live mirrors.
pub(super) enum Step<F: Flavour> {
    Add {
        name: Arc<str>,
        id: u64,
        mirrors: Mirrors<F>,
        offer: Offer,
        held: [Backlog; 2],
        is_stale: bool,
    },
    Release(Arc<str>),
    /// A mirror that was made cannot go on.
    End(Mirrors<F>, Option<Error>),
}

impl<F: Flavour> Wanted<F> {
    pub fn new(link: &LinkHandle) -> Self {
        let (names, openings, changes) = Default::default();
        let table = Table { names, openings, changes, held_bytes: 0, is_over: false };
        Self { link: link.clone(), table: Mutex::new(table) }
    }

    /// Sends the request for an instance, and gives its id.
    pub fn ask(&self, name: &Arc<str>, entries: Vec<Entry>) -> Result<u64, Error> {
        let mut table = lock(&self.table);
        if table.is_over {
            return Err(Error::Closed);
        }
        if table.names.contains_key(name) {
            let name = printable(name);
            return Err(Error::Usage(format!("the instance `{name}` is already mirrored")));
        }
        let id = self.link.0.requests.new_id();
        self.link.0.outbox.push(Tag::Link, open_frame(id, name, &entries).as_bytes());
        table.names.insert(name.clone(), id);
        table.openings.insert(id, Opening::new(entries, None));
        Ok(id)
    }

    /// Gives the frames that have come, once there is a value for each state among them.
    pub fn poll_states(&self, id: u64, waker: &Waker) -> Poll<Result<Backlog, Error>> {
        let mut table = lock(&self.table);
        let Some(opening) = table.openings.get_mut(&id) else {
            return Poll::Ready(self.link.0.outbox.check_open().and(Err(Error::Closed)));
        };
        match &opening.answer {
            Some(Err(error)) => Poll::Ready(Err(error.clone())),
            Some(Ok(_)) if opening.missing_states.is_empty() => {
                opening.is_taken = true;
                Poll::Ready(Ok(mem::take(&mut opening.backlog)))
            }
            _ => {
                opening.waker = Some(waker.clone());
                Poll::Pending
            }
        }
    }

    /// Hands a new mirror, and the frames that it has yet to get, to the link's task.
    pub fn add(&self, name: Arc<str>, id: u64, mut mirrors: Mirrors<F>, backlog: Backlog) {
        let mut table = lock(&self.table);
        if table.is_over {
            drop(table);
            return mirrors.end_all();
        }
        table.changes.push_back(Change::Add { name, id, mirrors, backlog });
        drop(table);
        self.link.0.outbox.wake();
    }

    /// Frees the name and tells the owner, if it is mirrored at all or by the request `only`.
    pub fn release(&self, name: &str, only: Option<u64>) -> bool {
        let mut table = lock(&self.table);
        let Some((name, id)) = table.take_name(name, only) else { return false };
        let opening = table.take_opening(id);
        if opening.is_none() {
            table.changes.push_back(Change::Release(name.clone()));
        }
        if !matches!(opening, Some(Opening { answer: Some(Err(Error::Unanswered(_))), .. })) {
            self.link.0.outbox.push(Tag::Link, frames::close(&name).as_bytes());
        }
        drop(table);
        opening.into_iter().for_each(|mut opening| opening.wake());
        true
    }

    /// Tells the owner to stop sending an instance, unless it has been asked for anew.
    pub fn close_unless_wanted(&self, name: &str) {
        let table = lock(&self.table);
        if !table.names.contains_key(name) {
            self.link.0.outbox.push(Tag::Link, frames::close(name).as_bytes());
        }
    }

    /// Frees the name of a mirror that the owner has ended.
    pub fn forget(&self, name: &str, id: u64) {
        lock(&self.table).take_name(name, Some(id));
    }

    pub fn is_mirrored(&self, name: &str, id: u64) -> bool {
        lock(&self.table).names.get(name) == Some(&id)
    }

    pub fn is_awaited(&self, id: u64) -> bool {
        lock(&self.table).openings.contains_key(&id)
    }

    /// The connection has ended, so those that have no mirror yet start again.
    pub fn forget_peer(&self) {
        let Table { openings, held_bytes, .. } = &mut *lock(&self.table);
        for opening in openings.values_mut().filter(|it| matches!(it.answer, Some(Ok(_)))) {
            if opening.is_taken {
                opening.is_stale = true;
            } else {
                *held_bytes -= opening.held_bytes;
                *opening = Opening::new(mem::take(&mut opening.entries), opening.waker.take());
            }
        }
    }

    /// The requests that have no answer, for a new connection.
    pub fn unanswered(&self) -> Vec<String> {
        let table = lock(&self.table);
        let frame = |(name, id): (&Arc<str>, &u64)| {
            let opening = table.openings.get(id).filter(|opening| opening.answer.is_none())?;
            Some(open_frame(*id, name, &opening.entries))
        };
        table.names.iter().filter_map(frame).collect()
    }

    pub fn on_reply(&self, id: u64, fields: &Fields<'_>) {
        let mut table = lock(&self.table);
        let Some(opening) = table.openings.get_mut(&id) else { return };
        if opening.answer.is_none() {
            let offer = Offer::read_reply(fields, self.link.0.matching.get(), &self.link.0.limits);
            if let Ok(offer) = &offer {
                // If one of those that are left out is not optional, the check fails.
                opening.missing_states.retain(|state| offer.has(state));
            }
            opening.answer =
                Some(offer.and_then(|offer| offer.check(&opening.entries).map(|()| offer)));
            opening.wake();
        }
    }

    /// Keeps a frame for a mirror that is being made, and says if there is one.
    pub fn hold(&self, name: &str, signal: Option<&str>, frame: &str, batch: u64) -> bool {
        let limits = &self.link.0.limits;
        let Table { names, openings, held_bytes, .. } = &mut *lock(&self.table);
        let opening = names.get(name).and_then(|id| openings.get_mut(id));
        let Some(opening @ Opening { answer: Some(Ok(_)), .. }) = opening else { return false };
        let kept = Kept::new(signal, frame, batch);
        let cost = kept.cost();
        if *held_bytes + cost > limits.max_queued_bytes
            || opening.backlog.push(kept, limits).is_err()
        {
            let what = "the frames for mirrors that are being made (`max_queued_bytes`)";
            opening.answer = Some(Err(Error::overflow(what, limits.max_queued_bytes)));
            opening.backlog = Backlog::default();
            *held_bytes -= mem::take(&mut opening.held_bytes);
        } else {
            *held_bytes += cost;
            opening.held_bytes += cost;
            opening.missing_states.retain(|state| Some(*state) != signal);
        }
        opening.wake();
        true
    }

    pub fn next_step(&self) -> Option<Step<F>> {
        let mut table = lock(&self.table);
        let (name, id, mirrors, backlog) = match table.changes.pop_front()? {
            Change::Release(name) => return Some(Step::Release(name)),
            Change::Add { name, id, mirrors, backlog } => (name, id, mirrors, backlog),
        };
        Some(match table.take_opening(id) {
            Some(Opening { answer: Some(Ok(offer)), backlog: later, is_stale, .. }) => {
                Step::Add { name, id, mirrors, offer, held: [backlog, later], is_stale }
            }
            failed => {
                if table.take_name(&name, Some(id)).is_some() {
                    self.link.0.outbox.push(Tag::Link, frames::close(&name).as_bytes());
                }
                Step::End(mirrors, failed.and_then(|opening| opening.answer?.err()))
            }
        })
    }

    /// Fails those that wait, and all later ones.
    pub fn end(&self) {
        let mut table = lock(&self.table);
        table.is_over = true;
        table.names.clear();
        let (openings, changes) = (mem::take(&mut table.openings), mem::take(&mut table.changes));
        drop(table);
        openings.into_values().for_each(|mut opening| opening.wake());
        for change in changes {
            if let Change::Add { mut mirrors, .. } = change {
                mirrors.end_all();
            }
        }
    }
}

impl<F: Flavour> Table<F> {
    fn take_name(&mut self, name: &str, only: Option<u64>) -> Option<(Arc<str>, u64)> {
        let id = *self.names.get(name)?;
        only.is_none_or(|only| only == id).then(|| self.names.remove_entry(name))?
    }

    fn take_opening(&mut self, id: u64) -> Option<Opening> {
        self.openings.remove(&id).inspect(|opening| self.held_bytes -= opening.held_bytes)
    }
}

pub(super) fn open_frame(id: u64, name: &str, entries: &[Entry]) -> String {
    let lists = entries.iter().filter(|entry| entry.is_list).map(|entry| entry.name);
    frames::open(id, name, &Vec::from_iter(lists))
}

impl Opening {
    fn new(entries: Vec<Entry>, waker: Option<Waker>) -> Self {
        let states = entries.iter().filter(|entry| entry.is_state);
        let missing_states = states.map(|entry| entry.name).collect();
        let (answer, backlog, held_bytes, is_taken, is_stale) = Default::default();
        Self { entries, answer, missing_states, backlog, held_bytes, is_taken, is_stale, waker }
    }

    fn wake(&mut self) {
        if let Some(waker) = self.waker.take() {
            waker.wake();
        }
    }
}
