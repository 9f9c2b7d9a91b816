//! What an emit does when its listeners change the list under it.

use allocation_counter::measure;

use super::*;
use crate::support::{Log, with};

#[test]
fn listeners_run_in_connection_order_before_emit_returns() {
    for count in [0, 1, 2, 3, 9, 100] {
        let (emitter, log) = (Emitter::<fn()>::new(), Log::new());
        for index in 0..count {
            observe(&emitter).connect(log.note(index));
        }
        emitter.emit();
        assert_eq!(log.take(), Vec::from_iter(0..count));
    }
}

#[test]
fn a_new_listener_does_not_take_the_place_of_a_removed_one() {
    let emitter = Emitter::<fn() -> u32>::new();
    let connect = |n| observe(&emitter).connect(move || n);
    let connections: Vec<_> = (0..6).map(connect).collect();
    connections[0].disconnect();
    connections[3].disconnect();
    connect(6);
    connect(7);
    assert_eq!(emitter.collect(), [1, 2, 4, 5, 6, 7]);
}

#[test]
fn a_listener_connected_during_an_emit_waits_for_the_next() {
    let (emitter, log) = (Ptr::new(Emitter::<fn(&u32)>::new()), Log::new());
    observe(&emitter).connect_once(with!([emitter, log] move |_: &u32| {
        observe(&emitter).connect(log.copy());
        observe(&emitter).listen().last().connect(log.copy()).unwrap();
        emitter.emit(&2);
    }));
    emitter.emit(&1);
    emitter.emit(&3);
    assert_eq!(log.take(), [2, 2, 3, 3]);
}

#[test]
fn a_listener_disconnected_during_an_emit_is_not_called() {
    let (emitter, victim, log) = (Emitter::<fn()>::new(), Shelf::<Connection>::new(), Log::new());
    observe(&emitter).connect(with!([victim] move || victim.take().unwrap().disconnect()));
    victim.put(observe(&emitter).connect(log.note("victim")));
    observe(&emitter).connect(log.note("bystander"));
    emitter.emit();
    assert_eq!(log.take(), ["bystander"]);
}

#[test]
fn a_connects_c_and_leaves_and_then_b_leaves() {
    let (emitter, log) = (Ptr::new(Emitter::<fn()>::new()), Log::new());
    observe(&emitter).connect_with_handle(with!([emitter, log] move |own: &Connection| {
        log.push("a");
        observe(&emitter).connect(log.note("c"));
        own.disconnect();
    }));
    observe(&emitter).connect_with_handle(with!([log] move |own: &Connection| {
        log.push("b");
        own.disconnect();
    }));
    emitter.emit();
    assert_eq!(log.take(), ["a", "b"]);
    emitter.emit();
    assert_eq!(log.take(), ["c"]);
}

#[test]
fn nested_emits_go_depth_first() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    let again = emitter.downgrade();
    observe(&emitter).connect(with!([log] move |n: &u32| {
        log.push(('a', *n));
        if *n < 2 {
            again.emit(&(n + 1));
        }
    }));
    observe(&emitter).connect(with!([log] move |n: &u32| log.push(('b', *n))));
    emitter.emit(&0);
    assert_eq!(log.take(), [('a', 0), ('a', 1), ('a', 2), ('b', 2), ('b', 1), ('b', 0)]);
}

#[test]
fn dropping_the_owner_skips_the_remaining_listeners() {
    let (emitter, owner, log) = (Emitter::<fn()>::new(), Shelf::new(), Log::new());
    let weak = emitter.downgrade();
    observe(&emitter).connect(with!([owner, log] move || {
        drop(owner.take());
        log.push("dropped it");
    }));
    observe(&emitter).connect(log.note("too late"));
    owner.put(emitter);
    weak.emit();
    weak.emit();
    assert_eq!(log.take(), ["dropped it"]);
}

#[test]
fn disconnect_all_skips_the_remaining_listeners() {
    let (emitter, log) = (Ptr::new(Emitter::<fn()>::new()), Log::new());
    observe(&emitter).connect(with!([emitter, log] move || {
        emitter.disconnect_all();
        observe(&emitter).connect(log.note("new"));
    }));
    observe(&emitter).connect(log.note("old"));
    emitter.emit();
    emitter.emit();
    assert_eq!(log.take(), ["new"]);
}

/// A copy of the list for each removal would allocate terabytes.
#[test]
fn listeners_that_each_disconnect_themselves_cost_linear_work() {
    const COUNT: u64 = 100_000;
    let emitter = Emitter::<fn(&mut u64)>::new();
    for _ in 0..COUNT {
        observe(&emitter).connect_with_handle(|own, calls| {
            *calls += 1;
            own.disconnect();
        });
    }
    let mut calls = 0;
    let used = measure(|| emitter.emit(&mut calls));
    assert_eq!((calls, observe(&emitter).listener_count()), (COUNT, 0));
    assert!(used.bytes_total < 256 * COUNT, "{used:?}");
}

#[test]
fn listeners_that_each_connect_another_cost_linear_work() {
    const COUNT: usize = 10_000;
    let emitter = Ptr::new(Emitter::<fn()>::new());
    for _ in 0..COUNT {
        observe(&emitter)
            .connect_once(with!([emitter] move || drop(observe(&emitter).connect(|| ()))));
    }
    let used = measure(|| emitter.emit());
    assert_eq!(observe(&emitter).listener_count(), COUNT);
    assert!(used.bytes_total < 1_024 * COUNT as u64, "{used:?}");
}
