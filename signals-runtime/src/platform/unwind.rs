//! Finishing a job although user code panics in the middle of it.

use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::thread;

use super::thread::per_thread;

/// Holds back the first panic of several steps until all have run.
#[derive(Default)]
#[must_use]
pub(crate) struct FirstPanic(Option<Box<dyn Any + Send>>);

impl FirstPanic {
    /// Runs a step, and tells whether it returned without a panic.
    #[inline]
    pub(crate) fn run(&mut self, step: impl FnOnce()) -> bool {
        self.run_with(|_| step())
    }

    /// Does [`Self::run`] for a step that has steps of its own.
    #[inline]
    pub(crate) fn run_with(&mut self, step: impl FnOnce(&mut Self)) -> bool {
        let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| step(self))) else {
            return true;
        };
        self.0.get_or_insert(payload);
        false
    }

    /// Lets the panic go on, unless one is under way: a second would abort the process.
    #[inline]
    pub(crate) fn resume(self) {
        #[cold]
        #[inline(never)]
        fn resume(payload: Box<dyn Any + Send>) {
            if !thread::panicking() {
                panic::resume_unwind(payload);
            }
        }

        if let Some(payload) = self.0 {
            resume(payload);
        }
    }

    /// Lets the panic go on in any case, for a caller that has no result without that step.
    #[inline]
    pub(crate) fn resume_always(self) {
        if let Some(payload) = self.0 {
            panic::resume_unwind(payload);
        }
    }
}

/// Declares types whose every change leaves them usable, whatever panics in between.
macro_rules! unwind_safe {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> std::panic::UnwindSafe for $type {}
        impl<$($generics)*> std::panic::RefUnwindSafe for $type {}
    };
}
pub(crate) use unwind_safe;

/// Drops every item, however many of their destructors panic.
#[inline(never)]
pub(crate) fn drop_each<T>(items: impl IntoIterator<Item = T>) {
    let mut panic = FirstPanic::default();
    for item in items {
        panic.run(|| drop(item));
    }
    panic.resume();
}

/// Runs `step` for every index below `count`, however many of the calls panic.
pub(crate) fn run_each(count: usize, step: &mut dyn FnMut(usize)) {
    let mut panic = FirstPanic::default();
    for index in 0..count {
        panic.run(|| step(index));
    }
    panic.resume();
}

/// Drops a value, and then those that its destructor passed to this function, so that a long
/// chain of owners does not recurse.
pub(crate) fn drop_without_recursion(value: Box<dyn Any>) {
    type Waiting = Option<Vec<Box<dyn Any>>>;
    // It has no destructor, so that it still works in those of other thread-locals.
    per_thread! { static WAITING: RefCell<ManuallyDrop<Waiting>> = RefCell::new(ManuallyDrop::new(None)); }

    let mut next = WAITING.with(|waiting| match &mut **waiting.borrow_mut() {
        Some(waiting) => {
            waiting.push(value);
            None
        }
        none => {
            *none = Some(Vec::new());
            Some(value)
        }
    });
    let mut panic = FirstPanic::default();
    while let Some(value) = next {
        panic.run(|| drop(value));
        next = WAITING.with(|waiting| {
            let waiting = &mut **waiting.borrow_mut();
            waiting.take_if(|waiting| waiting.is_empty());
            waiting.as_mut()?.pop()
        });
    }
    panic.resume();
}
