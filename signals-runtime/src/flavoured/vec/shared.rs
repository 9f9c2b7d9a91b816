//! What all handles to one list share: the items, and the splices that wait to be told.

use std::any::type_name;

use super::clock::Timestamp;
use super::graph::{Node, Source};
use super::primitives::{Guard, Lock, Ptr, Sleepers, current_thread};
use super::signal::Emitter;
use super::splice::{Splice, Spliced};
use crate::delivery::batch::{self, HeldBy};
use crate::delivery::{self, Culprit, MAX_GROWTH, Rounds, Subject};
use crate::fifo::Fifo;
use crate::platform::thread::ThreadKey;
use crate::platform::unwind::{FirstPanic, unwind_safe};

named_in_thread_errors! {
    pub(crate) struct Shared<T> {
        pub(super) splices: Emitter<Spliced<T>>,
        /// The number of the splice that is being told. The listeners' gates share it.
        pub(super) told: Ptr<Timestamp>,
        inner: Lock<Inner<T>>,
        /// Writers that wait for their turn.
        pub(super) writers: Sleepers,
    }
}

pub(crate) struct Inner<T> {
    /// Readers and listeners borrow a clone of the pointer, so they need no lock.
    pub(super) items: Ptr<Vec<T>>,
    /// Counts the splices that had listeners, and so is the number of the next.
    pub(super) version: u64,
    pub(super) waiting: Fifo<Waiting<T>>,
    /// How many splices the listeners have made since the last one left `waiting`.
    replies: usize,
    /// How much replies to replies have lengthened `waiting` in this delivery. Replies to other
    /// splices do not count, since they cannot multiply.
    growth: usize,
    /// Whether a round is due. After a runaway, splices wait without one until the next change.
    is_undelivered: bool,
    pub(super) rounds: Rounds,
    /// The thread whose turn it is to write.
    pub(super) writer: Option<ThreadKey>,
    held_by: HeldBy,
    pub(super) owner_is_gone: bool,
    /// Whether the listeners have been dropped.
    pub(super) is_closed: bool,
    pub(super) source: Source,
}

pub(super) struct Waiting<T> {
    number: u64,
    /// Whether one of the list's own listeners made it.
    is_reply: bool,
    splice: Splice<T>,
}

impl<T> Inner<T> {
    /// Numbers a splice that has been stored.
    #[inline]
    pub(super) fn next_number(&mut self) -> u64 {
        self.version += 1;
        self.version - 1
    }

    /// Adds a splice to those that wait. [`Shared::notify`] must follow.
    pub(super) fn enqueue(&mut self, splice: Splice<T>) {
        let number = self.next_number();
        let is_reply = self.rounds.deliverer().is_some_and(|thread| thread == current_thread());
        self.replies += usize::from(is_reply);
        self.waiting.push(Waiting { number, is_reply, splice });
        self.is_undelivered = true;
    }
}

unwind_safe!([T] Shared<T>);

impl<T> Shared<T> {
    pub(super) fn new(items: Vec<T>) -> Self {
        let inner = Inner {
            items: Ptr::new(items),
            version: 0,
            waiting: Fifo::default(),
            replies: 0,
            growth: 0,
            is_undelivered: false,
            rounds: Rounds::default(),
            writer: None,
            held_by: HeldBy::default(),
            owner_is_gone: false,
            is_closed: false,
            source: Source::default(),
        };
        Self {
            splices: Emitter::new(),
            told: Ptr::new(Timestamp::new(0)),
            inner: Lock::new(inner),
            writers: Sleepers::default(),
        }
    }

