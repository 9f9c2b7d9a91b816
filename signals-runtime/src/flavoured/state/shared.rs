//! What all handles to one state share: the value, and its one delivery at a time.
//!
//! Values are shared snapshots, so that readers, listeners and destructors run outside the lock.

use std::any::type_name;
use std::mem;

use super::graph::{Change, Orphans, Source};
use super::preview::Previewers;
use super::primitives::{Guard, Lock, Ptr, Sleepers, current_thread};
use super::signal::Emitter;
use crate::delivery::batch::HeldBy;
use crate::delivery::{self, Culprit, Rounds, Subject};
use crate::platform::thread::ThreadKey;
use crate::platform::unwind::{FirstPanic, unwind_safe};

named_in_thread_errors! {
    pub(crate) struct Shared<T> {
        pub(crate) changes: Emitter<fn(&T, &T)>,
        inner: Lock<Inner<T>>,
        /// Writers that wait for an `update`.
        pub(super) writers: Sleepers,
    }
}

pub(crate) struct Inner<T> {
    pub(crate) value: Ptr<T>,
    pub(crate) previous: Option<Ptr<T>>,
    pub(crate) delivered: Ptr<T>,
    /// Counts the stores.
    pub(crate) version: u64,
    pub(crate) delivered_version: u64,
    pub(crate) is_undelivered: bool,
    pub(crate) rounds: Rounds,
    pub(crate) owner_is_gone: bool,
    /// Whether the listeners have been dropped. A list that is made later starts closed.
    pub(super) is_closed: bool,
    pub(super) extras: Option<Box<Extras<T>>>,
}

/// What most states never need.
pub(crate) struct Extras<T> {
    pub(super) updater: Option<ThreadKey>,
    /// The batches that will release this state.
    pub(super) held_by: HeldBy,
    pub(super) source: Source,
    /// A computed value tells nobody of a value that equals the one last delivered. It sets this
    /// when that first becomes possible, which takes two stores without a round between them.
    pub(crate) is_same: Option<fn(&T, &T) -> bool>,
    pub(super) previewers: Previewers<T>,
}

impl<T> Extras<T> {
    #[cold]
    fn new() -> Box<Self> {
        let (held_by, source, previewers) =
            (HeldBy::default(), Source::default(), Previewers::new());
        Box::new(Self { updater: None, held_by, source, is_same: None, previewers })
    }
}

/// A value that is no longer needed, to be dropped after the lock is released.
pub(crate) type Stale<T> = (Option<T>, Option<Ptr<T>>);

impl<T> Inner<T> {
    /// The extras, which are made now if there are none.
    #[inline]
    pub(crate) fn extras(&mut self) -> &mut Extras<T> {
        self.extras.get_or_insert_with(Extras::new)
    }

    #[inline]
    pub(super) fn has_dependants(&mut self) -> bool {
        self.extras.as_mut().is_some_and(|extras| extras.source.has_dependants())
    }

    /// Does [`Source::mark`].
    #[inline]
    pub(super) fn mark(&self, change: Change) -> Option<Orphans> {
        self.extras.as_ref()?.source.mark(change)
    }

    /// Stores a value, in the allocation of the previous one if nobody else has that.
    #[inline]
    pub(crate) fn store(&mut self, value: T) -> Stale<T> {
        if let Some(previous) = &mut self.previous
            && let Some(reused) = Ptr::get_mut(previous)
        {
            let stale = mem::replace(reused, value);
            mem::swap(previous, &mut self.value);
            self.version += 1;
            return (Some(stale), None);
        }
        self.store_shared(Ptr::new(value))
    }

    #[inline]
    pub(super) fn store_shared(&mut self, value: Ptr<T>) -> Stale<T> {
        self.version += 1;
        (None, self.previous.replace(mem::replace(&mut self.value, value)))
    }

    /// Marks the value as delivered, and returns the one that was.
    #[inline]
    pub(crate) fn begin_round(&mut self) -> Ptr<T> {
        self.is_undelivered = false;
        self.delivered_version = self.version;
        mem::replace(&mut self.delivered, Ptr::clone(&self.value))
    }
}

unwind_safe!([T] Shared<T>);

impl<T> Shared<T> {
    pub(crate) fn new(value: T) -> Self {
        let value = Ptr::new(value);
        let inner = Inner {
            delivered: Ptr::clone(&value),
            value,
            previous: None,
            version: 0,
            delivered_version: 0,
            is_undelivered: false,
            rounds: Rounds::default(),
            owner_is_gone: false,
            is_closed: false,
            extras: None,
        };
        Self { changes: Emitter::new(), inner: Lock::new(inner), writers: Sleepers::default() }
    }

