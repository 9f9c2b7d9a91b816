//! How changes of states enter the queue: a batch is marked as one, and a `latest` value takes out
//! the one before it.
//!
//! Every entry is queued at once, so the order between threads and with emits is kept. Whether more
//! of a batch follows is known only when its thread's outermost set or batch, its scope, ends.
//! Until then the writer is not given it. Batches of two threads that overlap become one.

use std::{cell::RefCell, mem, ptr, sync::Arc};

use signals_runtime::__private::at_scope_end;

use super::{Batch, Outbox, Queue, Tag};
use crate::lock;

thread_local! {
    /// The queues that this thread's scope has put changes in.
    static TOUCHED: RefCell<Vec<Arc<Outbox>>> = const { RefCell::new(Vec::new()) };
}

#[derive(Debug)]
pub(super) struct OpenScope {
    thread: usize,
    /// The index of its last change.
    last: Option<usize>,
    /// Whether the writer has stopped waiting for it. Its further changes then go one by one.
    is_released: bool,
}

impl Outbox {
    /// Queues a state's value or a list's splice, as a part of this thread's set or batch.
    pub fn push_change(self: &Arc<Self>, tag: Tag, text: &[u8]) {
        let thread = TOUCHED.try_with(thread_key).ok().filter(|_| at_scope_end(end_scope));
        let mut queue = lock(&self.queue);
        if queue.is_closed {
            return;
        }
        if let Tag::Latest(latest) = &tag {
            queue.remove_latest(latest.0);
        }
        if thread.is_some_and(|thread| queue.join_scope(thread, &tag)) {
            TOUCHED.with_borrow_mut(|touched| touched.push(self.clone()));
        }
        self.push_locked(queue, tag, text);
    }

    /// Stops waiting for the scopes that are open.
    pub fn release_scopes(&self) {
        lock(&self.queue).release_scopes();
    }
}

fn thread_key(touched: &RefCell<Vec<Arc<Outbox>>>) -> usize {
    ptr::from_ref(touched).addr()
}

fn end_scope() {
    let Ok(thread) = TOUCHED.try_with(thread_key) else { return };
    while let Some(outbox) = TOUCHED.with_borrow_mut(Vec::pop) {
        let mut queue = lock(&outbox.queue);
        queue.open_scopes.retain(|scope| scope.thread != thread);
        let writer = queue.writer.take();
        drop(queue);
        if let Some(writer) = writer {
            writer.wake();
        }
    }
}

impl Queue {
    /// Joins the entry that is pushed next to the thread's last, and says if it is the first.
    fn join_scope(&mut self, thread: usize, next: &Tag) -> bool {
        let index = self.entries.len();
        let Some(scope) = self.open_scopes.iter_mut().find(|scope| scope.thread == thread) else {
            self.open_scopes.push(OpenScope { thread, last: Some(index), is_released: false });
            return true;
        };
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

    /// The search passes only entries that came since the state's last set, so it is amortised O(1).
    fn remove_latest(&mut self, key: usize) {
        let is_it = |tag: &Tag| matches!(tag.unmarked(), Tag::Latest(latest) if latest.0 == key);
        let Some(index) = self.entries.iter().rposition(|(tag, _)| is_it(tag)) else { return };
        let Some((removed, _)) = self.entries.remove(index) else { return };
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
    }

    /// So many entries are about to be put in front of the others.
    pub(super) fn shift_scopes(&mut self, count: usize) {
        for last in self.open_scopes.iter_mut().filter_map(|scope| scope.last.as_mut()) {
            *last += count;
        }
    }

    fn release_scopes(&mut self) {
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
        let Some(last) = lasts.min().filter(|_| !self.is_closed) else { return bytes };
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
