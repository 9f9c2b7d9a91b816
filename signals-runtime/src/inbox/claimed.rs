//! The tickets that running drains have taken from the mailbox. Nested drains share them.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::mailbox::{Alarm, Mailbox, Ticket};
use crate::ordering::Key;

/// Places count from the outermost drain's first ticket, so they hold when used ones are dropped.
#[derive(Default)]
pub(super) struct Claimed {
    tickets: RefCell<Vec<Ticket>>,
    /// The place of `tickets[0]`.
    first: Cell<usize>,
    next: Cell<usize>,
    has_put_back: Cell<bool>,
}

impl Claimed {
    /// Takes all of the mailbox's tickets, and returns their places.
    #[inline]
    pub(super) fn claim(&self, mailbox: &Mailbox) -> Range<usize> {
        let mut tickets = self.tickets.borrow_mut();
        let start = self.first.get() + tickets.len();
        mailbox.claim(&mut tickets);
        start..self.first.get() + tickets.len()
    }

    /// Whose call is next, if there is one before `end`.
    #[inline]
    pub(super) fn next_before(&self, end: usize) -> Option<Key> {
        let next = self.next.get();
        (next < end).then(|| self.tickets.borrow()[next - self.first.get()].key)
    }

    #[inline]
    pub(super) fn use_next(&self) {
        self.next.set(self.next.get() + 1);
    }

    /// Ends the drain that claimed from `start` on. Those that it did not get to go back.
    #[inline]
    pub(super) fn finish(&self, mailbox: &Mailbox, start: usize) {
        let mut tickets = self.tickets.borrow_mut();
        let first = self.first.replace(self.next.get());
        let used = self.next.get() - first;
        if used == tickets.len() {
            return tickets.clear();
        }
        let kept = used.max(start.saturating_sub(first));
        mailbox.put_back(&tickets[kept..]);
        self.has_put_back.set(true);
        tickets.truncate(kept);
        tickets.drain(..used);
    }

    /// Follows the outermost `finish`. Only now is it worth asking for another drain.
    #[inline]
    pub(super) fn reset(&self, mailbox: &Mailbox) -> Option<Alarm> {
        self.first.set(0);
        self.next.set(0);
        if self.has_put_back.take() { mailbox.alarm_if_waiting() } else { None }
    }
}
