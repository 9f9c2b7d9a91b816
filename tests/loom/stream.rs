//! Wake-ups that race polls. Loom reports a lost one as a deadlock.

use futures::StreamExt;
use loom::future::block_on;
use signals_runtime::sync::Emitter;

use crate::{check, race};

#[test]
fn next_is_woken_by_an_emit() {
    check(|| {
        let emitter = Emitter::<fn(&u32)>::new();
        let (next, weak) = (emitter.signal().next(), emitter.downgrade());
        race(move || weak.emit(&1), || assert_eq!(block_on(next), Some(1)));
    });
}

#[test]
fn next_is_woken_when_the_owner_goes() {
    check(|| {
        let emitter = Emitter::<fn(&u32)>::new();
        let next = emitter.signal().next();
        race(move || drop(emitter), || assert_eq!(block_on(next), None));
    });
}

#[test]
fn a_stream_yields_everything_and_then_ends() {
    check(|| {
        let emitter = Emitter::<fn(&u32)>::new();
        let stream = emitter.signal().stream();
        race(
            move || (1..=2).for_each(|n| emitter.emit(&n)),
            || assert_eq!(block_on(stream.collect::<Vec<_>>()), [1, 2]),
        );
    });
}

#[test]
fn a_blocked_thread_is_woken_by_an_emit_and_by_the_end() {
    check(|| {
        let emitter = Emitter::<fn(&u32)>::new();
        let stream = emitter.signal().stream();
        race(
            move || emitter.emit(&1),
            || assert_eq!([stream.blocking_next(), stream.blocking_next()], [Some(1), None]),
        );
    });
}

/// The end of a stream wakes too, and would hide a lost wake-up, so here the owner stays.
#[test]
fn an_open_stream_is_woken_by_each_emit() {
    check(|| {
        let emitter = Emitter::<fn(&u32)>::new();
        let (stream, weak) = (emitter.signal().stream(), emitter.downgrade());
        race(
            move || (1..=2).for_each(|n| weak.emit(&n)),
            || assert_eq!(block_on(stream.take(2).collect::<Vec<_>>()), [1, 2]),
        );
    });
}

#[test]
fn a_stream_is_woken_when_it_is_disconnected() {
    check(|| {
        let emitter = std::sync::Arc::new(Emitter::<fn(&u32)>::new());
        let (mut stream, owner) = (emitter.signal().stream(), emitter.clone());
        race(move || owner.disconnect_all(), || assert_eq!(block_on(stream.next()), None));
    });
}
