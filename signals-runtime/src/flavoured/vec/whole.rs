//! Observing a list as if it were a state, for `reflect`.

use std::mem;

use super::connection::Connection;
use super::observer::VecSignal;
use super::primitives::{Lock, MaybeSendSync, Ptr};

/// Connects a listener that gets all items, `|new, old|`, once for each call or batch.
///
/// It keeps `old` lent, so each of those copies the list.
#[cfg_attr(feature = "tracing", track_caller)]
pub fn observe_whole<T, F>(signal: &VecSignal<T>, listener: F) -> Connection
where
    T: MaybeSendSync + 'static,
    F: Fn(&[T], &[T]) + MaybeSendSync + 'static,
{
    let (shared, last) = (Ptr::downgrade(&signal.shared), Lock::new(signal.shared.snapshot()));
    signal.connect(move |_, _, _| {
        let Some(shared) = shared.upgrade() else { return };
        let new = shared.snapshot();
        let old = mem::replace(&mut *last.lock(), Ptr::clone(&new));
        // Lent items never change in place, so the same pointer means that this splice was covered.
        if !Ptr::ptr_eq(&new, &old) {
            listener(&new, &old);
        }
    })
}
