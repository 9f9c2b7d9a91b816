//! Bringing a value up to date: its inputs first, and then its function if one has changed.

use std::mem;

use super::clock;
use super::mark::{spread_final, withdraw_final, withdraw_untold};
use super::node::{Attempt, FINAL, Inner, Kind, MARKS, Node, STALE, UNTOLD};
use super::primitives::{Guard, Ptr};
use crate::delivery::running::{self, Running};
use crate::delivery::scope;
use crate::platform::spare::Spare;
use crate::platform::thread::per_thread;
use crate::platform::unwind::FirstPanic;

/// A refresh recurses through this many inputs, which is quicker than keeping a stack of its own.
const MAX_RECURSION: u32 = 64;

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
        if !self.is_fresh(now) {
            // Tracking functions nest, and the bound would then hold for each of them anew.
            self.refresh_recursively(now, if running::is_any() { MAX_RECURSION } else { 0 });
        }
    }

    fn refresh_recursively(self: &Ptr<Self>, now: u64, depth: u32) {
        let mut progress = Progress::default();
        while let Some(input) = self.advance(&mut progress, now) {
            if depth < MAX_RECURSION {
                input.refresh_recursively(now, depth + 1);
            } else {
                refresh_deeply(input, now);
            }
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
                let inputs = Inputs::of(&inner);
                self.verify(inner, inputs, now);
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

    /// Records that the value is right as of `now`, and releases the lock.
    #[inline(always)]
    fn verify(self: &Ptr<Self>, inner: Guard<'_, Inner>, inputs: Inputs, now: u64) {
        let Inputs { any, all, newest, height } = inputs;
        let is_final = if inner.kind == Kind::Entry { inner.inputs_are_final() } else { all != 0 };
        let old = self.flags.get();
        let mut flags = old & MARKS & if newest > now { MARKS } else { any };
        flags |= if inner.must_run { STALE } else { 0 };
        flags |= if is_final { old & FINAL } else { 0 };
        self.height.set(height.max(self.height.get()));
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

/// What a node's inputs have between them.
#[derive(Clone, Copy)]
struct Inputs {
    /// The flags that any of them has.
    any: u32,
    /// [`FINAL`], if all of them have it.
    all: u32,
    /// The time of the newest change.
    newest: u64,
    /// The least height above them.
    height: u32,
}

impl Inputs {
    #[inline(always)]
    fn of(inner: &Inner) -> Self {
        let (mut any, mut all, mut newest, mut height) = (0, FINAL, 0, 0);
        for edge in inner.inputs() {
            let flags = edge.input.flags.get();
            (any, all) = (any | flags, all & flags);
            newest = newest.max(edge.input.changed_at.get());
            height = height.max(edge.input.height.get().saturating_add(1));
        }
        Self { any, all, newest, height }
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
#[inline(never)]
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

impl<'a> Attempt<'a> {
    /// Marks the node's function as running on this thread, and panics if it is already.
    #[inline]
    pub(crate) fn begin(&self, type_name: &str) -> Running {
        Running::begin(Ptr::as_ptr(self.node).addr(), type_name)
    }

    /// Ends a run whose result equals the last.
    pub(crate) fn commit_unchanged(&mut self) {
        if let Some(commit) = self.commit() {
            commit.finish();
        }
    }

    /// Begins to end a run with a new result, which the caller stores before it finishes the commit.
    #[inline(always)]
    pub(crate) fn commit_change(&mut self) -> Option<Commit<'a>> {
        let commit = self.commit()?;
        // Whoever sees the value must see its time too.
        let changed_at = &self.node.changed_at;
        changed_at.set(changed_at.get().max(self.cause).max(commit.inputs.newest));
        Some(commit)
    }

    /// `None` if another thread's run came first.
    #[inline(always)]
    fn commit(&mut self) -> Option<Commit<'a>> {
        let mut inner = self.node.lock();
        if self.node.verified_at.get() != self.began_from {
            return None;
        }
        if self.inputs.is_some() {
            mem::swap(&mut inner.inputs, &mut self.inputs);
        }
        inner.must_run = self.has_failed_read;
        self.is_committed = true;
        Some(Commit { node: self.node, inputs: Inputs::of(&inner), inner, now: self.now })
    }
}

/// The end of a run. It holds the node's lock, so drop no value of the user's until it is finished.
#[must_use]
pub(crate) struct Commit<'a> {
    node: &'a Ptr<Node>,
    inner: Guard<'a, Inner>,
    inputs: Inputs,
    now: u64,
}

impl Commit<'_> {
    #[inline]
    pub(crate) fn is_listened(&self) -> bool {
        self.inner.is_listened
    }

    #[inline(always)]
    pub(crate) fn finish(self) {
        self.node.verify(self.inner, self.inputs, self.now);
    }
}
