//! The part of an inbox that stays on its thread, and runs the calls.

use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::clock::Clock;
use super::listeners::{Listener, Listeners, Receiver, Replaceable};
use super::sender::Sender;
use super::shared::{Queue, Shared};
use super::ticket::{ListenerId, Serial, Ticket};
use crate::fifo::Fifo;
use crate::platform::unwind::{FirstPanic, drop_each};

type Post<App> = Box<dyn FnOnce(&mut App)>;

pub(super) struct Dispatcher<App: ?Sized> {
    pub(super) shared: Arc<Shared>,
    listeners: Listeners<App>,
    posts: RefCell<Fifo<Post<App>>>,
    /// The tickets that drains took from `shared` and have not reached, by serial.
    taken: RefCell<Fifo<Ticket>>,
    /// The serial at which the innermost running drain stops, or 0 if none runs.
    drain_end: Cell<Serial>,
    /// How many calls have begun or been given up. The rest of `Queue::call_count` wait.
    settled: Cell<u64>,
    /// Closed listeners without calls, which the next drain or connect drops.
    finished: RefCell<Vec<ListenerId>>,
}

impl<App: ?Sized> Dispatcher<App> {
    pub(super) fn new(clock: Clock) -> Self {
        Self {
            shared: Arc::new(Shared::new(clock)),
            listeners: Listeners::new(),
            posts: RefCell::default(),
            taken: RefCell::default(),
            drain_end: Cell::new(0),
            settled: Cell::new(0),
            finished: RefCell::default(),
        }
    }

    pub(super) fn new_sender(&self) -> Arc<Sender> {
        self.listeners.new_sender(&self.shared)
    }

    pub(super) fn add_listener(
        &self,
        sender: &Arc<Sender>,
        receiver: Box<dyn Receiver<App>>,
        replaceable: Option<Box<dyn Replaceable>>,
    ) -> Rc<Listener<App>> {
        // An inbox that is never drained must not keep the listeners that left, or their tickets.
        let mut panic = FirstPanic::default();
        self.drop_finished(&mut panic);
        if self.taken.borrow().is_empty() {
            self.purge();
        } else {
            self.unclaim(false, &mut panic);
        }
        panic.resume();
        self.listeners.add(sender, receiver, replaceable)
    }

    pub(super) fn post(&self, call: Post<App>) {
        self.posts.borrow_mut().push(call);
        let mut queue = self.shared.lock();
        queue.push(ListenerId::POSTS);
        let wakeup = queue.wakers.take_all();
        drop(queue);
        self.shared.wake(wakeup);
    }

    pub(super) fn len(&self) -> usize {
        let mut queue = self.shared.lock();
        let len = self.count_waiting(&mut queue);
        if len == 0 {
            queue.report_empty();
        }
        len
    }

    pub(super) fn next_due(&self) -> Option<Duration> {
        self.taken.borrow_mut().pop_back_while(|ticket| self.is_stale(ticket));
        let mut panic = FirstPanic::default();
        let (mut queue, now) = self.shared.lock_with_time(&mut panic);
        let time_left = if queue.has_tickets() || !self.taken.borrow().is_empty() {
            Some(Duration::ZERO)
        } else {
            queue.schedule.earliest().map(|due| due.saturating_sub(now))
        };
        if time_left != Some(Duration::ZERO) {
            queue.report_empty();
        }
        drop(queue);
        panic.resume();
        time_left
    }

    #[inline]
    pub(super) fn drain(&self, app: &mut App) -> usize {
        let mut queue = self.shared.lock();
        if !queue.schedule.is_empty() {
            drop(queue);
            return self.drain_timed(app);
        }
        let end = queue.claim(&mut self.taken.borrow_mut());
        drop(queue);
        self.run_claimed(end, app)
    }

    #[cold]
    fn drain_timed(&self, app: &mut App) -> usize {
        let (mut panic, mut count) = (FirstPanic::default(), 0);
        let now = self.shared.clock.now(&mut panic);
        panic.run(|| count = self.drain_until(now, app));
        panic.resume();
        count
    }

    /// A drain that takes the timed calls that are due by `limit`.
    pub(super) fn drain_until(&self, limit: Duration, app: &mut App) -> usize {
        let end = self.shared.lock().claim_until(limit, &mut self.taken.borrow_mut());
        self.run_claimed(end, app)
    }

    #[inline(always)]
    fn run_claimed(&self, end: Serial, app: &mut App) -> usize {
        let outer_end = self.drain_end.replace(end);
        let mut count = 0;
        let mut panic = FirstPanic::default();
        panic.run(|| count = self.run_until(end, app));
        self.drain_end.set(outer_end);
        if !self.taken.borrow_mut().is_empty() {
            // A nested drain that called the hook would make a modal loop spin.
            self.unclaim(outer_end == 0, &mut panic);
        }
        self.drop_finished(&mut panic);
        panic.resume();
        count
    }

    /// Runs the calls below `end`, up to one whose listener is running. Returns how many ran.
    #[inline]
    fn run_until(&self, end: Serial, app: &mut App) -> usize {
        let mut count = 0;
        while let Some(ticket) = self.pop_if(|ticket| ticket.serial < end) {
            if let Some(listener) = self.listener_awaiting(ticket) {
                let Some(calls) = self.run_listener(listener, end, app) else {
                    self.taken.borrow_mut().push_front(ticket);
                    break;
                };
                count += calls;
            } else if ticket.listener == ListenerId::POSTS {
                self.run_post(app);
                count += 1;
            }
        }
        count
    }

