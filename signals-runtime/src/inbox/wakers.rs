//! Who is told that a call waits: the `on_wake` hook, and the tasks in `ready()`.

use std::collections::BTreeMap;
use std::mem;
use std::sync::Arc;
use std::task::Waker;

use crate::platform::unwind::FirstPanic;

pub(super) type Hook = Arc<dyn Fn() + Send + Sync>;

/// Names one `ready()` future.
pub(super) type TaskId = u64;

/// Every call wakes every waiting task. Only the hook is limited to once between drains.
///
/// This lives under a lock, so a waker or hook that it gives up is returned, not dropped.
#[derive(Default)]
pub(super) struct Wakers {
    hook: Option<Hook>,
    /// Whether the next call is to run the hook.
    is_hook_armed: bool,
    /// Whether the hook's last run panicked, so that the event loop may know of no due time.
    has_hook_failed: bool,
    tasks: BTreeMap<TaskId, Waker>,
    last_task: TaskId,
}

impl Wakers {
    pub(super) fn replace_hook(&mut self, hook: Option<Hook>) -> Option<Hook> {
        let replaced = mem::replace(&mut self.hook, hook);
        self.arm_hook();
        replaced
    }

    #[inline]
    pub(super) fn arm_hook(&mut self) {
        self.is_hook_armed = self.hook.is_some();
    }

    /// Makes the next call try the hook again, whenever that call is due.
    pub(super) fn note_hook_panic(&mut self) {
        self.arm_hook();
        self.has_hook_failed = true;
    }

    pub(super) fn has_hook_failed(&self) -> bool {
        self.has_hook_failed
    }

    pub(super) fn new_task(&mut self) -> TaskId {
        self.last_task += 1;
        self.last_task
    }

    #[inline]
    pub(super) fn replace_task(&mut self, task: TaskId, waker: Waker) -> Option<Waker> {
        self.tasks.insert(task, waker)
    }

    #[inline]
    pub(super) fn remove_task(&mut self, task: TaskId) -> Option<Waker> {
        self.tasks.remove(&task)
    }

    /// Takes the waiting tasks, and the hook if it is armed.
    #[inline]
    pub(super) fn take_all(&mut self) -> Option<Wakeup> {
        (self.is_hook_armed || !self.tasks.is_empty()).then(|| Wakeup {
            hook: if mem::take(&mut self.is_hook_armed) { self.hook_to_run() } else { None },
            tasks: mem::take(&mut self.tasks),
        })
    }

    /// Takes the waiting tasks and the hook, which stays armed: no drain is asked for yet.
    pub(super) fn take_for_earlier_time(&mut self) -> Option<Wakeup> {
        Some(Wakeup { hook: self.hook_to_run(), tasks: mem::take(&mut self.tasks) })
    }

    fn hook_to_run(&mut self) -> Option<Hook> {
        self.has_hook_failed = false;
        self.hook.clone()
    }

    pub(super) fn take_tasks(&mut self) -> Option<Wakeup> {
        Some(Wakeup { hook: None, tasks: mem::take(&mut self.tasks) })
    }
}

/// Those to wake once every lock is released.
#[must_use]
pub(crate) struct Wakeup {
    hook: Option<Hook>,
    tasks: BTreeMap<TaskId, Waker>,
}

impl Wakeup {
    /// Wakes them all, whichever of them panics.
    pub(super) fn run(self, on_hook_panic: impl FnOnce()) {
        let mut panic = FirstPanic::default();
        for waker in self.tasks.into_values() {
            panic.run(|| waker.wake());
        }
        if let Some(hook) = self.hook
            && !panic.run(|| hook())
        {
            on_hook_panic();
        }
        panic.resume();
    }
}
