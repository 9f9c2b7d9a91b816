//! Which answers were woken, so that a turn of the link polls only those.

use std::{
    mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, AtomicUsize, Ordering},
    },
    task::{Wake, Waker},
};

use signals_runtime::__private::HandoverWatcher;

use crate::lock;

#[derive(Default)]
pub struct Woken(Mutex<List>);

#[derive(Default)]
struct List {
    ids: Vec<u64>,
    link: Option<Waker>,
}

impl Woken {
    /// Takes the ids, and has `link` woken by the next.
    pub fn take(&self, link: &Waker) -> Vec<u64> {
        let next = List { ids: Vec::new(), link: Some(link.clone()) };
        let list = mem::replace(&mut *lock(&self.0), next);
        list.ids
    }
}

/// The waker of one answer.
pub struct AnswerWaker {
    id: u64,
    is_listed: AtomicBool,
    /// The answer's changes of states and lists that another thread has yet to deliver.
    handovers: AtomicUsize,
    woken: Arc<Woken>,
}

impl AnswerWaker {
    pub fn new(id: u64, woken: Arc<Woken>) -> Arc<Self> {
        Arc::new(Self {
            id,
            is_listed: AtomicBool::new(false),
            handovers: AtomicUsize::new(0),
            woken,
        })
    }

    pub fn has_handovers(&self) -> bool {
        self.handovers.load(Ordering::Acquire) > 0
    }

    /// The waker for the next poll.
    pub fn arm(self: &Arc<Self>) -> Waker {
        // A swap also acquires what a waker wrote before it found the id listed.
        self.is_listed.swap(false, Ordering::AcqRel);
        self.clone().into()
    }
}

impl Wake for AnswerWaker {
    fn wake(self: Arc<Self>) {
        if self.is_listed.swap(true, Ordering::AcqRel) {
            return;
        }
        let mut list = lock(&self.woken.0);
        list.ids.push(self.id);
        let link = list.link.take();
        drop(list);
        if let Some(link) = link {
            link.wake();
        }
    }
}

impl HandoverWatcher for AnswerWaker {
    fn begin(&self) {
        self.handovers.fetch_add(1, Ordering::Relaxed);
    }

    fn end(self: Arc<Self>) {
        if self.handovers.fetch_sub(1, Ordering::Release) == 1 {
            self.wake();
        }
    }
}