    #[inline]
    pub(super) fn lock(&self) -> Guard<'_, Inner<T>> {
        self.inner.lock()
    }

    #[inline]
    pub(super) fn snapshot(&self) -> Ptr<Vec<T>> {
        Ptr::clone(&self.lock().items)
    }

    #[inline]
    pub(super) fn has_listeners(&self) -> bool {
        self.splices.signal().has_listeners()
    }

    /// The node, for a new dependant.
    pub(super) fn node(&self) -> Ptr<Node> {
        let inner = &mut *self.lock();
        inner.source.node(inner.owner_is_gone)
    }

    /// Gives every listener one splice. Only the deliverer may.
    #[inline(always)]
    pub(super) fn tell(&self, number: u64, splice: (&usize, &[T], &[T]), panic: &mut FirstPanic) {
        self.told.set(number);
        if let Some(list) = self.splices.occupied_list() {
            list.emit_to_all(splice, panic);
        }
    }

    /// The owner is gone. If listeners have splices coming, their delivery closes the list.
    pub(crate) fn abandon(&self) {
        let mut inner = self.lock();
        inner.owner_is_gone = true;
        let ending = inner.source.ending();
        let mut panic = FirstPanic::default();
        if inner.rounds.deliverer().is_none() {
            self.finish(inner, true, &mut panic);
        } else {
            drop(inner);
        }
        ending.run(&mut panic);
        panic.resume();
    }

    #[cold]
    fn close(&self, mut inner: Guard<'_, Inner<T>>, panic: &mut FirstPanic) {
        inner.is_closed = true;
        drop(inner);
        panic.run(|| self.splices.close());
    }

    fn request_delivery<'a>(&'a self, mut inner: Guard<'a, Inner<T>>, panic: &mut FirstPanic) {
        if inner.is_undelivered && inner.rounds.request(current_thread()) {
            delivery::deliver(self, inner, panic);
        }
    }
}

impl<T: 'static> Shared<T> {
    /// Delivers the splices that wait, or leaves that to a running delivery or the end of a batch.
    pub(super) fn notify<'a>(
        self: &'a Ptr<Self>,
        mut inner: Guard<'a, Inner<T>>,
        panic: &mut FirstPanic,
    ) {
        let Some(batch) = batch::current() else { return self.request_delivery(inner, panic) };
        if inner.held_by.insert(batch) {
            let this = Ptr::clone(self);
            batch::hold(Box::new(move || {
                let mut panic = FirstPanic::default();
                let mut inner = this.lock();
                inner.held_by.remove(batch);
                this.request_delivery(inner, &mut panic);
                panic.resume();
            }));
        }
    }
}

impl<T> AsMut<Rounds> for Inner<T> {
    fn as_mut(&mut self) -> &mut Rounds {
        &mut self.rounds
    }
}

impl<T> Subject for Shared<T> {
    type Guard<'a>
        = Guard<'a, Inner<T>>
    where
        T: 'a;

    /// Tells the splices that wait now. Those that its listeners make are for the next round.
    #[inline(never)]
    fn round<'a>(&'a self, mut inner: Self::Guard<'a>, panic: &mut FirstPanic) -> Self::Guard<'a> {
        inner.is_undelivered = false;
        let end = inner.version;
        while inner.growth <= MAX_GROWTH
            && let Some(waiting) = inner.waiting.pop_if(|waiting| waiting.number < end)
        {
            let Waiting { number, is_reply, splice } = waiting;
            inner.replies = 0;
            drop(inner);
            let Splice { at, removed, added } = &splice;
            self.tell(number, (at, removed.as_slice(), added.as_slice()), panic);
            panic.run(|| drop(splice));
            inner = self.lock();
            if is_reply {
                inner.growth = (inner.growth + inner.replies).saturating_sub(1);
            }
        }
        if inner.growth > MAX_GROWTH {
            inner.rounds.stop_growing(self.culprit());
        }
        inner
    }

    #[inline(always)]
    fn finish<'a>(&'a self, mut inner: Self::Guard<'a>, has_settled: bool, panic: &mut FirstPanic) {
        inner.is_undelivered &= has_settled;
        inner.growth = 0;
        if inner.owner_is_gone && !inner.is_undelivered {
            self.close(inner, panic);
        }
    }

    fn relock(&self) -> Self::Guard<'_> {
        self.lock()
    }

    fn culprit(&self) -> Culprit {
        let advice = "every change is a splice, even to an equal item, so a listener must check \
                      whether its change is still needed";
        Culprit { kind: "a list of", type_name: type_name::<T>(), advice }
    }
}
