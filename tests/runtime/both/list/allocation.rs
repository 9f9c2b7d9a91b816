//! What a signal allocates, counted on the test's own thread.

use std::ops::ControlFlow;

use allocation_counter::measure;

use super::*;
use crate::support::{Log, assert_flat};

type Ticks = Emitter<fn(&u32)>;

fn with_listeners(count: usize) -> (Ticks, Vec<Connection>) {
    let emitter = Ticks::new();
    let connections = (0..count).map(|_| observe(&emitter).connect(|_| ())).collect();
    (emitter, connections)
}

#[test]
fn an_unused_signal_allocates_nothing() {
    let used = measure(|| {
        let emitter = Ticks::new();
        emitter.emit(&1);
        assert!(emitter.collect(&1).is_empty() && emitter.emit_isolated(&1).is_empty());
        assert!(!observe(&emitter).has_listeners() && observe(&emitter).listener_count() == 0);
        emitter.disconnect_all();
    });
    assert_eq!(used.count_total, 0);
}

#[test]
fn an_emit_allocates_nothing() {
    for count in [1, 2, 8, 1_000] {
        let ((emitter, connections), target) = (with_listeners(count), Ptr::new(()));
        let (weak, source) = (emitter.downgrade(), Ticks::new());
        let emit = || {
            emitter.emit(&1);
            weak.emit(&1);
            source.emit(&1);
        };
        // An emit may finish the changes before it, and set up its thread.
        let allocations = || {
            emit();
            measure(emit).count_total
        };
        assert_eq!(allocations(), 0);

        let _muted = connections[0].mute();
        let nested = emitter.downgrade();
        emitter.forward_from(observe(&source));
        emitter.on_listener_count(|_| ());
        observe(&emitter).connect_weak(&target, |(), _| ());
        observe(&emitter).listen().first().connect_with_handle(|_, _| ()).unwrap();
        observe(&emitter).connect(move |n| (0..*n).for_each(|n| nested.emit(&n)));
        assert_eq!(allocations(), 0);
    }
}

#[test]
fn an_emit_until_a_break_allocates_nothing() {
    let emitter = Emitter::<fn() -> ControlFlow<u8>>::new();
    observe(&emitter).connect(|| ControlFlow::Continue(()));
    observe(&emitter).connect(|| ControlFlow::Break(1));
    let emit = || assert!(emitter.emit_until().is_break());
    emit();
    assert_eq!(measure(emit).count_total, 0);
}

#[test]
fn connects_and_disconnects_cost_the_same_in_a_long_list() {
    const ROUNDS: usize = 20_000;
    let (emitter, mut connections) = with_listeners(10_000);
    observe(&emitter).listen().last().connect(|_| ()).unwrap();
    let used = measure(|| {
        for round in 0..ROUNDS {
            let place = &mut connections[round * 7_919 % 10_000];
            std::mem::replace(place, observe(&emitter).connect(|_| ())).disconnect();
        }
    });
    assert!(used.bytes_total < 1_024 * ROUNDS as u64, "{used:?}");
}

#[test]
fn replacing_listeners_that_have_ids_looks_at_no_others() {
    let emitter = Ticks::new();
    let name = |id: usize| observe(&emitter).listen().id(id.to_string()).connect(|_| ()).unwrap();
    let named: Vec<Connection> = (0..10).map(name).collect();
    // Only a pass over the whole list would find that this one's target is gone.
    observe(&emitter).connect_weak(&Ptr::new(()), |_, _| ());
    for connection in named {
        connection.disconnect();
        observe(&emitter).connect(|_| ());
    }
    assert_eq!(observe(&emitter).listener_count(), 11);
}

#[test]
fn memory_is_flat_when_listeners_come_and_go() {
    let (emitter, mut connections) = with_listeners(10);
    assert_flat(30_000, |round| {
        let place = &mut connections[round % 10];
        std::mem::replace(place, observe(&emitter).connect(|_| ())).disconnect();
    });
}

#[test]
fn memory_is_flat_when_once_listeners_fire() {
    let (emitter, _connections) = with_listeners(2);
    assert_flat(30_000, |_| {
        observe(&emitter).connect_once(|_| ());
        emitter.emit(&1);
    });
}

#[test]
fn memory_returns_after_listeners_come_and_go_inside_one_emit() {
    let (emitter, log) = (Ptr::new(Ticks::new()), Log::new());
    let (owner, done) = (emitter.clone(), log.clone());
    observe(&emitter).connect_once(move |_| {
        // What is disconnected may wait for the emit to end, but is then given back.
        (0..10_000).for_each(|_| observe(&owner).connect(|_| ()).disconnect());
        done.push(());
    });
    let used = measure(|| emitter.emit(&1));
    assert_eq!(log.take().len(), 1);
    assert!(used.bytes_current < 16 * 1_024, "{used:?}");
}

#[test]
fn memory_is_flat_when_ids_come_and_go() {
    let (emitter, _connections) = with_listeners(2);
    assert_flat(5_000, |round| {
        let listen = observe(&emitter).listen().id(round.to_string());
        listen.after(format!("absent {round}")).connect(|_| ()).unwrap().disconnect();
    });
}

#[test]
fn memory_is_flat_when_several_rules_name_each_id() {
    let emitter = Ticks::new();
    assert_flat(5_000, |round| {
        let follow = || observe(&emitter).listen().after(round.to_string()).connect(|_| ());
        let _guards = [follow().unwrap().guard(), follow().unwrap().guard()];
    });
}

#[test]
fn an_id_that_no_rule_names_does_not_sort_the_list() {
    let (emitter, _connections) = with_listeners(10_000);
    let name = |id: &str| observe(&emitter).listen().id(id).connect(|_| ()).unwrap();
    name("warm");
    let used = measure(|| drop(name("alone")));
    assert!(used.bytes_total < 2_000, "{used:?}");
}

#[test]
fn memory_is_flat_when_a_million_weak_clients_pass_a_silent_signal() {
    let emitter = Ticks::new();
    assert_flat(1_000_000, |round| {
        drop(observe(&emitter).connect_weak(&Ptr::new(round), |_, _| ()))
    });
}

#[test]
fn memory_is_flat_when_the_targets_of_forwarders_go() {
    let source = Ticks::new();
    assert_flat(10_000, |_| drop(Ticks::new().forward_from(observe(&source))));
}

#[test]
fn memory_is_flat_when_a_set_outlives_its_connections() {
    let (emitter, set) = (Ticks::new(), ConnectionSet::new());
    assert_flat(10_000, |_| {
        set.add(observe(&emitter).connect_once(|_| ()));
        emitter.emit(&1);
    });
}

#[test]
fn everything_is_given_back_with_the_owner_and_its_handles() {
    let live_and_die = || {
        let (emitter, connections) = with_listeners(100);
        let _handles = (emitter.downgrade(), emitter.mute(), connections[5].mute());
        emitter.on_listener_count(|_| ());
        observe(&emitter).listen().id("x").first().connect_with_handle(|_, _| ()).unwrap();
        observe(&emitter).connect_once(|_| ());
        drop(emitter);
    };
    live_and_die();
    assert_eq!(measure(live_and_die).bytes_current, 0);
}
