//! The tickets that running drains have taken from the mailbox. Nested drains share them.

use std::cell::{Cell, RefCell};

use super::mailbox::{Alarm, Mailbox, Ticket};
use crate::seats::Key;

#[derive(Default)]
pub(super) struct Claimed {
    tickets: RefCell<Vec<Ticket>>,
    /// How many of them have been used.
    used: Cell<usize>,
}

impl Claimed {
    /// Takes all of the mailbox's tickets, and returns where they end.
    #[inline]
    pub(super) fn claim(&self, mailbox: &Mailbox) -> usize {
        let mut tickets = self.tickets.borrow_mut();
        mailbox.claim(&mut tickets);
        tickets.len()
    }

    /// Whose call is next, if there is one before `end`.
    #[inline]
    pub(super) fn next_before(&self, end: usize) -> Option<Key> {
        let next = self.used.get();
        (next < end).then(|| self.tickets.borrow()[next].key)
    }

    #[inline]
    pub(super) fn use_next(&self) {
        self.used.set(self.used.get() + 1);
    }

    /// Ends the outermost drain. The tickets that it did not get to go back.
    #[inline]
    pub(super) fn finish(&self, mailbox: &Mailbox) -> Option<Alarm> {
        let (mut tickets, used) = (self.tickets.borrow_mut(), self.used.take());
        let alarm = if used < tickets.len() { mailbox.put_back(&tickets[used..]) } else { None };
        tickets.clear();
        alarm
    }
}
