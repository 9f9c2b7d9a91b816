//! Once-listeners, disconnects and drops that race emits.

use std::sync::Arc;

use loom::sync::atomic::{AtomicBool, Ordering};
use signals_runtime::sync::Emitter;

use crate::{Log, check, race};

macro_rules! by_route {
    ($($route:ident)*) => {$(
        mod $route {
            use super::*;

            #[test]
            fn a_once_listener_runs_once_and_is_removed_first() {
                check(|| {
                    let (emitter, log) = (Arc::new(Emitter::<fn()>::new()), Log::default());
                    let (owner, counts, weak) = (emitter.clone(), log.clone(), emitter.downgrade());
                    let listener = move || counts.push(owner.signal().listener_count());
                    emitter.$route().listen().once().connect(listener).unwrap();
                    race(move || weak.emit(), || emitter.emit());
                    assert_eq!(log.items(), [0]);
                });
            }

            #[test]
            fn a_consumed_listener_runs_once() {
                check(|| {
                    let (emitter, log) = (Emitter::<fn()>::new(), Log::default());
                    let (calls, weak) = (log.clone(), emitter.downgrade());
                    emitter.$route().connect_once(move || calls.push(()));
                    race(move || weak.emit(), || emitter.emit());
                    assert_eq!((log.items().len(), Arc::strong_count(&log.0)), (1, 1));
                });
            }

            #[test]
            fn a_disconnected_closure_is_dropped_by_the_end_of_a_racing_emit() {
                check(|| {
                    let (emitter, log) = (Emitter::<fn()>::new(), Log::default());
                    let (calls, weak) = (log.clone(), emitter.downgrade());
                    emitter.$route().connect(|| ());
                    let connection = emitter.$route().connect(move || calls.push(()));
                    race(move || weak.emit(), || connection.disconnect());
                    assert_eq!(Arc::strong_count(&log.0), 1);
                    assert_eq!(emitter.signal().listener_count(), 1);
                });
            }

            #[test]
            fn dropping_the_owner_drops_closures_by_the_end_of_a_racing_emit() {
                check(|| {
                    let (emitter, log) = (Emitter::<fn()>::new(), Log::default());
                    let (calls, weak) = (log.clone(), emitter.downgrade());
                    let _handles = (weak.clone(), emitter.$route().connect(move || calls.push(())));
                    race(move || weak.emit(), || drop(emitter));
                    assert_eq!(Arc::strong_count(&log.0), 1);
                });
            }

            #[test]
            fn an_emit_that_starts_after_a_disconnect_does_not_call() {
                check(|| {
                    let (emitter, log) = (Emitter::<fn(&bool)>::new(), Log::default());
                    let (calls, weak) = (log.clone(), emitter.downgrade());
                    emitter.$route().connect(|_| ());
                    let connection = emitter.$route().connect(move |is_late| calls.push(*is_late));
                    let has_returned = Arc::new(AtomicBool::new(false));
                    let is_late = has_returned.clone();
                    race(
                        move || {
                            weak.emit(&false);
                            weak.emit(&is_late.load(Ordering::Acquire));
                        },
                        || {
                            connection.disconnect();
                            has_returned.store(true, Ordering::Release);
                        },
                    );
                    assert!(!log.items().contains(&true));
                });
            }

            #[test]
            fn the_loser_of_two_disconnects_emits_without_calling() {
                check(|| {
                    let (emitter, log) = (Emitter::<fn()>::new(), Log::default());
                    let (calls, weak) = (log.clone(), emitter.downgrade());
                    let connection = emitter.$route().connect(move || calls.push(()));
                    let leave_and_emit = move || {
                        connection.disconnect();
                        weak.emit();
                    };
                    race(leave_and_emit.clone(), leave_and_emit);
                    assert_eq!((log.items().len(), emitter.signal().listener_count()), (0, 0));
                });
            }

            #[test]
            fn a_disconnect_then_a_change_that_race_an_emit_lose_nothing() {
                for is_emit in [false, true] {
                    check(move || {
                        let (emitter, held) = (Emitter::<fn() -> usize>::new(), Arc::new(1));
                        let (captured, weak) = (held.clone(), emitter.downgrade());
                        let connection = emitter.$route().connect(move || *captured);
                        emitter.$route().connect(|| 2);
                        race(
                            move || assert!(weak.collect().contains(&2)),
                            || {
                                connection.disconnect();
                                if is_emit {
                                    assert_eq!(emitter.collect(), [2]);
                                } else {
                                    emitter.$route().connect(|| 3);
                                }
                            },
                        );
                        assert_eq!(Arc::strong_count(&held), 1);
                        assert_eq!(emitter.collect(), if is_emit { &[2][..] } else { &[2, 3] });
                    });
                }
            }

            #[test]
            fn asking_a_connection_does_not_keep_its_closure_from_being_dropped() {
                check(|| {
                    let (emitter, log) = (Emitter::<fn()>::new(), Log::default());
                    let calls = log.clone();
                    let connection = emitter.$route().connect(move || calls.push(()));
                    let asked = connection.clone();
                    race(move || _ = asked.is_connected(), || connection.disconnect());
                    assert_eq!(Arc::strong_count(&log.0), 1);
                });
            }

            #[test]
            fn a_connect_that_races_an_emit_is_kept() {
                check(|| {
                    let emitter = Emitter::<fn() -> u8>::new();
                    emitter.$route().connect(|| 1);
                    let weak = emitter.downgrade();
                    race(
                        move || assert!(matches!(weak.collect()[..], [1] | [1, 2])),
                        || drop(emitter.$route().connect(|| 2)),
                    );
                    assert_eq!(emitter.collect(), [1, 2]);
                });
            }

            #[test]
            fn the_last_count_told_is_the_current_one() {
                check(|| {
                    let (emitter, log) = (Emitter::<fn()>::new(), Log::default());
                    let (first, counts) = (emitter.$route().connect(|| ()), log.clone());
                    emitter.on_listener_count(move |count| counts.push(count));
                    race(move || first.disconnect(), || drop(emitter.$route().connect(|| ())));
                    assert_eq!(log.items().last().unwrap_or(&1), &1);
                });
            }
        }
    )*};
}

by_route!(signal scoped_signal);

#[test]
fn a_mute_that_races_the_first_emit_holds_for_the_next() {
    check(|| {
        let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::default());
        let (weak, calls) = (emitter.downgrade(), log.clone());
        emitter.signal().connect(move |n| calls.push(*n));
        // The first mute makes its count in a `OnceLock`, whose ordering loom does not see.
        drop(emitter.mute());
        let mut mute = None;
        race(move || weak.emit(&1), || mute = Some(emitter.mute()));
        emitter.emit(&2);
        assert!(!log.items().contains(&2));
    });
}
