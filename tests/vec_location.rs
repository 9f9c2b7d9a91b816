//! A bad index is reported at the caller's line. The panic hook is global, so this runs alone.

#![forbid(unsafe_code)]

use std::panic;
use std::sync::Mutex;

static FILES: Mutex<Vec<String>> = Mutex::new(Vec::new());

macro_rules! misuse {
    ($list:expr) => {{
        let list = &$list;
        _ = panic::catch_unwind(|| list.insert(1, 0));
        _ = panic::catch_unwind(|| list.remove(0));
        _ = panic::catch_unwind(|| list.set(0, 0));
        _ = panic::catch_unwind(|| list.update(0, |_| ()));
        _ = panic::catch_unwind(|| list.splice(0..1, []));
    }};
}

#[test]
fn a_bad_index_panics_in_the_callers_file() {
    panic::set_hook(Box::new(|info| {
        FILES.lock().unwrap().extend(info.location().map(|location| location.file().to_owned()));
    }));
    let local = signals_runtime::StateVec::<u8>::new();
    let shared = signals_runtime::sync::StateVec::<u8>::new();
    misuse!(local);
    misuse!(local.downgrade());
    misuse!(shared);
    misuse!(shared.downgrade());
    drop(panic::take_hook());
    assert_eq!(*FILES.lock().unwrap(), [file!(); 20]);
}
