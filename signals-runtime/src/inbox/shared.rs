//! The part of an inbox that other threads reach: the newest tickets, and who to wake.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;
use std::time::Duration;

use super::clock::Clock;
use super::schedule::{AT_ONCE, Schedule};
use super::ticket::{ListenerId, Serial, Ticket};
use super::wakers::{Hook, Wakers, Wakeup};
use crate::fifo::Fifo;
use crate::platform::thread::atomic::{AtomicBool, Ordering};
use crate::platform::thread::{Lock, MutexGuard};
use crate::platform::unwind::FirstPanic;

pub(super) struct Shared {
    queue: Lock<Queue>,
    /// Whether `Queue::closed` has ids, which spares most drains a second lock.
    has_closed: AtomicBool,
    pub(super) clock: Clock,
}

impl Shared {
    #[inline]
    pub(super) fn new(clock: Clock) -> Self {
        Self { queue: Lock::default(), has_closed: AtomicBool::new(false), clock }
    }

    /// Locks the queue, and gives the time if the schedule has a call, or else zero.
    pub(super) fn lock_with_time(
        &self,
        panic: &mut FirstPanic,
    ) -> (MutexGuard<'_, Queue>, Duration) {
        let queue = self.lock();
        if queue.schedule.is_empty() {
            return (queue, Duration::ZERO);
        }
        drop(queue);
        let now = self.clock.now(panic);
        (self.lock(), now)
    }

    #[inline]
    pub(super) fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock()
    }

    /// Runs user code, so no lock may be held.
    #[inline]
    pub(super) fn wake(&self, wakeup: Option<Wakeup>) {
        if let Some(wakeup) = wakeup {
            // After a hook's panic no drain may be coming, so the next call tries it again.
            wakeup.run(|| self.lock().wakers.note_hook_panic());
        }
    }

    #[inline]
    pub(super) fn set_hook(&self, hook: Option<Hook>) {
        let mut queue = self.lock();
        let _replaced = queue.wakers.replace_hook(hook);
        let wakeup = if queue.is_ready() {
            queue.wakers.take_all()
        } else {
            queue.schedule.earliest().and_then(|due| queue.wakeup_for(due, None))
        };
        drop(queue);
        self.wake(wakeup);
    }

    /// Tells the inbox's thread that this listener will get no more calls.
    pub(super) fn add_closed(&self, queue: &mut Queue, listener: ListenerId) {
        queue.closed.push(listener);
        self.has_closed.store(true, Ordering::Relaxed);
    }

    #[inline]
    pub(super) fn has_closed(&self) -> bool {
        self.has_closed.load(Ordering::Relaxed)
    }

    pub(super) fn take_closed(&self, queue: &mut Queue) -> Vec<ListenerId> {
        self.has_closed.store(false, Ordering::Relaxed);
        mem::take(&mut queue.closed)
    }
}

#[derive(Default)]
pub(super) struct Queue {
    /// The tickets since a drain last began, by serial.
    tickets: Fifo<Ticket>,
    /// At most this many of `tickets` are for nobody.
    withdrawn: usize,
    /// The disconnected listeners that may still be named in `tickets`.
    cancelled: BTreeSet<ListenerId>,
    next_serial: Serial,
    /// How many calls ever took the place of another.
    replacements: u64,
    /// A call below this serial has run, or is claimed by a running drain and cannot be replaced.
    claimed_end: Serial,
    /// The calls that a newer one would have replaced, had they not been claimed.
    superseded: BTreeMap<Serial, ListenerId>,
    /// Whether the inbox's thread holds calls that no running drain has claimed.
    has_leftovers: bool,
    closed: Vec<ListenerId>,
    pub(super) schedule: Schedule,
    pub(super) wakers: Wakers,
}

impl Queue {
    #[inline]
    pub(super) fn push(&mut self, listener: ListenerId) -> Serial {
        let serial = self.next_serial;
        self.next_serial += 1;
        self.tickets.push(Ticket { serial, listener });
        serial
    }

    /// Gives up a timed listener's newest call, `older`, as [`Self::withdraw`] does.
    #[inline]
    pub(super) fn withdraw_timed(&mut self, older: Ticket) -> bool {
        if self.schedule.has_call(older.listener) {
            self.replacements += 1;
            return true;
        }
        let is_withdrawn = self.withdraw(older);
        if is_withdrawn {
            self.schedule.end_taken_call(older.listener, None);
        }
        is_withdrawn
    }

    /// Schedules a call that was emitted at `now`.
    #[inline]
    pub(super) fn push_timed(
        &mut self,
        listener: ListenerId,
        now: Duration,
    ) -> (Serial, Option<Wakeup>) {
        let serial = self.next_serial;
        self.next_serial += 1;
        let earliest = self.schedule.earliest();
        let due = self.schedule.put(Ticket { serial, listener }, now);
        (serial, due.and_then(|due| self.wakeup_for(due, earliest)))
    }

