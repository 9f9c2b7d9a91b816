//! No walk over a chain recurses.

use std::thread;

use super::changes;
use super::flavour::{Computed, State, computed};
use crate::support::{Tokens, keep};

#[test]
fn a_long_chain_is_set_read_listened_to_closed_and_dropped_on_a_small_stack() {
    const LENGTH: u32 = 100_000;
    let test = || {
        let (state, tokens) = (State::new(0), Tokens::default());
        let token = tokens.token();
        let mut last = state.map(move |n| {
            keep(&token);
            *n
        });
        for _ in 0..LENGTH / 2 {
            last = computed((&last.map(|n| n + 1), &last), |n, _| n + 1);
        }
        state.set(1);
        assert_eq!(last.get(), LENGTH + 1);
        let log = changes(&last);
        state.set(2);
        assert_eq!(log.take(), [(LENGTH + 2, LENGTH + 1)]);
        drop(state);
        assert_eq!(last.listener_count(), 0);
        drop(last);
        assert_eq!(tokens.alive(), 0);
    };
    thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn chains_between_nested_tracking_values_add_nothing_to_the_stack() {
    let test = || {
        let state = State::new(0);
        let mut last = state.map(|n| *n);
        for _ in 0..150 {
            let (first, chain) = (state.reader(), (0..100).fold(last, |last, _| last.map(|n| *n)));
            last = Computed::tracking(move |watch| watch.get(&first) + watch.get(&chain));
        }
        state.set(1);
        assert_eq!(last.get(), 151);
    };
    thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}
