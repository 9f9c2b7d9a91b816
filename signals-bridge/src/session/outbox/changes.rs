//! How changes of states enter the queue: a batch is marked as one, and a `latest` value takes out
//! the one before it.
//!
//! Every entry is queued at once, so the order between threads and with emits is kept. Whether more
//! of a batch follows is known only when its thread's outermost set or batch, its scope, ends.
//! Until then the writer is not given it. Batches of two threads that overlap become one.

use std::{cell::RefCell, mem, ptr, sync::Arc};

use signals_runtime::__private::at_scope_end;

use super::{Batch, Outbox, Queue, Tag};
use crate::{
    lock,
    session::change::{Latest, Skipping},
};

thread_local! {
    /// The queues that this thread's scope has put changes in.
    static TOUCHED: RefCell<Vec<Arc<Outbox>>> = const { RefCell::new(Vec::new()) };
    /// What else is to be done when that scope ends.
    static AT_END: RefCell<Vec<Box<dyn FnOnce()>>> = const { RefCell::new(Vec::new()) };
}

/// The scope that is open on some thread.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope(usize);

impl Scope {
    /// That of this thread, if it has one.
    pub fn current() -> Option<Self> {
        Self::of_this_thread().filter(|_| at_scope_end(end_scope))
    }

    fn of_this_thread() -> Option<Self> {
        TOUCHED.try_with(|touched| Self(ptr::from_ref(touched).addr())).ok()
    }

    /// Has `end` called when this thread's scope ends, and says if it will be.
    pub fn at_end(end: impl FnOnce() + 'static) -> bool {
        at_scope_end(end_scope)
            && AT_END.try_with(|all| all.borrow_mut().push(Box::new(end))).is_ok()
    }
}

#[derive(Debug)]
pub(super) struct OpenScope {
    thread: Scope,
    /// The index of its last change.
    last: Option<usize>,
    /// Whether the writer has stopped waiting for it. Its further changes then go one by one.
    is_released: bool,
    /// Whether one of its changes is never skipped.
    has_kept_change: bool,
}

impl Outbox {
    /// Queues a state's value or a list's splice, as a part of this thread's set or batch.
    pub fn push_change(self: &Arc<Self>, tag: Tag, text: &[u8]) {
        if self.push_change_in(Scope::current(), tag, text) {
            TOUCHED.with_borrow_mut(|touched| touched.push(self.clone()));
        }
    }

    /// Queues a change as a part of any thread's scope, and says if it is the first of that.
    /// That thread must then call [`Self::end_scope`].
    pub fn push_change_in(&self, thread: Option<Scope>, mut tag: Tag, text: &[u8]) -> bool {
        let mut queue = lock(&self.queue);
        if queue.is_closed && !queue.awaits_rest_from(thread) {
            return false;
        }
        let mut is_first = false;
        let mut join = |queue: &mut Queue, tag: &Tag| {
            is_first |= thread.is_some_and(|thread| queue.join_scope(thread, tag));
        };
        if let Tag::Latest(latest) = &mut tag {
            if latest.skipping == Skipping::ByItsCause {
                let scope = queue.open_scopes.iter().find(|scope| Some(scope.thread) == thread);
                let is_kept = scope.is_some_and(|scope| scope.has_kept_change);
                latest.skipping = if is_kept { Skipping::Never } else { Skipping::WithItsInput };
            }
            for related in queue.make_way(latest) {
                join(&mut queue, &related);
                queue.cost += related.overhead();
                queue.entries.push_back((related, 0));
            }
        }
        join(&mut queue, &tag);
        self.push_locked(queue, tag, text);
        is_first
    }

    /// Gives the writer the changes of a scope that has ended, if it made any.
    pub fn end_scope(&self, thread: Scope) {
        let mut queue = lock(&self.queue);
        let Some(index) = queue.open_scopes.iter().position(|scope| scope.thread == thread) else {
            return;
        };
        queue.open_scopes.swap_remove(index);
        let writer = queue.writer.take();
        drop(queue);
        if let Some(writer) = writer {
            writer.wake();
        }
    }

    /// Stops waiting for the scopes that are open.
    pub fn release_scopes(&self) {
        lock(&self.queue).release_scopes();
    }
}

fn end_scope() {
    let Some(thread) = Scope::of_this_thread() else { return };
    while let Ok(Some(end)) = AT_END.try_with(|all| all.borrow_mut().pop()) {
        end();
    }
    while let Some(outbox) = TOUCHED.with_borrow_mut(Vec::pop) {
        outbox.end_scope(thread);
    }
}

impl Queue {
    /// Whether the queue holds the start of this thread's batch, which must not arrive alone.
    fn awaits_rest_from(&self, thread: Option<Scope>) -> bool {
        let is_awaited = |scope: &OpenScope| Some(scope.thread) == thread && !scope.is_released;
        self.failure.is_none() && self.open_scopes.iter().any(is_awaited)
    }

