//! Every way to connect records the user's call, or nothing without the feature `tracing`.

use std::panic::Location;
use std::time::Duration;

use super::Ptr;
use super::flavour::{Bus, Emitter, Inbox, Reflect, State, StateVec, all, any};
use crate::support::assert_each_is_located;

/// Checks the methods that signals, their builders, `all` and `any` have in common.
macro_rules! check_connects {
    ($signal:expr, $connector:expr, ($($argument:tt),*)) => {{
        let (inbox, target) = (Inbox::<()>::new(), Ptr::new(()));
        assert_each_is_located! { $signal;
            $connector.connect(|$($argument),*| ());
            $connector.connect_once(|$($argument),*| ());
            $connector.connect_weak(&target, |_, $($argument),*| ());
            $connector.connect_with_handle(|_, $($argument),*| ());
            $connector.connect_queued(&inbox, |_, $($argument),*| ());
            $connector.connect_queued_latest(&inbox, |_, $($argument),*| ());
            $connector.connect_debounced(&inbox, Duration::ZERO, |_, $($argument),*| ());
            $connector.connect_throttled(&inbox, Duration::ZERO, |_, $($argument),*| ());
        }
    }};
}

macro_rules! check_streams {
    ($signal:expr, $source:expr) => {
        check_streams!($signal, $source, unbounded);
        assert_each_is_located! { $signal; $source.stream_bounded(1); }
    };
    ($signal:expr, $source:expr, unbounded) => {
        assert_each_is_located! { $signal;
            $source.next();
            $source.stream();
            $source.record();
        }
    };
}

#[test]
fn the_line_is_that_of_the_call_or_of_a_tracked_caller() {
    #[track_caller]
    fn subscribe(emitter: &Emitter<fn()>) {
        emitter.signal().connect(|| ());
    }

    let emitter = Emitter::<fn()>::new();
    let line = line!();
    emitter.signal().connect(|| ());
    subscribe(&emitter);
    let listeners = emitter.signal().listeners();
    let lines = listeners.iter().filter_map(|listener| listener.location.map(Location::line));
    let expected = if cfg!(feature = "tracing") { vec![line + 1, line + 2] } else { vec![] };
    assert_eq!(Vec::from_iter(lines), expected);
}

#[test]
fn on_a_signal() {
    let (emitter, target) = (Emitter::<fn(&u8)>::new(), Emitter::new());
    let (signal, scoped) = (emitter.signal(), emitter.scoped_signal());
    check_connects!(signal, signal, (_));
    check_connects!(signal, signal.listen(), (_));
    check_connects!(signal, signal.listen().once().after("none"), (_));
    check_connects!(signal, scoped, (_));
    check_connects!(signal, scoped.listen(), (_));
    check_streams!(signal, signal);
    assert_each_is_located! { signal; target.forward_from(signal); }
}

#[test]
fn on_a_state_and_a_computed_value() {
    let state = State::new(0);
    let double = state.map(|value| value * 2);
    for signal in [state.signal(), &double] {
        check_connects!(signal, signal, (_, _));
        check_connects!(signal, signal.listen(), (_, _));
        check_streams!(signal, signal);
        assert_each_is_located! { signal;
            signal.connect_immediately(|_, _| ());
            signal.listen().immediately().connect(|_, _| ());
            signal.wait_for(|value| *value > 0);
        }
    }
}

#[test]
fn on_each_input_of_all_and_any() {
    let (emitter, state) = (Emitter::<fn()>::new(), State::new(0));
    let inputs = || (emitter.signal(), state.signal());
    for combined in [all(inputs()), any(inputs())] {
        check_connects!(emitter.signal(), combined, ());
        check_connects!(state, combined, ());
        check_streams!(state, combined, unbounded);
    }
}

#[test]
fn on_a_list() {
    let (list, inbox, target) = (StateVec::from(vec![1]), Inbox::<()>::new(), Ptr::new(()));
    assert_each_is_located! { list;
        list.connect(|_, _, _| ());
        list.connect_once(|_, _, _| ());
        list.connect_weak(&target, |_, _, _, _| ());
        list.connect_queued(&inbox, |_, _, _, _| ());
        list.connect_immediately(|_, _, _| ());
        list.connect_each(|_| ());
        list.next();
        list.stream();
        list.record();
    }
}

#[test]
fn on_a_bus() {
    let bus = Bus::new();
    let signal = bus.signal::<u8>();
    assert_each_is_located! { signal; bus.on(|_: &u8, _| ()); }
    check_connects!(signal, signal, (_, _));
    check_streams!(signal, signal);
}

declare! {
    (reflect, on_saved(), count: usize = |rows| rows.len())
    #[derive(Default)]
    struct Sheet {
        #[signals(state)]
        zoom: State<u8>,
        #[signals(state)]
        rows: StateVec<u8>,
    }
}

#[test]
fn through_reflection() {
    let sheet = Sheet::default();
    let object: &dyn Reflect = &sheet;
    macro_rules! check {
        ($($name:ident),*) => {$(
            assert_each_is_located! { sheet.$name();
                sheet.connect_by_name(stringify!($name), |_| ());
                sheet.connect_all(|_, _| ());
                object.connect_by_name(stringify!($name), |_| ());
                object.connect_all(|_, _| ());
            }
        )*};
    }
    check!(on_saved, zoom, rows, count);
}

#[test]
fn async_listeners_are_located() {
    declare! {
        (async on_saved())
        #[derive(Default)]
        struct Editor {}
    }

    let (editor, target) = (Editor::default(), Ptr::new(()));
    let saved = editor.on_saved();
    assert_each_is_located! { saved;
        saved.connect(async || {});
        saved.connect_once(async || {});
        saved.connect_weak(&target, async |()| {});
        saved.listen().id("last").once().connect(async || {});
    }
    assert_eq!(saved.listeners()[3].id.as_deref(), Some("last"));
}
