//! The queued listeners of an inbox, which never leave its thread.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::sender::Sender;
use super::shared::Shared;
use super::ticket::{ListenerId, Serial};
use crate::platform::unwind::drop_each;

/// A listener's closure, with the arguments of its calls.
pub(crate) trait Receiver<App: ?Sized> {
    /// Runs the oldest call.
    fn run_next(&mut self, app: &mut App);
}

/// The calls of a listener that keeps only its newest. They are in reach while it runs.
pub(crate) trait Replaceable {
    fn contains(&self, serial: Serial) -> bool;

    /// Lets the next call replace this one, if it still waits, and returns its arguments.
    fn merge_into_next(&self, serial: Serial) -> Option<Box<dyn Any>>;
}

pub(crate) struct Listener<App: ?Sized> {
    pub(crate) sender: Arc<Sender>,
    /// How many of the sender's calls have begun or been given up. It wraps.
    pub(super) settled: Cell<usize>,
    /// Whether it gets no more calls, and so is removed after its last.
    pub(super) is_closed: Cell<bool>,
    /// Disconnects it from its signal when it is dropped.
    pub(crate) guard: Cell<Option<Box<dyn Any>>>,
    pub(super) replaceable: Option<Box<dyn Replaceable>>,
    /// Borrowed while the listener runs.
    pub(super) receiver: RefCell<Box<dyn Receiver<App>>>,
}

impl<App: ?Sized> Listener<App> {
    /// Whether its call with this serial, which has not begun, is still to run.
    #[inline]
    pub(super) fn awaits(&self, serial: Serial) -> bool {
        !self.sender.is_cancelled()
            && self.replaceable.as_ref().is_none_or(|calls| calls.contains(serial))
    }

    pub(super) fn unsettled(&self) -> usize {
        self.sender.call_count().wrapping_sub(self.settled.get())
    }
}

impl<App: ?Sized> Drop for Listener<App> {
    fn drop(&mut self) {
        self.sender.mark_cancelled();
    }
}

/// The listeners by id.
pub(super) struct Listeners<App: ?Sized> {
    by_id: RefCell<HashMap<ListenerId, Rc<Listener<App>>, BuildHasherDefault<IdHasher>>>,
    last_id: Cell<ListenerId>,
}

impl<App: ?Sized> Listeners<App> {
    pub(super) fn new() -> Self {
        Self { by_id: RefCell::default(), last_id: Cell::new(ListenerId::POSTS) }
    }

    /// Gives a listener its id.
    pub(super) fn new_sender(&self, shared: &Arc<Shared>) -> Arc<Sender> {
        self.last_id.set(self.last_id.get().next());
        Arc::new(Sender::new(shared, self.last_id.get()))
    }

    pub(super) fn add(
        &self,
        sender: &Arc<Sender>,
        receiver: Box<dyn Receiver<App>>,
        replaceable: Option<Box<dyn Replaceable>>,
    ) -> Rc<Listener<App>> {
        let listener = Rc::new(Listener {
            sender: Arc::clone(sender),
            settled: Cell::new(0),
            is_closed: Cell::new(false),
            guard: Cell::new(None),
            replaceable,
            receiver: RefCell::new(receiver),
        });
        self.by_id.borrow_mut().insert(sender.listener, Rc::clone(&listener));
        listener
    }

    #[inline]
    pub(super) fn get(&self, id: ListenerId) -> Option<Rc<Listener<App>>> {
        self.by_id.borrow_mut().get(&id).cloned()
    }

    pub(super) fn remove(&self, id: ListenerId) -> Option<Rc<Listener<App>>> {
        let mut by_id = self.by_id.borrow_mut();
        let listener = by_id.remove(&id);
        let room = 2 * by_id.len().max(16);
        if by_id.capacity() > 4 * room {
            by_id.shrink_to(room);
        }
        listener
    }
}

impl<App: ?Sized> Drop for Listeners<App> {
    fn drop(&mut self) {
        let mut oldest_first = Vec::from_iter(self.by_id.get_mut().drain());
        oldest_first.sort_unstable_by_key(|(id, _)| *id);
        drop_each(oldest_first);
    }
}

/// Ids come from a counter and not from users, so one multiplication spreads them well enough.
#[derive(Default)]
struct IdHasher(u64);

impl Hasher for IdHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(self.0 ^ u64::from(byte)));
    }

    #[inline]
    fn write_u64(&mut self, id: u64) {
        // The rotation brings the well-mixed high bits to where the table takes its index.
        self.0 = id.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(26);
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
