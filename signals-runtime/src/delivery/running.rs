//! The functions of computed values that are running on this thread.

use std::cell::{Cell, RefCell};
use std::mem::ManuallyDrop;

use crate::platform::thread::per_thread;

// A function is known by its node's address, and zero is none. Most run alone, and need no `Vec`.
per_thread! { static INNERMOST: Cell<usize> = Cell::new(0); }
per_thread! { static OUTER: RefCell<ManuallyDrop<Vec<usize>>> = RefCell::new(ManuallyDrop::new(Vec::new())); }

/// Marks a function as running until it is dropped.
pub(crate) struct Running {
    outer: usize,
}

impl Running {
    /// # Panics
    ///
    /// If that function is running already.
    #[inline]
    pub(crate) fn begin(function: usize, type_name: &str) -> Self {
        let outer = INNERMOST.with(Cell::get);
        if outer != 0 {
            nest(outer, function, type_name);
        }
        INNERMOST.with(|innermost| innermost.set(function));
        Self { outer }
    }
}

#[cold]
fn nest(outer: usize, function: usize, type_name: &str) {
    let is_cycle = outer == function || OUTER.with(|all| all.borrow().contains(&function));
    assert!(!is_cycle, "a cycle of computed values: one of `{type_name}` depends on itself");
    OUTER.with(|all| all.borrow_mut().push(outer));
}

#[cold]
fn unnest() {
    OUTER.with(|all| {
        let all = &mut **all.borrow_mut();
        all.pop();
        if all.is_empty() {
            // Nothing else would free it.
            *all = Vec::new();
        }
    });
}

impl Drop for Running {
    #[inline]
    fn drop(&mut self) {
        INNERMOST.with(|innermost| innermost.set(self.outer));
        if self.outer != 0 {
            unnest();
        }
    }
}

/// Whether any function is running, and so may change nothing that is observed.
#[inline]
pub(crate) fn is_any() -> bool {
    INNERMOST.with(Cell::get) != 0
}

/// Panics about a function that has changed `kind`, such as "a state", of this type.
#[cold]
#[track_caller]
pub(crate) fn refuse_change(kind: &str, type_name: &str) -> ! {
    panic!(
        "{kind} of `{type_name}` that has listeners or dependants was set inside the function of \
         a computed value; set it from a listener of that value instead"
    )
}
