//! Telling an emitter's owner how many listeners it has.
//!
//! The functions that reach its list are `#[inline]`, so only a crate that uses it compiles that list.

use std::any::type_name;
use std::mem;

use super::connection::Connection;
use super::emitter::Emitter;
use super::list::{CountHook, Extras};
use super::primitives::{Guard, Lock, MaybeSendSync, current_thread};
use crate::delivery::{self, Culprit, Rounds, Subject};
use crate::platform::unwind::FirstPanic;
use crate::shape::Shape;

impl<S: Shape> Emitter<S> {
    /// Calls `watcher` when the number of listeners changes, so that a source can be started
    /// and stopped. There is no initial call, and none when the emitter is dropped.
    ///
    /// Counts are delivered as a state's values are: one at a time and in order, skipping some
    /// when changes nest or race, and ending on the current one. If a watcher panics in a
    /// connect, that listener is disconnected again, since nobody gets its connection.
    ///
    /// ```
    #[doc = example!(use {Emitter, State})]
    ///
    /// let (ticks, is_running) = (Emitter::<fn()>::new(), State::new(false));
    /// let timer = is_running.downgrade();
    /// ticks.on_listener_count(move |count| timer.set(count > 0));
    ///
    /// let connection = ticks.signal().connect(|| println!("tick"));
    /// assert!(is_running.get());
    /// connection.disconnect();
    /// assert!(!is_running.get());
    /// ```
    pub fn on_listener_count(
        &self,
        watcher: impl Fn(usize) + MaybeSendSync + 'static,
    ) -> Connection {
        let extras = self.signal().list().extras();
        let watchers = extras.hook(|| Watchers {
            shape: type_name::<S>(),
            counts: Emitter::new(),
            progress: Lock::new(Progress { rounds: Rounds::default(), announced: extras.count() }),
        });
        if !watchers.counts.signal().has_listeners() {
            // A change that raced with the making of the hook was not announced.
            watchers.progress.lock().announced = extras.count();
        }
        watchers.counts.signal().connect(move |count| watcher(*count))
    }
}

struct Watchers {
    shape: &'static str,
    counts: Emitter<fn(&usize)>,
    progress: Lock<Progress>,
}

struct Progress {
    rounds: Rounds,
    announced: usize,
}

impl AsMut<Rounds> for Progress {
    fn as_mut(&mut self) -> &mut Rounds {
        &mut self.rounds
    }
}

impl CountHook for Watchers {
    #[inline]
    fn changed(&self, extras: &Extras) {
        let count = Count { watchers: self, extras };
        let mut progress = self.progress.lock();
        if progress.rounds.request(current_thread()) {
            let mut panic = FirstPanic::default();
            delivery::deliver(&count, progress, &mut panic);
            panic.resume();
        }
    }

    #[inline]
    fn close(&self) {
        self.counts.close();
    }
}

/// A list's count, with those who watch it.
struct Count<'a> {
    watchers: &'a Watchers,
    extras: &'a Extras,
}

impl Subject for Count<'_> {
    type Guard<'a>
        = Guard<'a, Progress>
    where
        Self: 'a;

    #[inline]
    fn round<'a>(
        &'a self,
        mut progress: Self::Guard<'a>,
        panic: &mut FirstPanic,
    ) -> Self::Guard<'a> {
        let count = self.extras.count();
        if mem::replace(&mut progress.announced, count) == count {
            return progress;
        }
        drop(progress);
        if let Some(watchers) = self.watchers.counts.occupied_list() {
            watchers.emit_to_all((&count,), panic);
        }
        self.watchers.progress.lock()
    }

    fn finish<'a>(
        &'a self,
        _progress: Self::Guard<'a>,
        _has_settled: bool,
        _panic: &mut FirstPanic,
    ) {
    }

    fn relock(&self) -> Self::Guard<'_> {
        self.watchers.progress.lock()
    }

    fn culprit(&self) -> Culprit {
        let advice = "`on_listener_count` must not connect or disconnect on every call";
        Culprit { kind: "the listener count of", type_name: self.watchers.shape, advice }
    }
}