    #[inline]
    pub(crate) fn lock(&self) -> Guard<'_, Inner<T>> {
        self.inner.lock()
    }

    #[inline]
    pub(crate) fn snapshot(&self) -> Ptr<T> {
        Ptr::clone(&self.lock().value)
    }

    /// Delivers the value, or leaves that to a delivery that is running.
    #[inline]
    pub(crate) fn request_delivery<'a>(
        &'a self,
        mut inner: Guard<'a, Inner<T>>,
        panic: &mut FirstPanic,
    ) {
        let is_idle = inner.rounds.deliverer().is_none() && !inner.owner_is_gone;
        if is_idle && !self.changes.signal().has_listeners() {
            let old = inner.begin_round();
            drop(inner);
            panic.run(|| drop(old));
        } else if inner.rounds.request(current_thread()) {
            delivery::deliver(self, inner, panic);
        }
    }

    /// Delivers a computed value that has been stored since its last round. A scope must be open.
    pub(crate) fn deliver_in_scope(&self, panic: &mut FirstPanic) {
        let mut inner = self.lock();
        if inner.version == inner.delivered_version {
            return;
        }
        inner.is_undelivered = true;
        if inner.rounds.request(current_thread()) {
            delivery::deliver_rest(self, self.round(inner, panic), panic);
        }
    }

    /// The owner is gone. If listeners have a value coming, its delivery closes the state.
    pub(crate) fn abandon(&self) {
        let mut inner = self.lock();
        inner.owner_is_gone = true;
        let is_delivering_elsewhere =
            inner.rounds.deliverer().is_some_and(|id| id != current_thread());
        inner.is_closed |= !inner.is_undelivered && !is_delivering_elsewhere;
        let must_close = inner.is_closed;
        let ending = inner.extras.as_ref().map(|extras| extras.source.ending());
        drop(inner);
        let mut panic = FirstPanic::default();
        if must_close {
            panic.run(|| self.changes.close());
        }
        if let Some(ending) = ending {
            ending.run(&mut panic);
        }
        panic.resume();
    }

    /// The round of a computed value that has changed more than once, and may be back where it was.
    #[cold]
    fn round_unless_same<'a>(
        &'a self,
        mut inner: Guard<'a, Inner<T>>,
        is_same: fn(&T, &T) -> bool,
        panic: &mut FirstPanic,
    ) -> Guard<'a, Inner<T>> {
        inner.is_undelivered = false;
        let (new, old) = (Ptr::clone(&inner.value), Ptr::clone(&inner.delivered));
        let version = inner.version;
        drop(inner);
        let mut has_changed = false;
        panic.run(|| has_changed = !is_same(&new, &old));
        let mut replaced = None;
        if has_changed {
            let mut inner = self.lock();
            inner.delivered_version = version;
            replaced = Some(mem::replace(&mut inner.delivered, Ptr::clone(&new)));
            drop(inner);
            self.tell(&new, &old, panic);
        } else {
            let mut inner = self.lock();
            inner.delivered_version = inner.delivered_version.max(version);
            let previewers = inner.extras().previewers.take_up_to(version);
            drop(inner);
            for previewer in previewers {
                panic.run(|| previewer.settle(&new, is_same));
                panic.run(|| drop(previewer));
            }
        }
        panic.run(|| drop((new, old, replaced)));
        self.lock()
    }

    #[inline]
    fn tell(&self, new: &T, old: &T, panic: &mut FirstPanic) {
        if let Some(list) = self.changes.occupied_list() {
            list.emit_to_all((new, old), panic);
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

    #[inline(always)]
    fn round<'a>(&'a self, mut inner: Self::Guard<'a>, panic: &mut FirstPanic) -> Self::Guard<'a> {
        if !inner.is_undelivered {
            return inner;
        }
        if inner.version != inner.delivered_version + 1
            && let Some(extras) = &inner.extras
            && let Some(is_same) = extras.is_same
        {
            return self.round_unless_same(inner, is_same, panic);
        }
        let (new, old) = (Ptr::clone(&inner.value), inner.begin_round());
        drop(inner);
        self.tell(&new, &old, panic);
        panic.run(|| drop((new, old)));
        self.lock()
    }

    #[inline]
    fn finish<'a>(&'a self, mut inner: Self::Guard<'a>, has_settled: bool, panic: &mut FirstPanic) {
        inner.is_undelivered &= has_settled;
        let must_close = inner.owner_is_gone && !inner.is_undelivered;
        inner.is_closed |= must_close;
        drop(inner);
        if must_close {
            panic.run(|| self.changes.close());
        }
    }

    fn relock(&self) -> Self::Guard<'_> {
        self.lock()
    }

    fn culprit(&self) -> Culprit {
        let advice = "where states follow each other, use `set_if_changed` with values that equal \
                      themselves, which NaN does not";
        Culprit { kind: "a state of", type_name: type_name::<T>(), advice }
    }
}
