//! The part of an inbox that other threads reach: tickets in emit order, and who to wake.

use std::mem;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use crate::ordering::Key;
use crate::platform::thread::Lock;
use crate::platform::thread::atomic::{AtomicBool, Ordering};
use crate::platform::unwind::FirstPanic;

/// Numbers tickets in the order of their emits.
pub(crate) type Serial = u64;

type Hook = Arc<dyn Fn() + Send + Sync>;

/// One pending call to the receiver with this key.
#[derive(Clone, Copy)]
pub(super) struct Ticket {
    serial: Serial,
    pub(super) key: Key,
}

#[derive(Default)]
pub(super) struct Mailbox {
    mail: Lock<Mail>,
    /// Whether `Mail::retired` has keys, which spares most drains a second lock.
    has_retired: AtomicBool,
}

#[derive(Default)]
struct Mail {
    tickets: Vec<Ticket>,
    /// How many of them were withdrawn, and are for nobody.
    withdrawn: usize,
    /// The length at which tickets for listeners that have left are next looked for.
    purge_at: usize,
    next_serial: Serial,
    /// Receivers that will get no more tickets.
    retired: Vec<Key>,
    hook: Option<Hook>,
    waiters: Vec<(u64, Waker)>,
    next_waiter: u64,
    /// Whether the alarm has rung since the last drain began.
    has_rung: bool,
}

/// Those to wake once the locks are released.
pub(crate) struct Alarm {
    hook: Option<Hook>,
    waiters: Vec<(u64, Waker)>,
}

impl Mail {
    #[inline]
    fn alarm(&mut self) -> Option<Alarm> {
        let is_due = !mem::replace(&mut self.has_rung, true)
            && (self.hook.is_some() || !self.waiters.is_empty());
        is_due.then(|| Alarm { hook: self.hook.clone(), waiters: mem::take(&mut self.waiters) })
    }

    fn withdraw(&mut self, serial: Serial) -> bool {
        let found = self.tickets.binary_search_by_key(&serial, |ticket| ticket.serial);
        let Ok(index) = found else { return false };
        self.tickets[index].key = Key::NONE;
        self.withdrawn += 1;
        if 2 * self.withdrawn >= self.tickets.len() {
            self.tickets.retain(|ticket| ticket.key != Key::NONE);
            self.withdrawn = 0;
        }
        true
    }

    fn remove_waiter(&mut self, id: u64) -> Option<(u64, Waker)> {
        let index = self.waiters.iter().position(|(waiter, _)| *waiter == id)?;
        Some(self.waiters.swap_remove(index))
    }
}

impl Mailbox {
    /// Moves all tickets to the end of `claimed`.
    #[inline]
    pub(super) fn claim(&self, claimed: &mut Vec<Ticket>) {
        let mut mail = self.mail.lock();
        if claimed.is_empty() {
            mem::swap(claimed, &mut mail.tickets);
        } else {
            claimed.append(&mut mail.tickets);
        }
        (mail.withdrawn, mail.has_rung) = (0, false);
    }

    /// Returns the tickets that a drain did not get to.
    #[cold]
    pub(super) fn put_back(&self, unused: &[Ticket]) {
        let wanted = unused.iter().filter(|ticket| ticket.key != Key::NONE);
        self.mail.lock().tickets.splice(..0, wanted.copied());
    }

    #[cold]
    pub(super) fn alarm_if_waiting(&self) -> Option<Alarm> {
        let mut mail = self.mail.lock();
        if mail.tickets.is_empty() { None } else { mail.alarm() }
    }

    /// Drops the tickets of receivers that have left, once enough have come to pay for it.
    pub(super) fn purge(&self, is_there: &dyn Fn(Key) -> bool) {
        let mut mail = self.mail.lock();
        if mail.tickets.len() >= mail.purge_at {
            mail.tickets.retain(|ticket| is_there(ticket.key));
            (mail.withdrawn, mail.purge_at) = (0, 2 * mail.tickets.len());
        }
    }

