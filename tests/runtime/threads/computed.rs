//! Computed values that several threads set, read and listen to.

use std::thread;

use signals_runtime::sync::{Computed, State, computed};

use super::{Baton, on_four_threads};
use crate::support::{Log, with};

#[test]
fn each_thread_reads_its_own_write_and_listeners_end_on_the_current_value() {
    for _ in 0..20 {
        let (states, log) = ([0; 4].map(State::new), Log::new());
        let [a, b, c, d] = states.each_ref().map(|state| state.map(|n| *n));
        let pair = computed((&a, &b), |a, b| [*a, *b]);
        let all = Computed::tracking(move |watch| {
            // The order of the inputs keeps changing.
            let [a, b] = watch.get(&pair);
            let [c, d] = if a % 2 == 0 {
                [watch.get(&c), watch.get(&d)]
            } else {
                let d = watch.get(&d);
                [watch.get(&c), d]
            };
            [a, b, c, d]
        });
        all.connect(with!([log] move |new, old| log.push((*new, *old))));
        on_four_threads(|index| {
            for n in 1..=200 {
                states[index].set(n);
                let own = all.map(move |all| all[index]);
                own.connect(|_, _| ()).disconnect();
                assert_eq!(own.get(), n);
            }
        });
        let last = log.take().into_iter().fold([0; 4], |last, (new, old)| {
            assert!(old == last && new != old, "{last:?}, then {old:?} to {new:?}");
            new
        });
        assert_eq!(last, [200; 4]);
    }
}

#[test]
fn sets_on_an_unrelated_graph_change_no_run_or_call() {
    on_four_threads(|_| {
        let (state, log) = (State::new(0), Log::new());
        let half = state.map(with!([log] move |n: &u32| {
            log.push("half");
            thread::yield_now();
            n / 2
        }));
        let beyond = Computed::tracking(with!([log] move |watch| {
            log.push("beyond");
            watch.get(&half)
        }));
        beyond.connect(with!([log] move |_, _| log.push("call")));
        log.take();
        for n in 1..500 {
            state.set(n);
            assert_eq!(beyond.get(), n / 2);
            assert_eq!(log.take(), ["half", "beyond", "call"][..if n % 2 == 0 { 3 } else { 1 }]);
        }
    });
}

#[test]
fn a_function_that_waits_blocks_no_set_or_read() {
    let (state, (here, there)) = (State::new(0), Baton::pair());

    let value = state.map(move |n| {
        if *n == 1 {
            there.pause();
        }
        *n
    });
    let seen = value.record();
    thread::scope(|scope| {
        scope.spawn(|| state.set(1));
        here.wait();
        state.set(2);
        assert_eq!(value.get(), 2);
        here.pass();
    });
    assert_eq!((value.get(), seen.take()), (2, vec![2]));
}

/// What the listener of a value hears if its function is running on 1 when another thread sets 2.
fn told_after_a_set_during_a_run(make: fn(&State<u32>, Baton) -> Computed<u32>) -> Vec<u32> {
    let (state, (here, there)) = (State::new(0), Baton::pair());
    let seen = make(&state, there).record();
    thread::scope(|scope| {
        scope.spawn(|| state.set(1));
        here.wait();
        state.set(2);
        here.pass();
    });
    seen.take()
}

fn pausing_on_one(n: u32, baton: &Baton) -> u32 {
    if n == 1 {
        baton.pause();
    }
    n
}

#[test]
fn a_set_during_a_run_is_told_although_nobody_reads_the_value() {
    let direct = told_after_a_set_during_a_run(|state, baton| {
        state.map(move |n| pausing_on_one(*n, &baton))
    });
    let through_a_diamond = told_after_a_set_during_a_run(|state, baton| {
        let (left, right) = (state.map(|n| *n), state.map(|n| *n));
        computed((&left, &right), move |n, _| pausing_on_one(*n, &baton))
    });
    assert_eq!([direct.last(), through_a_diamond.last()], [Some(&2); 2]);
}

#[test]
fn a_listener_of_either_flavour_may_set_an_input_of_the_other() {
    thread_local!(static LOCAL: signals_runtime::State<u32> = signals_runtime::State::new(0));
    let shared = signals_runtime::sync::State::new(0_u32);
    let (local_next, shared_next) =
        (LOCAL.with(|local| local.map(|n| n + 1)), shared.map(|n| n + 1));
    let (local_seen, shared_seen) = (local_next.record(), shared_next.record());
    let input = shared.downgrade();
    local_next.connect(move |&n, _| input.set(n));
    shared_next.connect(|&n, _| _ = LOCAL.with(|local| n < 6 && local.set_if_changed(n)));

    LOCAL.with(|local| local.set(1));
    assert_eq!((local_seen.take(), shared_seen.take()), (vec![2, 4, 6], vec![3, 5, 7]));
}
