//! The size of a signal and of its listeners.

use allocation_counter::measure;

use super::flavour::Emitter;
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
