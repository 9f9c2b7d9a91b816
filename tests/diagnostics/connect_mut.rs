//! `connect_mut`, which only the default flavour has.

use signals_runtime::{Emitter, any};

use crate::support::{assert_each_is_located, panic_of};

#[test]
fn it_is_located() {
    let emitter = Emitter::<fn()>::new();
    assert_each_is_located! { emitter.signal();
        emitter.signal().connect_mut(|| ());
        emitter.scoped_signal().connect_mut(|| ());
        emitter.signal().listen().connect_mut(|| ());
        any((emitter.signal(),)).connect_mut(|| ());
    }
}

#[test]
fn re_entry_names_the_listener() {
    let emitter = Emitter::<fn()>::new();
    let again = emitter.downgrade();
    emitter.signal().connect_mut(move || again.emit());
    panic_of(|| emitter.emit()).says("re_entry_names_the_listener::{{closure}}");
}
