//! The handle through which a tracking function reads its inputs.

use std::borrow::Borrow;
use std::fmt;
use std::panic::{self, AssertUnwindSafe};

use super::graph::{Attempt, Reads};
use super::inputs::Readable;

/// Reads values for [`Computed::tracking`](super::Computed::tracking), and makes them its inputs.
///
/// ```
#[doc = example!(use {Computed, State})]
///
/// let (is_formal, name) = (State::new(false), State::new(String::from("Ada")));
/// let (formal, named) = (is_formal.reader(), name.reader());
/// let length = Computed::tracking(move |watch| {
///     if watch.get(&formal) { watch.with(&named, String::len) } else { 0 }
/// });
/// is_formal.set(true);
/// assert_eq!(length.get(), 3);
/// ```
///
/// A value that is read without it, as with `state.get()`, is no input.
pub struct Watch(Reads);

impl Watch {
    /// Runs a tracking function, and makes what it reads the inputs of its node.
    pub(super) fn track<T>(attempt: &mut Attempt<'_>, function: impl FnOnce(&Self) -> T) -> T {
        let watch = Self(attempt.begin_reads());
        let result = panic::catch_unwind(AssertUnwindSafe(|| function(&watch)));
        attempt.end_reads(watch.0, result.is_ok());
        result.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }

    /// A copy of the value. For a list, that is a `Vec`.
    pub fn get<R>(&self, input: &R) -> <R::Value as ToOwned>::Owned
    where
        R: Readable<Value: ToOwned>,
    {
        self.with(input, ToOwned::to_owned)
    }

    /// Lends the value. `read` may read more through this watch.
    pub fn with<R: Readable, T>(&self, input: &R, read: impl FnOnce(&R::Value) -> T) -> T {
        self.0.add(R::node(input));
        read(Borrow::borrow(&*R::snapshot(input)))
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Watch").finish_non_exhaustive()
    }
}