    pub(super) fn ring(&self, alarm: Alarm) {
        let mut panic = FirstPanic::default();
        for (_, waker) in alarm.waiters {
            panic.run(|| waker.wake());
        }
        if let Some(hook) = alarm.hook {
            let mut has_told = false;
            panic.run(|| {
                hook();
                has_told = true;
            });
            if !has_told {
                // No drain may be coming, and without one the alarm would never ring again.
                self.mail.lock().has_rung = false;
            }
        }
        panic.resume();
    }

    fn add_retired(&self, key: Key) {
        let mut mail = self.mail.lock();
        mail.retired.push(key);
        self.has_retired.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub(super) fn has_retired(&self) -> bool {
        self.has_retired.load(Ordering::Relaxed)
    }

    pub(super) fn take_retired(&self) -> Option<Vec<Key>> {
        self.has_retired().then(|| {
            let mut mail = self.mail.lock();
            self.has_retired.store(false, Ordering::Relaxed);
            mem::take(&mut mail.retired)
        })
    }

    pub(super) fn set_hook(&self, hook: Option<Hook>) {
        let mut mail = self.mail.lock();
        let _replaced = mem::replace(&mut mail.hook, hook.clone());
        let has_calls = !mail.tickets.is_empty();
        mail.has_rung = has_calls;
        drop(mail);
        if has_calls {
            self.ring(Alarm { hook, waiters: Vec::new() });
        }
    }
}

/// Where one listener's calls go.
pub(crate) struct Address {
    mailbox: Arc<Mailbox>,
    pub(super) key: Key,
    is_cancelled: AtomicBool,
}

/// What became of a post.
pub(crate) struct Posted {
    pub(crate) serial: Serial,
    pub(crate) has_replaced: bool,
    pub(crate) alarm: Option<Alarm>,
}

impl Address {
    pub(super) fn new(mailbox: &Arc<Mailbox>, key: Key) -> Self {
        Self { mailbox: Arc::clone(mailbox), key, is_cancelled: AtomicBool::new(false) }
    }

    /// Adds a ticket, in place of the one `to_replace` unless a drain has claimed that.
    #[inline]
    pub(crate) fn post(&self, to_replace: Option<Serial>) -> Posted {
        let mut mail = self.mailbox.mail.lock();
        let has_replaced = to_replace.is_some_and(|serial| mail.withdraw(serial));
        let serial = mail.next_serial;
        mail.next_serial += 1;
        mail.tickets.push(Ticket { serial, key: self.key });
        Posted { serial, has_replaced, alarm: mail.alarm() }
    }

    /// Wakes those whom a post found waiting. No lock may be held.
    pub(crate) fn ring(&self, alarm: Alarm) {
        self.mailbox.ring(alarm);
    }

    /// No more calls will be posted. Those pending still run.
    pub(crate) fn retire(&self) {
        if !self.is_cancelled() {
            self.mailbox.add_retired(self.key);
        }
    }

    /// Discards the pending calls too.
    pub(crate) fn cancel(&self) {
        if !self.mark_cancelled() {
            self.mailbox.add_retired(self.key);
        }
    }

    /// Returns whether it was cancelled before.
    pub(super) fn mark_cancelled(&self) -> bool {
        self.is_cancelled.swap(true, Ordering::AcqRel)
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Acquire)
    }
}

/// One task's wait for a ticket.
pub(super) struct Waiter {
    mailbox: Arc<Mailbox>,
    id: u64,
}

impl Waiter {
    pub(super) fn new(mailbox: &Arc<Mailbox>) -> Self {
        let mut mail = mailbox.mail.lock();
        mail.next_waiter += 1;
        Self { mailbox: Arc::clone(mailbox), id: mail.next_waiter }
    }

    pub(super) fn poll(&self, cx: &Context<'_>) -> Poll<()> {
        // A waker's clone and drop are the executor's code, so both stay outside the lock.
        let waker = cx.waker().clone();
        let mut mail = self.mailbox.mail.lock();
        if !mail.tickets.is_empty() {
            return Poll::Ready(());
        }
        let _replaced = mail.remove_waiter(self.id);
        mail.waiters.push((self.id, waker));
        drop(mail);
        Poll::Pending
    }
}

impl Drop for Waiter {
    fn drop(&mut self) {
        let _waker = self.mailbox.mail.lock().remove_waiter(self.id);
    }
}
