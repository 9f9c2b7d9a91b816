//! A node of the graph, and the edges to its inputs.

use std::any::Any;

use super::clock::Timestamp;
use super::dependants::{Dependants, Serial};
use super::primitives::{AnyPtr, Counter, Guard, Lock, MaybeSendSync, Ptr, Weak};
use crate::delivery::{Culprit, LastRound};
use crate::platform::unwind::{FirstPanic, drop_without_recursion, unwind_safe};

/// The mark of a node whose inputs may have changed.
pub(super) const STALE: u32 = 1;
/// The mark of a stale node whose listeners are to hear of the change.
pub(super) const UNTOLD: u32 = 2;
pub(super) const MARKS: u32 = STALE | UNTOLD;
/// Every state under the node is gone.
pub(super) const FINAL: u32 = 4;

/// The typed half of a computed value.
pub(crate) trait Function: Any + MaybeSendSync {
    /// Works out the value, and ends the attempt with one of its `commit*` methods.
    fn run(&self, attempt: &mut Attempt<'_>);

    /// Tells the listeners, unless they have the value already.
    fn tell(&self, panic: &mut FirstPanic);

    /// Takes the value as delivered, and returns the one that was. It runs under the node's lock.
    fn begin_listening(&self) -> Option<AnyPtr>;

    /// Drops the listeners.
    fn close(&self);

    /// What to call it in the panic of a runaway.
    fn culprit(&self) -> Culprit;
}

/// Where a node's inputs come from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// They never change.
    Fixed,
    /// They are what the function last read.
    Tracking,
    /// They are a struct's fields. The first stands for the struct, and the node ends with it.
    Entry,
}

named_in_thread_errors! {
    /// A state, a list or a computed value. Its counters are read freely, and written under its lock.
    pub(crate) struct Node {
        pub(super) flags: Counter,
        /// It is greater than every input's, and never falls.
        pub(super) height: Counter,
        /// The time of the set that last changed the value.
        pub(super) changed_at: Timestamp,
        /// The value is right for the inputs as of this time.
        pub(super) verified_at: Timestamp,
        inner: Lock<Inner>,
        /// A state or a list has none.
        pub(super) function: Option<Box<dyn Function>>,
    }
}

pub(super) struct Inner {
    /// They are replaced as a whole, so that a run can keep those that it began with.
    pub(super) inputs: Option<Ptr<[Edge]>>,
    pub(super) dependants: Dependants<Node>,
    pub(super) kind: Kind,
    /// Whether the function must run even if no input has changed.
    pub(super) must_run: bool,
    pub(super) is_listened: bool,
    pub(super) is_queued: bool,
    /// Whether it is queued for a change, and not only to be closed.
    pub(super) must_tell: bool,
    /// How many threads have taken it from their queues and may still be telling its listeners.
    pub(super) tellers: u32,
    pub(super) last_round: LastRound,
}

impl Inner {
    #[inline]
    pub(super) fn inputs(&self) -> &[Edge] {
        self.inputs.as_deref().unwrap_or_default()
    }

    pub(super) fn inputs_are_final(&self) -> bool {
        let inputs = if self.kind == Kind::Entry { &self.inputs()[..1] } else { self.inputs() };
        // Inputs are often dropped in order, and then the last one answers at once.
        inputs.last().into_iter().chain(inputs).all(|edge| edge.input.has(FINAL))
    }
}

impl Node {
    pub(super) fn new(kind: Kind, function: Option<Box<dyn Function>>) -> Self {
        let inner = Inner {
            inputs: None,
            dependants: Dependants::new(),
            kind,
            must_run: function.is_some(),
            is_listened: false,
            is_queued: false,
            must_tell: false,
            tellers: 0,
            last_round: LastRound::default(),
        };
        Self {
            flags: Counter::new(if function.is_some() { MARKS } else { 0 }),
            height: Counter::new(0),
            changed_at: Timestamp::new(0),
            verified_at: Timestamp::new(0),
            inner: Lock::new(inner),
            function,
        }
    }

    /// A computed value whose function has not run yet.
    pub(crate) fn derived(
        kind: Kind,
        inputs: Vec<Ptr<Self>>,
        function: Box<dyn Function>,
    ) -> Ptr<Self> {
        let node = Ptr::new(Self::new(kind, Some(function)));
        let edges = Edge::link_all(inputs, &node);
        node.lock().inputs = Some(edges);
        node
    }

    /// Makes its listeners run after those of this flavour's other values.
    pub(crate) fn deliver_last(&self) {
        self.height.set(u32::MAX);
    }

    /// The function, which must be of the type `F`.
    pub(crate) fn function_as<F: Function>(&self) -> &F {
        let function: &dyn Any = self.function();
        function.downcast_ref().expect("the caller made the node")
    }

    #[inline]
    pub(super) fn function(&self) -> &dyn Function {
        self.function.as_deref().expect("a state or a list is never stale or queued")
    }

    #[inline]
    pub(super) fn lock(&self) -> Guard<'_, Inner> {
        self.inner.lock()
    }

    #[inline]
    pub(super) fn has(&self, flags: u32) -> bool {
        self.flags.get() & flags == flags
    }

    /// Whether the value is right for the inputs as they were at `now`, or later.
    #[inline]
    pub(super) fn is_fresh(&self, now: u64) -> bool {
        !self.has(STALE) || self.verified_at.get() >= now
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if let Some(function) = self.function.take() {
            // Both own the inputs, which may be the end of a long chain.
            let inputs = self.lock().inputs.take();
            drop_without_recursion(Box::new((inputs, function)));
        }
    }
}

unwind_safe!([] Node);

/// One input of a node, which knows of that node for as long as the edge lives.
pub(super) struct Edge {
    pub(super) input: Ptr<Node>,
    serial: Serial,
}

impl Edge {
    pub(super) fn link(input: Ptr<Node>, dependant: Weak<Node>) -> Self {
        let serial = input.lock().dependants.add(dependant);
        Self { input, serial }
    }

    pub(super) fn link_all(inputs: Vec<Ptr<Node>>, dependant: &Ptr<Node>) -> Ptr<[Self]> {
        inputs.into_iter().map(|input| Self::link(input, Ptr::downgrade(dependant))).collect()
    }
}

impl Drop for Edge {
    fn drop(&mut self) {
        self.input.lock().dependants.remove(self.serial);
    }
}

/// One run of a node's function. Its methods are in `refresh.rs` and `reads.rs`.
pub(crate) struct Attempt<'a> {
    pub(super) node: &'a Ptr<Node>,
    /// The time as of which the inputs are fresh.
    pub(super) now: u64,
    /// The node's `verified_at` when its inputs were checked.
    pub(super) began_from: u64,
    /// The time of the change that made this run necessary.
    pub(super) cause: u64,
    /// What a tracking function has read, and after the commit what it had read before.
    pub(super) inputs: Option<Ptr<[Edge]>>,
    /// Whether the function caught the panic of an input.
    pub(super) has_failed_read: bool,
    /// False if another thread's run came first.
    pub(super) is_committed: bool,
}
