//! Work and memory grow no faster than the job. Work is measured by the bytes that it allocates.

use std::ops::ControlFlow;

use allocation_counter::measure;

use super::*;
use crate::support::{Log, assert_flat};

type Numbers = Emitter<fn() -> usize>;

/// Fails if four times the job allocates over six times the bytes. A quadratic one takes sixteen.
#[track_caller]
fn assert_about_linear(size: usize, job: impl Fn(usize)) {
    let [small, large] = [size, 4 * size].map(|size| measure(|| job(size)).bytes_total);
    assert!(large <= 6 * small, "{small} bytes, then {large}");
}

#[test]
fn ordered_connects_do_not_sort_the_list_each() {
    for rule in ["first", "before", "after", "between"] {
        assert_about_linear(500, |size| {
            let emitter = Numbers::new();
            let listen = || observe(&emitter).listen();
            listen().id("start").connect(move || size).unwrap();
            listen().id("end").connect(move || size).unwrap();
            for n in 0..size {
                let listen = match rule {
                    "first" => listen().first(),
                    "before" => listen().before("end"),
                    "after" => listen().after("start"),
                    _ => listen().after("start").before("end"),
                };
                listen.connect(move || n).unwrap();
            }
            assert!(emitter.collect().into_iter().filter(|n| *n != size).eq(0..size), "{rule}");
        });
    }
}

#[test]
fn a_chain_connects_in_any_order_and_cannot_be_closed() {
    let orders: [fn(usize, usize) -> usize; 4] = [
        |n, _| n,
        |n, size| size - 1 - n,
        |n, size| n * 7_919 % size,
        |n, size| 2 * n % size + 2 * n / size,
    ];
    for (order, is_after) in orders.into_iter().flat_map(|order| [(order, true), (order, false)]) {
        assert_about_linear(300, |size| {
            let emitter = Numbers::new();
            let connect = |n: usize, previous: usize| {
                let (listen, id) =
                    (observe(&emitter).listen().id(n.to_string()), previous.to_string());
                if is_after { listen.after(id) } else { listen.before(id) }.connect(move || n)
            };
            for n in (0..size).map(|n| order(n, size) + 1) {
                connect(n, n - 1).unwrap();
            }
            assert!(
                matches!(connect(0, size), Err(OrderError::Cycle(ids)) if ids.len() == size + 1)
            );
            let mut called = emitter.collect();
            if !is_after {
                called.reverse();
            }
            assert!(called.into_iter().eq(1..=size));
        });
    }
}

#[test]
fn a_plain_connect_after_an_ordered_listener_left_does_not_sort_the_list() {
    assert_about_linear(500, |size| {
        let emitter = Numbers::new();
        observe(&emitter).listen().id("x").last().connect(move || size).unwrap();
        let follow = |_| observe(&emitter).listen().after("x").connect(|| 0).unwrap();
        for (n, follower) in Vec::from_iter((0..size).map(follow)).into_iter().enumerate() {
            follower.disconnect();
            observe(&emitter).connect(move || n);
        }
        assert!(emitter.collect().into_iter().eq(0..=size));
    });
}

#[test]
fn once_listeners_that_each_break_do_not_copy_or_sort_the_list() {
    for is_ordered in [false, true] {
        assert_about_linear(1_000, |size| {
            let emitter = Emitter::<fn() -> ControlFlow<usize>>::new();
            observe(&emitter).listen().id("x").connect(|| ControlFlow::Continue(())).unwrap();
            for n in 0..size {
                let listen = observe(&emitter).listen();
                let listen = if is_ordered { listen.after("x") } else { listen };
                listen.connect_once(move || ControlFlow::Break(n)).unwrap();
            }
            assert!((0..size).all(|n| emitter.emit_until() == ControlFlow::Break(n)));
            assert!(emitter.emit_until().is_continue());
        });
    }
}

#[test]
fn a_listener_that_disconnects_another_does_not_copy_the_list() {
    assert_about_linear(1_000, |size| {
        let emitter = Emitter::<fn(&Connection) -> ControlFlow<()>>::new();
        observe(&emitter).connect(|other| {
            other.disconnect();
            ControlFlow::Break(())
        });
        let connect = |_| observe(&emitter).connect(|_| ControlFlow::Continue(()));
        for other in Vec::from_iter((0..size).map(connect)) {
            assert!(emitter.emit_until(&other).is_break() && !other.is_connected());
        }
    });
}

