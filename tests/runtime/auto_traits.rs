//! Which types cross threads and `catch_unwind`. The compiler checks these.

use std::cell::Cell;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;

use signals_runtime::{self as local, Inbox, OrderError, SignalInfo, UnknownSignal, sync};

/// Whether a type has a trait: the inherent constant hides the fallback where its bound holds.
macro_rules! has {
    ($type:ty: $($bound:tt)*) => {{
        struct Probe<T>(T);
        #[allow(dead_code)]
        trait Fallback { const HAS: bool = false; }
        impl<T> Fallback for Probe<T> {}
        #[allow(dead_code)]
        impl<T: $($bound)*> Probe<T> { const HAS: bool = true; }
        Probe::<$type>::HAS
    }};
}

macro_rules! assert_traits {
    (threads: $threads:literal; $($type:ty),* $(,)?) => {$(
        const { assert!(has!($type: Send) == $threads, stringify!(Send: $type)) };
        const { assert!(has!($type: Sync) == $threads, stringify!(Sync: $type)) };
        const { assert!(has!($type: UnwindSafe + RefUnwindSafe + Unpin), stringify!($type)) };
        const { assert!(has!($type: std::fmt::Debug), stringify!(Debug: $type)) };
    )*};
}

macro_rules! assert_flavour {
    ($flavour:ident, threads: $threads:literal) => {
        assert_traits! {
            threads: $threads;
            // A signal holds no arguments, so theirs do not matter.
            $flavour::Emitter<fn(&Rc<Cell<u8>>) -> Rc<u8>>,
            $flavour::WeakEmitter<fn(&mut Rc<u8>)>,
            $flavour::Signal<fn(&Rc<Cell<u8>>)>,
            $flavour::ScopedSignal<fn(&Rc<Cell<u8>>)>,
            $flavour::Connection,
            $flavour::ConnectionGuard,
            $flavour::ConnectionSet,
            $flavour::MuteGuard,
            $flavour::State<u8>,
            $flavour::StateSignal<u8>,
            $flavour::StateReader<u8>,
            $flavour::WeakState<u8>,
            $flavour::SignalStream<Cell<u8>>,
            $flavour::Next<Cell<u8>>,
            $flavour::Recorder<Cell<u8>>,
            $flavour::Bus,
        }
        // A copy of these could emit as the owner, or would silently notify nobody.
        const { assert!(!has!($flavour::Emitter<fn()>: Clone)) };
        const { assert!(!has!($flavour::State<u8>: Clone)) };
    };
}

#[test]
fn the_default_flavour_stays_on_its_thread() {
    assert_flavour!(local, threads: false);
    assert_traits!(threads: false; Inbox<u8>, Inbox<[u8]>);
}

#[test]
fn the_sync_flavour_crosses_threads() {
    assert_flavour!(sync, threads: true);
    assert_traits!(threads: true; OrderError, UnknownSignal, SignalInfo);
}

#[test]
fn what_holds_values_crosses_threads_only_if_they_do() {
    assert_traits! {
        threads: false;
        sync::State<Cell<u8>>,
        sync::StateReader<Rc<u8>>,
        sync::WeakState<Rc<u8>>,
        sync::SignalStream<Rc<u8>>,
        sync::Bus<Rc<u8>>,
    }
}