    /// Joins the entry that is pushed next to the thread's last, and says if it is the first.
    fn join_scope(&mut self, thread: Scope, next: &Tag) -> bool {
        let (index, has_kept_change) = (self.entries.len(), !matches!(next, Tag::Latest(_)));
        let Some(scope) = self.open_scopes.iter_mut().find(|scope| scope.thread == thread) else {
            self.open_scopes.push(OpenScope {
                thread,
                last: Some(index),
                is_released: false,
                has_kept_change,
            });
            return true;
        };
        scope.has_kept_change |= has_kept_change;
        if !scope.is_released
            && let Some(last) = scope.last.replace(index)
        {
            if let (Some((Tag::Splice(before), _)), Tag::Splice(next)) =
                (self.entries.back_mut(), next)
            {
                before.is_followed = before.key == next.key;
            }
            for (tag, _) in self.entries.range_mut(last..).filter(|(tag, _)| !is_more(tag)) {
                *tag = Tag::More(Box::new(mem::replace(tag, Tag::Link)));
            }
        }
        false
    }

    /// Takes out the value that a new one replaces. It also takes out, and gives, the values of its
    /// group from that batch on, which would not agree with the older value that the mirror has.
    ///
    /// The search goes back only to where the group last moved, so it is amortised O(1).
    fn make_way(&mut self, new: &mut Latest) -> Vec<Tag> {
        let mut entries = self.entries.iter_mut().map(|(tag, _)| latest(tag)).enumerate().rev();
        let found = entries.find_map(|(at, old)| Some((at, old.filter(|old| old.key == new.key)?)));
        let Some((replaced, old)) = found else { return Vec::new() };
        if new.skipping == Skipping::Never || old.skipping == Skipping::Never {
            old.skipping = Skipping::Never;
            return Vec::new();
        }
        let mut index = replaced;
        while !latest(&mut self.entries[index].0).is_some_and(|it| it.leads(new.group))
            && index.checked_sub(1).is_some_and(|before| is_more(&self.entries[before].0))
        {
            index -= 1;
        }
        self.remove(replaced);

        let mut related = Vec::new();
        while let Some((tag, _)) = self.entries.get_mut(index) {
            if latest(tag).is_some_and(|it| it.group == new.group && it.skipping != Skipping::Never)
            {
                related.extend(self.remove(index).map(|tag| tag.split_more().0));
            } else {
                index += 1;
            }
        }
        for (index, value) in related.iter_mut().filter_map(latest).chain([new]).enumerate() {
            value.is_first_of_group = index == 0;
        }
        related
    }

    /// Takes out an entry that has no text. If it ended a batch, the one before it now does.
    fn remove(&mut self, index: usize) -> Option<Tag> {
        let (removed, _) = self.entries.remove(index)?;
        self.cost -= removed.overhead();
        let before = index.checked_sub(1).filter(|&before| is_more(&self.entries[before].0));
        if let Some(before) = before.filter(|_| !is_more(&removed)) {
            let (tag, _) = &mut self.entries[before];
            *tag = mem::replace(tag, Tag::Link).split_more().0;
        }
        for OpenScope { last, .. } in &mut self.open_scopes {
            *last = match *last {
                Some(last) if last == index => before,
                Some(last) if last > index => Some(last - 1),
                last => last,
            };
        }
        Some(removed)
    }

    /// So many entries are about to be put in front of the others.
    pub(super) fn shift_scopes(&mut self, count: usize) {
        for last in self.open_scopes.iter_mut().filter_map(|scope| scope.last.as_mut()) {
            *last += count;
        }
    }

    pub(super) fn release_scopes(&mut self) {
        for scope in &mut self.open_scopes {
            (scope.last, scope.is_released) = (None, true);
        }
    }

    /// Takes back from a full `batch` and its `bytes` what belongs to open scopes, unless that
    /// costs more than `limit`.
    pub(super) fn put_back_unfinished(
        &mut self,
        batch: &mut Batch,
        mut bytes: Vec<u8>,
        limit: usize,
    ) -> Vec<u8> {
        batch.has_left_some = false;
        let lasts = self.open_scopes.iter().filter_map(|scope| scope.last);
        let Some(last) = lasts.min() else { return bytes };
        let start = batch.entries.range(..last).rposition(|(tag, _)| !is_more(tag));
        let start = start.map_or(0, |end_of_another| end_of_another + 1);
        let (mut length, mut cost) = (0, 0);
        for (tag, text) in batch.entries.range(start..) {
            (length, cost) = (length + text, cost + text + tag.overhead());
        }
        if cost > limit {
            self.release_scopes();
            return bytes;
        }
        self.entries.extend(batch.entries.drain(start..));
        self.bytes.extend(bytes.drain(bytes.len() - length..));
        for last in self.open_scopes.iter_mut().filter_map(|scope| scope.last.as_mut()) {
            *last -= start;
        }
        batch.cost -= cost;
        batch.has_left_some = true;
        bytes
    }
}

fn is_more(tag: &Tag) -> bool {
    matches!(tag, Tag::More(_))
}

fn latest(tag: &mut Tag) -> Option<&mut Latest> {
    match tag {
        Tag::More(tag) => latest(tag),
        Tag::Latest(latest) => Some(latest),
        _ => None,
    }
}