    /// Notes that a throttled listener runs now, which gives its next call a time.
    #[inline]
    pub(super) fn start_period(&mut self, listener: ListenerId, now: Duration) -> Option<Wakeup> {
        let earliest = self.schedule.earliest();
        let due = self.schedule.end_taken_call(listener, Some(now))?;
        self.wakeup_for(due, earliest)
    }

    /// Who must hear of a call that is due at `due`, if the first was due at `earliest` before.
    fn wakeup_for(&mut self, due: Duration, earliest: Option<Duration>) -> Option<Wakeup> {
        let is_first = earliest.is_none_or(|earliest| due < earliest);
        if due == AT_ONCE {
            self.wakers.take_all()
        } else if is_first && !self.is_ready() || self.wakers.has_hook_failed() {
            self.wakers.take_for_earlier_time()
        } else {
            None
        }
    }

    /// Gives up a call for a newer one, unless it is claimed. Returns whether it did.
    #[inline]
    pub(super) fn withdraw(&mut self, Ticket { serial, listener }: Ticket) -> bool {
        if serial < self.claimed_end {
            self.superseded.insert(serial, listener);
            return false;
        }
        self.replacements += 1;
        // A leftover's ticket is not here. The drain that reaches it finds that it is stale.
        let index = self.tickets.binary_search_by_key(&serial, |ticket| ticket.serial);
        if let Some(ticket) = index.ok().and_then(|index| self.tickets.get_mut(index)) {
            ticket.listener = ListenerId::NOBODY;
            self.withdrawn += 1;
            if 2 * self.withdrawn >= self.tickets.len() {
                self.purge();
            }
        }
        true
    }

    /// Makes this listener's tickets stale, and discards its timed call.
    #[inline]
    pub(super) fn cancel(&mut self, listener: ListenerId) {
        self.schedule.remove(listener);
        if !self.tickets.is_empty() {
            self.cancelled.insert(listener);
        }
    }

    /// Drops the stale tickets.
    #[inline]
    pub(super) fn purge(&mut self) {
        let cancelled = mem::take(&mut self.cancelled);
        self.tickets.retain(|ticket| !is_stale(ticket, &cancelled));
        self.withdrawn = 0;
    }

    /// Whether a call waits that is neither in the schedule nor claimed by a running drain.
    pub(super) fn is_ready(&mut self) -> bool {
        self.has_tickets() || self.has_leftovers
    }

    /// Whether a ticket here is not stale.
    pub(super) fn has_tickets(&mut self) -> bool {
        self.tickets.pop_back_while(|ticket| is_stale(ticket, &self.cancelled));
        !self.tickets.is_empty()
    }

    pub(super) fn ticket_count(&self) -> usize {
        self.tickets.len()
    }

    /// How many calls were ever queued, less those that were replaced.
    pub(super) fn call_count(&self) -> u64 {
        self.next_serial - self.replacements
    }

    /// Begins a drain: moves the tickets to `taken`, and claims all below the returned serial.
    #[inline]
    pub(super) fn claim(&mut self, taken: &mut Fifo<Ticket>) -> Serial {
        if !self.cancelled.is_empty() {
            self.cancelled.clear();
        }
        if !self.superseded.is_empty() && taken.is_empty() {
            self.superseded.clear();
        }
        taken.append(&mut self.tickets);
        (self.withdrawn, self.has_leftovers) = (0, false);
        self.wakers.arm_hook();
        self.claimed_end = self.next_serial;
        self.claimed_end
    }

    /// Does [`Self::claim`], and also takes the timed calls that are due by `limit`.
    #[inline]
    pub(super) fn claim_until(&mut self, limit: Duration, taken: &mut Fifo<Ticket>) -> Serial {
        let end = self.claim(taken);
        let untimed = taken.len();
        while let Some(ticket) = self.schedule.take_due(limit) {
            taken.push(ticket);
        }
        if taken.len() > untimed {
            taken.as_mut_slice().sort_by_key(|ticket| ticket.serial);
        }
        end
    }

    /// Gives up the claim on the calls from `start` on, and returns the superseded ones of them.
    #[inline]
    pub(super) fn unclaim(
        &mut self,
        start: Serial,
        has_leftovers: bool,
    ) -> BTreeMap<Serial, ListenerId> {
        (self.claimed_end, self.has_leftovers) = (start, has_leftovers);
        self.superseded.split_off(&start)
    }

    /// Notes that the user was told that no call is due, and so may not drain until woken again.
    pub(super) fn report_empty(&mut self) {
        self.has_leftovers = false;
        self.wakers.arm_hook();
    }
}

fn is_stale(ticket: &Ticket, cancelled: &BTreeSet<ListenerId>) -> bool {
    ticket.listener == ListenerId::NOBODY || cancelled.contains(&ticket.listener)
}
