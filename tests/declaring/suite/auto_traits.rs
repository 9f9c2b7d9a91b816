//! The flavour alone decides the auto traits that signals give a struct.

use std::panic::{RefUnwindSafe, UnwindSafe};

use super::flavour::Connection;

declare! {
    #[signals(on_value(T), on_paint(&mut T, &str) -> T)]
    #[allow(dead_code)]
    struct Source<T, Unused> { signals: SourceSignals<T, Unused> }
}

/// Has none of the auto traits. Signals never hold their arguments.
type Hostile = (std::rc::Rc<std::cell::Cell<u8>>, &'static mut u8, std::marker::PhantomPinned);

#[test]
fn only_sync_is_send_and_sync() {
    let is_sync = implements!(Connection: Send);
    assert_eq!(is_sync, module_path!().contains("::sync_"));
    assert_eq!(implements!(SourceSignals<Hostile, Hostile>: Send), is_sync);
    assert_eq!(implements!(SourceSignals<Hostile, Hostile>: Sync), is_sync);
    assert_eq!(implements!(SourceEmitter<Hostile, Hostile>: Send), is_sync);
    assert_eq!(implements!(SourceEmitter<Hostile, Hostile>: Sync), is_sync);
    assert_eq!(implements!(Source<u8, u8>: Send), is_sync);
    assert_eq!(implements!(Source<u8, u8>: Sync), is_sync);
}

#[test]
fn both_flavours_are_unpin_and_unwind_safe() {
    assert!(implements!(Source<Hostile, Hostile>: Unpin + UnwindSafe + RefUnwindSafe));
    assert!(implements!(SourceEmitter<Hostile, Hostile>: Unpin + UnwindSafe + RefUnwindSafe));
}