    /// Runs a call whose ticket was popped, and those to the same listener that follow it.
    /// Returns how many ran, or `None` if the listener is running already.
    #[inline]
    fn run_listener(
        &self,
        listener: Rc<Listener<App>>,
        end: Serial,
        app: &mut App,
    ) -> Option<usize> {
        let id = listener.sender.listener;
        let mut receiver = listener.receiver.try_borrow_mut().ok()?;
        let mut count = 0;
        let mut panic = FirstPanic::default();
        let is_its_call = |next: &Ticket| {
            next.serial < end && next.listener == id && listener.awaits(next.serial)
        };
        panic.run(|| {
            loop {
                self.settle(&listener, 1);
                receiver.run_next(app);
                count += 1;
                if self.pop_if(is_its_call).is_none() {
                    break;
                }
            }
        });
        drop(receiver);
        if listener.is_closed.get() && listener.unsettled() == 0 {
            self.listeners.remove(id);
        }
        // This may be the last handle, and the closure's destructor may panic too.
        panic.run(|| drop(listener));
        panic.resume();
        Some(count)
    }

    fn run_post(&self, app: &mut App) {
        self.settled.set(self.settled.get() + 1);
        let post = self.posts.borrow_mut().pop();
        post.expect("each ticket of a post has its closure")(app);
    }

    #[inline]
    fn pop_if(&self, is_wanted: impl FnOnce(&Ticket) -> bool) -> Option<Ticket> {
        self.taken.borrow_mut().pop_if(is_wanted)
    }

    #[inline]
    fn listener_awaiting(&self, ticket: Ticket) -> Option<Rc<Listener<App>>> {
        self.listeners.get(ticket.listener).filter(|listener| listener.awaits(ticket.serial))
    }

    fn is_stale(&self, ticket: &Ticket) -> bool {
        ticket.listener != ListenerId::POSTS && self.listener_awaiting(*ticket).is_none()
    }

    #[inline]
    fn settle(&self, listener: &Listener<App>, calls: usize) {
        listener.settled.set(listener.settled.get().wrapping_add(calls));
        self.settled.set(self.settled.get() + calls as u64);
    }

    /// Makes leftovers of the taken calls that no running drain will reach. They can be replaced
    /// again, and somebody has to be woken for them.
    #[cold]
    fn unclaim(&self, should_call_hook: bool, panic: &mut FirstPanic) {
        let start = self.drain_end.get();
        self.purge();
        let mut taken = self.taken.borrow_mut();
        taken.pop_back_while(|ticket| self.is_stale(ticket));
        let has_leftovers = taken.back().is_some_and(|ticket| ticket.serial >= start);
        drop(taken);

        let mut queue = self.shared.lock();
        let superseded = queue.unclaim(start, has_leftovers);
        let wakeup = match (has_leftovers, should_call_hook) {
            (false, _) => None,
            (true, false) => queue.wakers.take_tasks(),
            (true, true) => queue.wakers.take_all(),
        };
        drop(queue);

        let replaced = Vec::from_iter(superseded.into_iter().filter_map(|(serial, listener)| {
            let listener = self.listener_awaiting(Ticket { serial, listener })?;
            let arguments = listener.replaceable.as_ref()?.merge_into_next(serial)?;
            self.settle(&listener, 1);
            self.shared.lock().schedule.end_taken_call(listener.sender.listener, None);
            Some(arguments)
        }));
        panic.run(|| self.shared.wake(wakeup));
        panic.run(|| drop_each(replaced));
    }

    /// Drops the stale tickets once they are the majority, which keeps this amortised O(1).
    fn purge(&self) {
        let mut taken = self.taken.borrow_mut();
        let mut queue = self.shared.lock();
        if taken.len() + queue.ticket_count() > 2 * self.count_waiting(&mut queue) {
            queue.purge();
            drop(queue);
            taken.retain(|ticket| !self.is_stale(ticket));
        }
    }

    fn count_waiting(&self, queue: &mut Queue) -> usize {
        self.note_closed(queue);
        (queue.call_count() - self.settled.get()) as usize
    }

    /// Gives up the calls of the listeners that were disconnected. It runs no user code.
    fn note_closed(&self, queue: &mut Queue) {
        for id in self.shared.take_closed(queue) {
            let Some(listener) = self.listeners.get(id) else { continue };
            listener.is_closed.set(true);
            if listener.sender.is_cancelled() {
                self.settle(&listener, listener.unsettled());
            }
            if listener.unsettled() == 0 {
                self.finished.borrow_mut().push(id);
            }
        }
    }

    /// Drops the finished listeners, and those that their destructors disconnect.
    #[inline]
    fn drop_finished(&self, panic: &mut FirstPanic) {
        while self.shared.has_closed() || !self.finished.borrow_mut().is_empty() {
            self.drop_finished_once(panic);
        }
    }

    #[cold]
    fn drop_finished_once(&self, panic: &mut FirstPanic) {
        self.note_closed(&mut self.shared.lock());
        for id in self.finished.take() {
            panic.run(|| drop(self.listeners.remove(id)));
        }
    }
}

impl<App: ?Sized> Drop for Dispatcher<App> {
    fn drop(&mut self) {
        let mut panic = FirstPanic::default();
        // Connections keep the shared part, and must not keep the hook or the clock.
        panic.run(|| self.shared.set_hook(None));
        panic.run(|| self.shared.clock.stop());
        panic.run(|| drop_each(Vec::from(self.posts.take())));
        panic.resume();
    }
}
