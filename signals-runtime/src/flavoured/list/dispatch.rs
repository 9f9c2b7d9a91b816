//! Calling a list's listeners.

use std::panic::{self, AssertUnwindSafe};
use std::thread;

use super::lane::{Entries, Found, Lane};
use super::listener::Listener;
use super::locking::{List, path};
use super::primitives::SpreadPin;
use crate::platform::hint::cold_path;
use crate::platform::unwind::FirstPanic;
use crate::shape::{Args, Relay, Shape};

/// Keeps the entries as they are for the length of an emit.
struct PinnedLane<'a, S: Shape> {
    entries: SpreadPin<'a, Entries<S>>,
    // Declared last, so that it runs once `entries` is released.
    exit: Exit<'a, S>,
}

impl<'a, S: Shape> PinnedLane<'a, S> {
    #[inline]
    fn new(entries: SpreadPin<'a, Entries<S>>, list: &'a List<S>, lane: &'a Lane<S>) -> Self {
        Self { entries, exit: Exit { list, lane } }
    }

    /// The first listener at or after `position`, which is moved past it.
    #[inline]
    fn next(&self, position: &mut usize) -> Option<Found<'_, S>> {
        loop {
            let entry = self.entries.get(*position)?;
            if let Some(listener) = self.exit.list.lanes.find(entry) {
                *position += 1;
                return Some(listener);
            }
            *position += entry.run().max(1) as usize;
        }
    }

    /// Calls the listeners from `position` on that only observe.
    fn call_observers(&self, position: usize, mut args: Args<S>) {
        let Some(observers) = self.exit.lane.observers() else { return };
        for &observer in observers.iter().filter(|observer| **observer as usize >= position) {
            if let Some(listener) = self.exit.list.lanes.find(&self.entries[observer as usize]) {
                listener.call(S::reborrow(&mut args));
            }
        }
    }
}

/// Frees the lane if it was closed during the emit.
struct Exit<'a, S: Shape> {
    list: &'a List<S>,
    lane: &'a Lane<S>,
}

impl<S: Shape> Drop for Exit<'_, S> {
    #[inline]
    fn drop(&mut self) {
        if !self.lane.is_open_after_unpin() {
            self.list.vacate(self.lane);
        }
    }
}

/// Calls the listener of an entry of the first lane, which holds no loans, and returns from the emit
/// if its reply stops it.
macro_rules! call_held {
    ($entry:ident, $args:ident) => {
        match $entry.held() {
            Some(listener) => {
                if let Some(reply) = listener.call(S::reborrow(&mut $args))
                    && reply.stops()
                {
                    return reply;
                }
            }
            None => cold_path(),
        }
    };
}

impl<S: Shape> List<S> {
    /// Calls listeners until one's reply stops the emit, and after that only the observers.
    #[inline]
    pub(crate) fn emit(&self, args: Args<S>) -> S::Reply
    where
        S::Reply: Relay,
    {
        if self.path() == path::ONE { self.emit_to_one(args) } else { self.emit_to_many(args) }
    }

    /// Most signals have one listener, and it should not pay for a loop's registers.
    #[inline(never)]
    fn emit_to_one(&self, args: Args<S>) -> S::Reply
    where
        S::Reply: Relay,
    {
        if let Some(entries) = self.lanes.try_pin_uncontended() {
            // These are the fields of a `PinnedLane`, which apart can stay in registers.
            let (_exit, entries) = (Exit { list: self, lane: &self.lanes }, entries);
            if let [only] = &entries[..]
                && let Some(listener) = only.held()
                && self.lanes.is_open()
            {
                return listener.call(args).unwrap_or(Relay::PASS);
            }
        }
        cold_path();
        self.emit_to_many(args)
    }

    #[inline(never)]
    fn emit_to_many(&self, mut args: Args<S>) -> S::Reply
    where
        S::Reply: Relay,
    {
        if self.can_take_short_path()
            && let Some(entries) = self.lanes.try_pin()
        {
            let pin = PinnedLane::new(entries, self, &self.lanes);
            if self.lanes.is_open() {
                // Unrolling makes up for the two tests per listener that a bare loop does not make.
                let (fours, rest) = pin.entries.as_chunks();
                for [a, b, c, d] in fours {
                    call_held!(a, args);
                    call_held!(b, args);
                    call_held!(c, args);
                    call_held!(d, args);
                }
                for entry in rest {
                    call_held!(entry, args);
                }
                return Relay::PASS;
            }
        }
        self.emit_generally(args)
    }

    #[inline]
    fn can_take_short_path(&self) -> bool {
        let path = self.path();
        matches!(path, path::ONE | path::MANY) || (path == path::SCOPED && !self.has_disconnected())
    }

    /// Serves any list, such as one that has observers or has changed since the last emit.
    #[inline(never)]
    fn emit_generally(&self, mut args: Args<S>) -> S::Reply
    where
        S::Reply: Relay,
    {
        let Some(pin) = self.pin() else { return Relay::PASS };
        let mut position = 0;
        while let Some(listener) = pin.next(&mut position) {
            if let Some(reply) = listener.call(S::reborrow(&mut args))
                && reply.stops()
            {
                pin.call_observers(position, args);
                return reply;
            }
        }
        Relay::PASS
    }

    /// Calls every listener, however many of them panic.
    #[inline]
    pub(crate) fn emit_to_all(&self, mut args: Args<S>, panic: &mut FirstPanic) {
        // The pin's start and end drop listeners that have left, and that may panic too.
        panic.run_with(|panic| {
            let Some(pin) = self.pin() else { return };
            for entry in &*pin.entries {
                if let Some(listener) = self.lanes.find(entry) {
                    panic.run(|| drop(listener.call(S::reborrow(&mut args))));
                }
            }
        });
    }

    pub(crate) fn collect(&self, mut args: Args<S>) -> Vec<S::Reply> {
        self.gather(|listener| listener.call(S::reborrow(&mut args)))
    }

    pub(crate) fn emit_isolated(&self, mut args: Args<S>) -> Vec<thread::Result<S::Reply>> {
        self.gather(|listener| {
            let call = || listener.call(S::reborrow(&mut args));
            panic::catch_unwind(AssertUnwindSafe(call)).transpose()
        })
    }

    fn gather<T>(&self, mut call: impl FnMut(&dyn Listener<S>) -> Option<T>) -> Vec<T> {
        let mut replies = Vec::new();
        if let Some(pin) = self.pin() {
            for entry in &*pin.entries {
                if let Some(listener) = self.lanes.find(entry)
                    && let Some(reply) = call(&*listener)
                {
                    replies.push(reply);
                }
            }
        }
        replies
    }

    /// The entries to call, unless the list is muted.
    #[inline]
    fn pin(&self) -> Option<PinnedLane<'_, S>> {
        let path = self.path();
        if !matches!(path, path::ONE | path::MANY) && !self.is_audible() {
            return None;
        }
        // Without this test before the pin, new emits could keep a stale lane pinned for ever.
        if path != path::UNKNOWN
            && self.lanes.is_open()
            && let Some(entries) = self.lanes.try_pin()
        {
            let pin = PinnedLane::new(entries, self, &self.lanes);
            if self.lanes.is_open() {
                return Some(pin);
            }
        }
        let (lane, entries) = self.lend();
        Some(PinnedLane::new(entries, self, lane))
    }
}
