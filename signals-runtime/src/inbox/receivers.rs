//! The queued listeners of an inbox, which never leave its thread.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use super::claimed::Claimed;
use super::mailbox::{Address, Mailbox};
use crate::ordering::{Key, Keys};
use crate::platform::unwind::{FirstPanic, drop_each};

/// A queued listener with the arguments of its calls.
pub(crate) trait Receiver<App: ?Sized> {
    fn run_next(&mut self, app: &mut App);
    fn has_calls(&self) -> bool;
}

struct Resident<App: ?Sized> {
    address: Arc<Address>,
    /// Whether it leaves after its last pending call.
    is_retiring: Cell<bool>,
    companion: Cell<Option<Box<dyn Any>>>,
    receiver: RefCell<Box<dyn Receiver<App>>>,
}

impl<App: ?Sized> Resident<App> {
    fn is_finished(&self) -> bool {
        self.address.is_cancelled()
            || self.receiver.try_borrow().is_ok_and(|idle| !idle.has_calls())
    }
}

impl<App: ?Sized> Drop for Resident<App> {
    fn drop(&mut self) {
        self.address.mark_cancelled();
    }
}

/// A receiver that has just been added.
pub(crate) struct Registration<App: ?Sized>(Rc<Resident<App>>);

impl<App: ?Sized> Registration<App> {
    pub(crate) fn address(&self) -> Arc<Address> {
        Arc::clone(&self.0.address)
    }

    pub(crate) fn drop_with_receiver(&self, companion: Box<dyn Any>) {
        self.0.companion.set(Some(companion));
    }
}

pub(super) struct Receivers<App: ?Sized>(RefCell<Table<App>>);

struct Table<App: ?Sized> {
    slots: Keys,
    by_slot: Vec<Option<Rc<Resident<App>>>>,
}

impl<App: ?Sized> Receivers<App> {
    pub(super) fn new() -> Self {
        Self(RefCell::new(Table { slots: Keys::new(), by_slot: Vec::new() }))
    }

    pub(super) fn add(
        &self,
        mailbox: &Arc<Mailbox>,
        receiver: Box<dyn Receiver<App>>,
    ) -> Registration<App> {
        let mut table = self.0.borrow_mut();
        let key = table.slots.take();
        let resident = Rc::new(Resident {
            address: Arc::new(Address::new(mailbox, key)),
            is_retiring: Cell::new(false),
            companion: Cell::new(None),
            receiver: RefCell::new(receiver),
        });
        let slot = key.slot as usize;
        if slot == table.by_slot.len() {
            table.by_slot.push(None);
        }
        table.by_slot[slot] = Some(Rc::clone(&resident));
        Registration(resident)
    }

    pub(super) fn contains(&self, key: Key) -> bool {
        self.0.borrow().slots.position(key).is_some()
    }

    #[inline]
    fn get(&self, key: Key) -> Option<Rc<Resident<App>>> {
        let table = self.0.borrow();
        table.slots.position(key)?;
        table.by_slot[key.slot as usize].clone()
    }

    /// Runs or discards the next claimed call, which is this receiver's, and returns how many ran.
    /// It gives `None`, and takes no ticket, if that receiver is running.
    #[inline]
    pub(super) fn run(
        &self,
        key: Key,
        claimed: &Claimed,
        end: usize,
        app: &mut App,
    ) -> Option<usize> {
        let Some(resident) = self.get(key).filter(|resident| !resident.address.is_cancelled())
        else {
            claimed.use_next();
            return Some(0);
        };
        let mut receiver = resident.receiver.try_borrow_mut().ok()?;
        let mut count = 0;
        let mut panic = FirstPanic::default();
        panic.run(|| {
            // A listener's calls in a row share one look-up.
            loop {
                claimed.use_next();
                receiver.run_next(app);
                count += 1;
                if claimed.next_before(end) != Some(key) || resident.address.is_cancelled() {
                    break;
                }
            }
        });
        drop(receiver);
        if resident.is_retiring.get() {
            // `resident` is still held here, so no closure is dropped yet.
            drop(self.remove_if_finished(key));
        }
        panic.run(|| drop(resident));
        panic.resume();
        Some(count)
    }

    /// Drops these receivers: now, or after their pending calls.
    pub(super) fn retire(&self, keys: Vec<Key>) {
        drop_each(keys.into_iter().filter_map(|key| self.remove_if_finished(key)));
    }

    fn remove_if_finished(&self, key: Key) -> Option<Rc<Resident<App>>> {
        let resident = self.get(key)?;
        resident.is_retiring.set(true);
        if !resident.is_finished() {
            return None;
        }
        let mut table = self.0.borrow_mut();
        table.slots.release(key.slot);
        table.by_slot[key.slot as usize].take()
    }
}

impl<App: ?Sized> Drop for Receivers<App> {
    fn drop(&mut self) {
        drop_each(self.0.get_mut().by_slot.drain(..));
    }
}
