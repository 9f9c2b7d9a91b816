//! The listener that every case uses, and the lists that it is put in.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use signals_runtime::signals;
use signals2::{Connect1, Emit1};

/// A sum that costs what a `Cell` costs, and that thread-safe listeners can hold too.
#[derive(Clone, Copy)]
pub struct Counter(&'static AtomicU64);

impl Counter {
    pub fn new() -> Self {
        Self(Box::leak(Box::default()))
    }

    #[inline]
    pub fn add(self, amount: u32) {
        self.0.store(self.0.load(Relaxed) + u64::from(amount), Relaxed);
    }

    pub fn take(self) -> u64 {
        self.0.swap(0, Relaxed)
    }

    /// A one-word closure that adds to this counter.
    pub fn listener(self) -> impl Listener {
        move |amount: &u32| self.add(*amount)
    }
}

pub trait Listener: Fn(&u32) + Copy + Send + Sync + 'static {}
impl<F: Fn(&u32) + Copy + Send + Sync + 'static> Listener for F {}

/// A list of listeners.
pub trait Subject: Default + 'static {
    type Handle;

    fn connect(&mut self, listener: impl Listener) -> Self::Handle;
    fn fire(&self, amount: u32);

    fn with_listeners(count: usize, listener: impl Listener) -> Self {
        let mut subject = Self::default();
        for _ in 0..count {
            subject.connect(listener);
        }
        subject
    }
}

/// A list that listeners can leave.
pub trait Disconnect: Subject {
    fn disconnect(&mut self, handle: Self::Handle);
}

/// The loop that nothing can change while it runs. Its `disconnect` is a pop.
#[derive(Default)]
pub struct Floor(Vec<Boxed>);
type Boxed = Box<dyn Fn(&u32)>;

impl Subject for Floor {
    type Handle = ();

    #[inline]
    fn connect(&mut self, listener: impl Listener) {
        self.0.push(Box::new(listener));
    }

    #[inline]
    fn fire(&self, amount: u32) {
        for listener in &self.0 {
            listener(&amount);
        }
    }
}

impl Disconnect for Floor {
    #[inline]
    fn disconnect(&mut self, (): ()) {
        self.0.pop();
    }
}

#[signals(on_fired(u32))]
#[derive(Default)]
pub struct Local {}

#[signals(sync, on_fired(u32))]
#[derive(Default)]
pub struct Shared {}

/// `T` may borrow, so its listeners are connected the slower way that works for every shape.
#[signals(on_fired(T))]
#[derive(Default)]
pub struct LocalOf<T> {}

#[signals(sync, on_fired(T))]
#[derive(Default)]
pub struct SharedOf<T> {}

/// Gives the scoped rows a shape of their own, and so a loop of their own, as every other row has.
/// A processor predicts a loop's calls more slowly once it has seen them go to two functions.
#[derive(Clone, Copy, Default)]
pub struct Amount(u32);

impl From<u32> for Amount {
    fn from(amount: u32) -> Self {
        Self(amount)
    }
}

impl From<Amount> for u32 {
    fn from(amount: Amount) -> Self {
        amount.0
    }
}

macro_rules! ours {
    ($subject:ty, $connection:ty, $amount:ty) => {
        impl Subject for $subject {
            type Handle = $connection;

            #[inline]
            fn connect(&mut self, listener: impl Listener) -> $connection {
                self.on_fired().connect(move |amount: &$amount| listener(&u32::from(*amount)))
            }

            #[inline]
            fn fire(&self, amount: u32) {
                self.emit().on_fired(<$amount>::from(amount));
            }
        }

        impl Disconnect for $subject {
            #[inline]
            fn disconnect(&mut self, handle: $connection) {
                handle.disconnect();
            }
        }
    };
}

ours!(Local, signals_runtime::Connection, u32);
ours!(LocalOf<Amount>, signals_runtime::Connection, Amount);
ours!(Shared, signals_runtime::sync::Connection, u32);
ours!(SharedOf<Amount>, signals_runtime::sync::Connection, Amount);

/// The usual hand-written list that listeners may change.
#[derive(Default)]
pub struct ClonedRcs(RefCell<Vec<Counted>>);
type Counted = Rc<dyn Fn(&u32)>;

impl Subject for ClonedRcs {
    type Handle = ();

    fn connect(&mut self, listener: impl Listener) {
        self.0.borrow_mut().push(Rc::new(listener));
    }

    #[inline]
    fn fire(&self, amount: u32) {
        let listeners = self.0.borrow().clone();
        listeners.iter().for_each(|listener| listener(&amount));
    }
}

/// The same for threads.
#[derive(Default)]
pub struct ClonedArcs(Mutex<Vec<Atomic>>);
type Atomic = Arc<dyn Fn(&u32) + Send + Sync>;

impl Subject for ClonedArcs {
    type Handle = ();

    fn connect(&mut self, listener: impl Listener) {
        self.0.lock().unwrap().push(Arc::new(listener));
    }

    #[inline]
    fn fire(&self, amount: u32) {
        let listeners = self.0.lock().unwrap().clone();
        listeners.iter().for_each(|listener| listener(&amount));
    }
}

#[derive(Default)]
pub struct Signals2(signals2::Signal<(u32,)>);

impl Subject for Signals2 {
    type Handle = signals2::Connection;

    fn connect(&mut self, listener: impl Listener) -> Self::Handle {
        self.0.connect(move |amount| listener(&amount))
    }

    #[inline]
    fn fire(&self, amount: u32) {
        self.0.emit(amount);
    }
}

#[derive(Default)]
pub struct Nosy(nosy::sync::Notifier<u32>);

struct NosyListener<F>(F);

impl<F: Listener> nosy::Listener<u32> for NosyListener<F> {
    fn receive(&self, amounts: &[u32]) -> bool {
        amounts.iter().for_each(&self.0);
        true
    }
}

impl<F> fmt::Debug for NosyListener<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("NosyListener")
    }
}

impl Subject for Nosy {
    type Handle = ();

    fn connect(&mut self, listener: impl Listener) {
        nosy::Listen::listen(&self.0, NosyListener(listener));
    }

    #[inline]
    fn fire(&self, amount: u32) {
        self.0.notify(&amount);
    }
}
