//! The size of signals, listeners and values.

use allocation_counter::measure;

use super::flavour::{Emitter, State};
use super::{IS_SYNC, Ptr};
use crate::support::keep;

declare! { (on_a(), on_b(u32, String), on_c(&str) -> bool) struct Three {} }

#[test]
fn a_signal_is_one_word_or_two_in_sync() {
    let most = size_of::<usize>() * if IS_SYNC { 2 } else { 1 };
    assert!(size_of::<Emitter<fn(&String, &u32)>>() <= most);
    assert!(size_of::<Three>() <= 3 * most);
}

#[test]
fn a_listener_with_a_one_word_closure_takes_at_most_64_bytes() {
    let (emitter, word) = (Emitter::<fn(&u32)>::new(), Ptr::new(0_u64));
    let (mut bytes, mut count) = (0, 0);
    // Steps this small also land just after the list has grown.
    while count < 50_000 {
        let step = 1_000.max(count / 50);
        let used = measure(|| {
            for _ in 0..step {
                let word = word.clone();
                emitter.signal().connect(move |_| keep(&word));
            }
            emitter.emit(&1);
        });
        (bytes, count) = (bytes + used.bytes_current, count + step);
        assert!(bytes <= 64 * count, "{bytes} bytes for {count} listeners");
    }
}

#[test]
fn a_signal_with_one_listener_takes_at_most_192_bytes_or_320_in_sync() {
    let (emitter, word) = (Emitter::<fn(&u32)>::new(), Ptr::new(0_u64));
    let used = measure(|| {
        // Listeners that take turns need no more than one that stays.
        for _ in 0..100 {
            emitter.signal().connect_once(|_| ());
            emitter.emit(&1);
        }
        emitter.signal().connect(move |_| keep(&word));
        (0..1_000).for_each(|n| emitter.emit(&n));
    });
    assert!(used.bytes_current <= if IS_SYNC { 320 } else { 192 }, "{used:?}");
}

#[test]
fn a_state_that_nobody_observes_takes_at_most_128_bytes_or_152_in_sync() {
    let used = measure(|| keep(&State::new(0_u32)));
    assert!(used.bytes_total <= if IS_SYNC { 152 } else { 128 }, "{used:?}");
}

#[test]
fn a_computed_value_takes_at_most_340_bytes_or_380_in_sync() {
    let (state, mut last) = (State::new(0_u32), None);
    let used = measure(|| {
        let end = (1..1_000).fold(state.map(|n| n + 1), |end, _| end.map(|n| n + 1));
        end.connect(|_, _| ());
        (1..=2).for_each(|n| state.set(n));
        last = Some(end);
    });
    assert_eq!(last.unwrap().get(), 1_002);
    assert!(used.bytes_current <= 1_000 * if IS_SYNC { 380 } else { 340 }, "{used:?}");
}

#[test]
fn a_warm_set_allocates_nothing() {
    let state = State::new(0_u32);
    let allocations = || {
        (1..=3).for_each(|n| state.set(n));
        measure(|| (4..10).for_each(|n| state.set(n))).count_total
    };
    assert_eq!(allocations(), 0);
    state.connect(|_, _| ());
    assert_eq!(allocations(), 0);
    state.map(|n| n + 1).map(|n| n + 1).connect(|_, _| ());
    assert_eq!(allocations(), 0);
}

#[test]
fn a_dropped_stream_keeps_no_items() {
    let (emitter, item) = (Emitter::<fn(&Ptr<()>)>::new(), Ptr::new(()));
    let stream = emitter.signal().stream();
    emitter.emit(&item);
    assert_eq!(Ptr::strong_count(&item), 2);
    drop(stream);
    assert_eq!((Ptr::strong_count(&item), emitter.signal().listener_count()), (1, 0));
}
