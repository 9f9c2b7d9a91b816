//! Delivering a queued value: refreshing it, telling its listeners, and closing it if it is final.

use std::mem;

use super::clock;
use super::mark::withdraw_untold;
use super::node::{FINAL, Inner, Kind, Node, STALE};
use super::primitives::{Guard, Ptr};
use super::queue::{self, Job};
use crate::delivery::queue::Place;
use crate::platform::unwind::FirstPanic;

impl Job for Node {
    #[inline]
    fn run(self: &Ptr<Self>, place: Place, panic: &mut FirstPanic) {
        let mut inner = self.lock();
        let mut will_tell = mem::take(&mut inner.must_tell) && inner.is_listened;
        if will_tell {
            drop(inner);
            place.check_rounds(|| self.function().culprit());
            let now = clock::now();
            will_tell = panic.run(|| self.refresh_as_of(now));
            // It stays stale after a panic, or if another thread has set an input meanwhile.
            let has_raced = self.has(STALE) && withdraw_untold(self, now);
            // A tracking value with new inputs must wait for their listeners.
            let has_risen = will_tell && self.height.get() > place.height;
            will_tell &= !has_risen;
            inner = self.lock();
            inner.must_tell |= has_raced || has_risen;
        }
        inner.is_queued = inner.must_tell;
        if inner.is_queued {
            queue::push(place.at_height(self.height.get()), self);
        }
        if will_tell && inner.last_round.allows_another() {
            inner.tellers += 1;
            drop(inner);
            panic.run_with(|panic| self.function().tell(panic));
            inner = self.lock();
            inner.tellers -= 1;
        }
        if self.has(FINAL) {
            self.close_if_final(inner);
        }
    }
}

impl Node {
    #[cold]
    fn close_if_final<'a>(self: &'a Ptr<Self>, mut inner: Guard<'a, Inner>) {
        let is_idle = |inner: &Inner| inner.is_listened && !inner.is_queued && inner.tellers == 0;
        if is_idle(&inner) && self.has(STALE) && inner.kind != Kind::Entry {
            drop(inner);
            // After a silent set, a tracking function may turn to a state that lives on. Nobody
            // asked for this value, so a panic is left for the next read to raise again.
            let mut ignored = FirstPanic::default();
            ignored.run(|| self.refresh_as_of(clock::now()));
            drop(ignored);
            inner = self.lock();
        }
        if is_idle(&inner) && self.has(FINAL) {
            drop(inner);
            self.function().close();
        }
    }
}
