//! A computed entry of a struct, as its `signals` field holds it.

use std::{fmt, mem};

use super::function::make;
use super::graph::{Anchor, Kind, Node};
use super::inputs::{Call, Dependencies};
use super::primitives::{AnyPtr, Lazy, Lock, MaybeSendSync, Ptr};
use super::state::StateSignal;
use crate::platform::unwind::unwind_safe;

/// It is one word until its first use, and ends with its struct.
pub struct ComputedEntry<T>(Lazy<Box<Made<T>>>);

struct Made<T> {
    anchor: Anchor,
    /// A lock around the readers of the fields, which the function shares.
    readers: AnyPtr,
    signal: StateSignal<T>,
}

impl<T> ComputedEntry<T> {
    /// An entry that has not been used.
    #[must_use]
    pub const fn new() -> Self {
        Self(Lazy::new())
    }

    /// The value, which follows `inputs` from now on. Every call must pass the same types.
    #[inline]
    pub fn get<I, F>(&self, inputs: I, function: F) -> &StateSignal<T>
    where
        I: Dependencies<F, T>,
        F: MaybeSendSync + 'static,
        T: PartialEq + MaybeSendSync + 'static,
    {
        let Some(made) = self.0.get() else {
            // Made first, since a cell must not run the user's function. A race drops the loser.
            let made = Made::new(I::nodes(&inputs), I::to_readers(&inputs), function);
            let mut made = Some(Box::new(made));
            return &self.0.get_or_init(|| made.take().expect("it is called once")).signal;
        };
        let readers: &Lock<I::Readers> = made.readers.downcast_ref().expect("the types are fixed");
        let mut readers = readers.lock();
        if !I::are(&inputs, &readers) {
            let node = made.signal.input_node();
            let _old = mem::replace(&mut *readers, I::to_readers(&inputs));
            let _unlinked = made.anchor.rebind(&node, I::nodes(&inputs));
            drop(readers);
        }
        &made.signal
    }
}

impl<T: PartialEq + MaybeSendSync + 'static> Made<T> {
    #[cold]
    fn new<R, F>(nodes: Vec<Ptr<Node>>, readers: R, function: F) -> Self
    where
        R: Call<F, T> + Clone + MaybeSendSync + 'static,
        F: MaybeSendSync + 'static,
    {
        let (anchor, readers) = (Anchor::new(), Ptr::new(Lock::new(readers)));
        let shared = Ptr::clone(&readers);
        let signal = make(Kind::Entry, anchor.before(nodes), move |_| {
            let readers = shared.lock().clone();
            readers.call(&function)
        });
        Self { anchor, readers, signal }
    }
}

unwind_safe!([T] ComputedEntry<T>);

impl<T> Default for ComputedEntry<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for ComputedEntry<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ComputedEntry").finish_non_exhaustive()
    }
}
