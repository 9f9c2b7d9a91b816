//! A list is changed, and its one observer learns of each change.
//!
//! The observer adds up the items that arrive, and counts one for a pop. A peer's stream is polled
//! once for each change. After each sample, that sum and the list's length are checked.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use eyeball_im::{ObservableVector, VectorDiff};
use futures_core::Stream;
use futures_signals::signal_vec::{MutableVec, SignalVec, VecDiff};

use crate::subjects::Counter;
use crate::table::{Case, Table};

const SIZES: [usize; 2] = [1_000, 100_000];

pub fn table() -> Table {
    let columns = ["Push and pop, 1,000", "100,000", "Set, 1,000", "100,000"];
    Table::new("Change a list, by items", columns)
        .row("futures-signals", cases::<FuturesSignals>())
        .row("eyeball-im", cases::<Eyeball>())
        .row("**`StateVec`**", cases::<signals_runtime::StateVec<u32>>())
        .row("**`sync::StateVec`**", cases::<signals_runtime::sync::StateVec<u32>>())
}

/// A list whose observer has seen each change by the time the call returns.
trait Observed: 'static {
    fn new(len: usize, seen: Counter) -> Self;
    fn len(&self) -> usize;
    fn push(&mut self, item: u32);
    fn pop(&mut self);
    fn set(&mut self, index: usize, item: u32);
}

fn cases<L: Observed>() -> impl Iterator<Item = Case> {
    let pushes = SIZES.map(|len| {
        case(len, 8, |list: &mut L, _| {
            list.push(7);
            list.pop();
        })
    });
    let sets = SIZES.map(|len| case(len, 7, |list: &mut L, index| list.set(index, 7)));
    pushes.into_iter().chain(sets)
}

/// Repeats `change` with indices all over the list. Each time, the observer must count `amount`.
fn case<L: Observed>(len: usize, amount: u64, change: impl Fn(&mut L, usize) + 'static) -> Case {
    let seen = Counter::new();
    let (mut list, mut index) = (L::new(len, seen), 0);
    Box::new(move |times| {
        for _ in 0..times {
            index += 617;
            index -= if index >= len { len } else { 0 };
            change(&mut list, index);
        }
        assert_eq!((list.len(), seen.take()), (len, amount * times));
    })
}

macro_rules! ours {
    ($List:ty) => {
        impl Observed for $List {
            fn new(len: usize, seen: Counter) -> Self {
                let list = Self::from(vec![0; len]);
                list.connect(move |_, _, added| seen.add(added.first().copied().unwrap_or(1)));
                list
            }

            fn len(&self) -> usize {
                self.signal().len()
            }

            fn push(&mut self, item: u32) {
                <$List>::push(self, item);
            }

            fn pop(&mut self) {
                <$List>::pop(self);
            }

            fn set(&mut self, index: usize, item: u32) {
                <$List>::set(self, index, item);
            }
        }
    };
}

ours!(signals_runtime::StateVec<u32>);
ours!(signals_runtime::sync::StateVec<u32>);

struct FuturesSignals {
    list: MutableVec<u32>,
    changes: futures_signals::signal_vec::MutableSignalVec<u32>,
    seen: Counter,
}

impl FuturesSignals {
    fn observe(&mut self) {
        match Pin::new(&mut self.changes).poll_vec_change(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(Some(VecDiff::Push { value } | VecDiff::UpdateAt { value, .. })) => {
                self.seen.add(value);
            }
            Poll::Ready(Some(VecDiff::Pop {})) => self.seen.add(1),
            _ => {}
        }
    }
}

impl Observed for FuturesSignals {
    fn new(len: usize, seen: Counter) -> Self {
        let list = MutableVec::new_with_values(vec![0; len]);
        let mut this = Self { changes: list.signal_vec(), list, seen };
        // The first change is the whole list.
        this.observe();
        this
    }

    fn len(&self) -> usize {
        self.list.lock_ref().len()
    }

    fn push(&mut self, item: u32) {
        self.list.lock_mut().push(item);
        self.observe();
    }

    fn pop(&mut self) {
        self.list.lock_mut().pop();
        self.observe();
    }

    fn set(&mut self, index: usize, item: u32) {
        self.list.lock_mut().set(index, item);
        self.observe();
    }
}

struct Eyeball {
    list: ObservableVector<u32>,
    changes: eyeball_im::VectorSubscriberStream<u32>,
    seen: Counter,
}

impl Eyeball {
    fn observe(&mut self) {
        match Pin::new(&mut self.changes).poll_next(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(Some(VectorDiff::PushBack { value } | VectorDiff::Set { value, .. })) => {
                self.seen.add(value);
            }
            Poll::Ready(Some(VectorDiff::PopBack)) => self.seen.add(1),
            _ => {}
        }
    }
}

impl Observed for Eyeball {
    fn new(len: usize, seen: Counter) -> Self {
        let mut list = ObservableVector::new();
        list.append(std::iter::repeat_n(0, len).collect());
        Self { changes: list.subscribe().into_stream(), list, seen }
    }

    fn len(&self) -> usize {
        self.list.len()
    }

    fn push(&mut self, item: u32) {
        self.list.push_back(item);
        self.observe();
    }

    fn pop(&mut self) {
        self.list.pop_back();
        self.observe();
    }

    fn set(&mut self, index: usize, item: u32) {
        self.list.set(index, item);
        self.observe();
    }
}