#[test]
fn a_deep_emit_that_connects_at_each_level_calls_what_each_level_saw() {
    const DEPTH: usize = 300;
    let (emitter, log) = (Ptr::new(Emitter::<fn(&usize)>::new()), Log::new());
    let (weak, calls) = (Ptr::downgrade(&emitter), log.clone());
    observe(&emitter).connect(move |&level| {
        if let Some(emitter) = weak.upgrade().filter(|_| level < DEPTH) {
            let calls = calls.clone();
            observe(&emitter).connect(move |&caller| calls.push((caller, level)));
            emitter.emit(&(level + 1));
        }
    });
    emitter.emit(&0);
    let expected = (0..=DEPTH).rev().flat_map(|caller| (0..caller).map(move |n| (caller, n)));
    assert!(log.take().into_iter().eq(expected));
}

#[test]
fn memory_falls_back_after_a_burst_whoever_leaves_first() {
    const BURST: usize = 30_000;
    for (has_ids, is_newest_first) in [(false, false), (false, true), (true, false)] {
        let emitter = Numbers::new();
        let mut old = None;
        let used = measure(|| {
            let connect = |n: usize| {
                let mut listen = observe(&emitter).listen();
                if has_ids {
                    listen = listen.id(n.to_string()).after(format!("absent {n}"));
                }
                listen.connect(move || n).unwrap()
            };
            let mut burst = Vec::from_iter((0..BURST).map(connect));
            old = Some(burst[BURST / 2].clone());
            if is_newest_first {
                burst.reverse();
            }
            // One stays, so the list never empties.
            let survivor = burst.pop().unwrap();
            burst.iter().for_each(Connection::disconnect);
            assert!(survivor.is_connected() && emitter.collect().len() == 1);
        });
        assert!(used.bytes_current < 32 * 1_024, "{used:?}");
        assert_flat(BURST, |_| drop(observe(&emitter).connect_weak(&Ptr::new(()), |()| 0)));
        assert!(observe(&emitter).listener_count() < 20);

        emitter.disconnect_all();
        (0..BURST).for_each(|n| drop(observe(&emitter).connect(move || n)));
        old.unwrap().disconnect();
        assert_eq!(observe(&emitter).listener_count(), BURST);
    }
}

#[test]
fn memory_falls_back_after_a_burst_leaves_inside_one_emit() {
    let emitter = Emitter::<fn()>::new();
    let used = measure(|| {
        (0..30_000).for_each(|_| drop(observe(&emitter).connect_once(|| ())));
        (0..2).for_each(|_| emitter.emit());
    });
    assert!(used.bytes_current < 32 * 1_024, "{used:?}");
}

#[test]
fn any_connect_frees_the_streams_and_futures_that_left_a_silent_signal() {
    type Ticks = Emitter<fn()>;
    let bursts: [fn(&Ticks); 2] = [
        |emitter| drop(Vec::from_iter((0..30_000).map(|_| observe(emitter).stream()))),
        |emitter| drop(Vec::from_iter((0..30_000).map(|_| observe(emitter).next()))),
    ];
    let connects: [fn(&Ticks) -> Connection; 3] = [
        |emitter| observe(emitter).connect(|| ()),
        |emitter| observe(emitter).connect_weak(&Ptr::new(()), |()| ()),
        |emitter| observe(emitter).listen().first().connect(|| ()).unwrap(),
    ];
    for (burst, connect) in bursts.into_iter().flat_map(|burst| connects.map(|it| (burst, it))) {
        let emitter = Ticks::new();
        let used = measure(|| {
            burst(&emitter);
            connect(&emitter);
        });
        assert!(used.bytes_current < 32 * 1_024, "{used:?}");
        assert_eq!(observe(&emitter).listener_count(), 1);
    }
}

#[test]
fn a_steady_load_on_a_long_list_keeps_its_room() {
    let emitter = Emitter::<fn()>::new();
    let connect = || observe(&emitter).connect(|| ());
    let mut connections = Vec::from_iter((0..10_000).map(|_| connect()));
    let mut swing = || {
        connections.drain(5_000..).rev().for_each(|connection| connection.disconnect());
        connections.extend((0..5_000).map(|_| connect()));
    };
    let used = measure(|| (0..4).for_each(|_| swing()));
    let other = Emitter::<fn()>::new();
    observe(&other).connect(|| ());
    let listeners = 4 * 5_000 * measure(|| drop(observe(&other).connect(|| ()))).count_total;
    assert!(used.count_total <= listeners + 200, "{used:?}");
}
