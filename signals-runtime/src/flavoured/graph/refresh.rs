//! Bringing a value up to date: its inputs first, and then its function if one has changed.

use std::mem;

use super::clock;
use super::mark::{spread_final, withdraw_final, withdraw_untold};
use super::node::{Attempt, FINAL, Inner, Kind, MARKS, Node, STALE, UNTOLD};
use super::primitives::{Guard, Ptr};
use crate::delivery::running::Running;
use crate::delivery::scope;
use crate::platform::spare::Spare;
use crate::platform::thread::per_thread;
use crate::platform::unwind::FirstPanic;

per_thread! { static SPARE: Spare<Check> = Spare::new(); }

impl Node {
    /// Makes the value that of the inputs as they are now.
    #[inline]
    pub(crate) fn refresh(self: &Ptr<Self>) {
        if self.has(STALE) {
            self.refresh_in_scope();
        }
    }

    /// A function may drop a state. The scope holds back what that closes until it has returned.
    fn refresh_in_scope(self: &Ptr<Self>) {
        let mut panic = FirstPanic::default();
        scope(&mut panic, |panic| _ = panic.run(|| self.refresh_as_of(clock::now())));
        panic.resume_always();
    }

    /// Makes the value fresh as of `now`. A scope must be open.
    #[inline]
    pub(super) fn refresh_as_of(self: &Ptr<Self>, now: u64) {
        if self.is_fresh(now) {
            return;
        }
        let mut progress = Progress::default();
        while let Some(input) = self.advance(&mut progress, now) {
            refresh_deeply(input, now);
        }
    }

    /// Goes on checking the inputs. It returns one that must be refreshed first, or else leaves
    /// the value fresh.
    #[inline(always)]
    fn advance(self: &Ptr<Self>, progress: &mut Progress, now: u64) -> Option<Ptr<Self>> {
        loop {
            let inner = self.lock();
            if self.is_fresh(now) {
                return None;
            }
            let verified_at = self.verified_at.get();
            if progress.verified_at != verified_at {
                // This is the first look, or another thread may have replaced the inputs.
                *progress = Progress { verified_at, checked: 0, cause: 0 };
            }
            let must_run = |progress: &Progress| inner.must_run || progress.cause > verified_at;
            for edge in &inner.inputs()[progress.checked..] {
                // What a tracking function read after a changed input, it may not read again.
                if inner.kind == Kind::Tracking && must_run(progress) {
                    break;
                }
                if !edge.input.is_fresh(now) {
                    return Some(Ptr::clone(&edge.input));
                }
                progress.cause = progress.cause.max(edge.input.changed_at.get());
                progress.checked += 1;
            }
            if !must_run(progress) {
                self.verify(inner, now, None);
                return None;
            }
            // A run after a panic may give a new value although no input has changed.
            let cause = if inner.must_run && verified_at != 0 { now } else { progress.cause };
            drop(inner);
            let mut attempt = Attempt {
                node: self,
                now,
                began_from: verified_at,
                cause,
                inputs: None,
                has_failed_read: false,
                is_committed: false,
            };
            self.function().run(&mut attempt);
            if attempt.is_committed {
                return None;
            }
        }
    }

    /// Records that the value is right as of `now`, and releases the lock. A new value comes as
    /// the time of its cause and a function that stores it.
    #[inline(always)]
    fn verify(
        self: &Ptr<Self>,
        inner: Guard<'_, Inner>,
        now: u64,
        change: Option<(u64, &mut dyn FnMut(bool))>,
    ) {
        let (mut any, mut all, mut newest, mut height) = (0, FINAL, 0, self.height.get());
        for edge in inner.inputs() {
            let flags = edge.input.flags.get();
            (any, all) = (any | flags, all & flags);
            newest = newest.max(edge.input.changed_at.get());
            height = height.max(edge.input.height.get().saturating_add(1));
        }
        if let Some((cause, store)) = change {
            // Whoever sees the value must see its time too.
            self.changed_at.set(self.changed_at.get().max(cause).max(newest));
            store(inner.is_listened);
        }
        let is_final = if inner.kind == Kind::Entry { inner.inputs_are_final() } else { all != 0 };
        let old = self.flags.get();
        let mut flags = old & MARKS & if newest > now { MARKS } else { any };
        flags |= if inner.must_run { STALE } else { 0 };
        flags |= if is_final { old & FINAL } else { 0 };
        self.height.set(height);
        // Whoever finds the node fresh by its time must not see the old `FINAL`.
        self.flags.set(flags);
        self.verified_at.set(now);
        drop(inner);

        // Only a new input can have a mark or an end that never reached this node.
        if any & !flags & UNTOLD != 0 {
            withdraw_untold(self, now);
        }
        match (is_final, old & FINAL != 0) {
            (true, false) => spread_final(self),
            (false, true) => withdraw_final(self),
            _ => {}
        }
    }
}

/// How far the check of a node's inputs has got.
#[derive(Default)]
struct Progress {
    verified_at: u64,
    checked: usize,
    /// The newest change among those checked.
    cause: u64,
}

struct Check {
    node: Ptr<Node>,
    progress: Progress,
}

/// Refreshes a node with a stack of its own, however long the chain under it is.
fn refresh_deeply(node: Ptr<Node>, now: u64) {
    let mut waiting = SPARE.try_with(Spare::take).unwrap_or_default();
    let mut check = Check { node, progress: Progress::default() };
    loop {
        if let Some(node) = check.node.advance(&mut check.progress, now) {
            waiting.push(mem::replace(&mut check, Check { node, progress: Progress::default() }));
        } else if let Some(dependant) = waiting.pop() {
            check = dependant;
        } else {
            break;
        }
    }
    _ = SPARE.try_with(|spare| spare.keep(waiting));
}

impl Attempt<'_> {
    /// Marks the node's function as running on this thread, and panics if it is already.
    #[inline]
    pub(crate) fn begin(&self, type_name: &str) -> Running {
        Running::begin(Ptr::as_ptr(self.node).addr(), type_name)
    }

    /// Ends the run, unless another thread's came first. If the value has changed, `store` stores
    /// it; it is told whether there are listeners, and runs under the node's lock, so it must
    /// drop nothing.
    pub(crate) fn commit(&mut self, store: Option<&mut dyn FnMut(bool)>) {
        let mut inner = self.node.lock();
        if self.node.verified_at.get() != self.began_from {
            return;
        }
        if self.inputs.is_some() {
            mem::swap(&mut inner.inputs, &mut self.inputs);
        }
        inner.must_run = self.has_failed_read;
        self.is_committed = true;
        self.node.verify(inner, self.now, store.map(|store| (self.cause, store)));
    }
}
