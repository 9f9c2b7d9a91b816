//! Reading and writing a state.

use std::sync::Arc;

use super::*;
use crate::support::{Nosy, Tokens, assert_flat, fail, panic_of};

declare! { () #[derive(Default)] struct Player { #[signals(state)] volume: State<u32> } }

#[test]
fn a_set_stores_and_then_notifies_even_with_an_equal_value() {
    let player = Player::default();
    let (log, reader) = (changes(player.volume()), player.volume().reader());
    player.volume().connect(move |new, _| assert_eq!(reader.get(), *new));
    player.volume.set(1);
    player.volume.set(1);
    assert_eq!(log.take(), [(1, 0), (1, 1)]);
}

#[test]
fn set_if_changed_tells_whether_it_did() {
    let state = State::new(0);
    let log = changes(&state);
    assert_eq!([0, 1, 1].map(|n| state.set_if_changed(n)), [false, true, false]);
    assert_eq!((log.take(), state.previous()), (vec![(1, 0)], Some(0)));
}

#[test]
fn previous_is_the_value_stored_before_and_old_the_one_delivered() {
    let state = State::new(0);
    let log = changes(&state);
    assert_eq!(state.previous(), None);
    state.set_silently(1);
    assert_eq!((state.get(), state.previous(), log.take()), (1, Some(0), vec![]));
    state.set(2);
    assert_eq!((state.previous(), log.take()), (Some(1), vec![(2, 0)]));
}

#[test]
fn a_set_that_nobody_heard_counts_as_delivered() {
    let state = State::new(0);
    state.set(1);
    let log = changes(&state);
    state.set(2);
    assert_eq!(log.take(), [(2, 1)]);
}

#[test]
fn update_changes_a_copy_that_readers_do_not_see_yet() {
    let (state, item) = (State::new(vec![String::from("a")]), String::from("b"));
    let seen = state.signal().record();
    let len = state.update(|items| {
        items.push(item);
        assert_eq!(state.get(), ["a"]);
        items.len()
    });
    assert_eq!((len, state.previous().unwrap()), (2, vec!["a".into()]));
    assert_eq!(seen.take(), [["a", "b"]]);
}

#[test]
fn writing_inside_update_panics_and_changes_nothing() {
    let writes: [fn(&State<u32>); 5] = [
        |state| state.set(9),
        |state| state.set_silently(9),
        |state| _ = state.set_if_changed(9),
        |state| state.update(|n| *n = 9),
        |state| state.downgrade().set(9),
    ];
    for write in writes {
        let state = State::new(0);
        let log = changes(&state);
        let message = panic_of(|| state.update(|_| write(&state)));
        assert!(message.contains("inside its own `update`"), "{message}");
        state.update(|n| *n += 1);
        assert_eq!(log.take(), [(1, 0)]);
    }
}

#[test]
fn an_update_that_panics_keeps_the_value() {
    let (state, other) = (State::new(0), State::new(0));
    let update = |n: &mut u32| {
        *n = 9;
        other.set(1);
        fail("update");
    };
    assert_eq!(panic_of(|| state.update(update)), "update");
    assert_eq!((state.get(), state.previous(), other.get()), (0, None, 1));
    assert!(state.set_if_changed(9));
}

#[test]
fn with_keeps_its_value_through_a_set_and_needs_no_clone() {
    struct NotClone(u32);
    let state = State::new(NotClone(0));
    let lent = state.with(|value| {
        (1..=3).for_each(|n| state.set(NotClone(n)));
        value.0
    });
    assert_eq!((lent, state.with(|value| value.0)), (0, 3));
}

#[test]
fn a_weak_state_writes_until_the_owner_is_gone() {
    let state = State::new(0);
    let (weak, reader, log) = (state.downgrade().clone(), state.reader().clone(), changes(&state));
    let write = || {
        weak.set(weak.get().unwrap_or(50) + 1);
        weak.set_silently(reader.get() + 1);
        (weak.set_if_changed(reader.get() + 1), weak.update(|n| *n += 1), weak.owner_is_gone())
    };
    assert_eq!(write(), (true, Some(()), false));
    assert_eq!(log.take(), [(1, 0), (3, 1), (4, 3)]);
    drop(state);
    assert_eq!(write(), (false, None, true));
    assert_eq!((weak.get(), reader.get()), (None, 4));
}

#[test]
fn a_state_converts_compares_and_prints_as_its_value() {
    let state = State::from(7);
    changes(&state);
    assert_eq!(state, State::new(7));
    assert_ne!(state, State::default());
    assert!(state.eq(&state));
    assert_eq!(format!("{state:?}"), "State(7)");
    let handles = format!("{:?} {:?} {:?}", state.signal(), state.reader(), state.downgrade());
    assert_eq!(handles, "StateSignal(7) StateReader(7) WeakState { owner_is_gone: false }");
}

#[test]
fn serde_reads_and_writes_the_bare_value() {
    let state: State<Vec<u8>> = serde_json::from_str("[1,2]").unwrap();
    state.update(|bytes| bytes.push(3));
    assert_eq!(serde_json::to_string(&state).unwrap(), "[1,2,3]");
    assert!(serde_json::from_str::<State<u8>>("-1").is_err());
}

#[test]
fn a_values_clone_eq_and_destructor_may_read_the_state() {
    let state = State::new(Nosy(0));
    let reader = state.reader();
    let use_every_method = || {
        state.set(Nosy(1));
        state.set_silently(Nosy(2));
        state.set_if_changed(Nosy(3));
        state.update(|value| value.0 += 1);
        batch(|| (5..=8).for_each(|n| state.set(Nosy(n))));
        assert_ne!(state.previous(), Some(state.get()));
    };
    Nosy::hooked(
        move || reader.with(|_| ()),
        || {
            use_every_method();
            state.listen().immediately().connect(|_, _| ()).unwrap();
            let _observers = (state.stream_bounded(1), state.wait_for(|value| value.0 == 3));
            use_every_method();
        },
    );
}

#[test]
fn old_values_are_let_go() {
    let tokens = Tokens::default();
    let state = State::<Arc<()>>::new(tokens.token());
    state.connect(|_, _| ());
    assert_flat(5_000, |_| {
        state.set(tokens.token());
        batch(|| state.set(tokens.token()));
    });
    assert_eq!(tokens.alive(), 2, "the value and the previous one");
    let _weak = state.downgrade();
    drop(state);
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn forget_previous_drops_the_replaced_value() {
    let tokens = Tokens::default();
    let state = State::new(Some(tokens.token()));
    state.connect(|_, _| ());
    state.set(None);
    assert_eq!(tokens.alive(), 1);
    state.forget_previous();
    assert_eq!((tokens.alive(), state.previous()), (0, None));
}

#[test]
fn a_warm_set_and_a_count_allocate_nothing() {
    let state = State::new(0);
    let used = allocation_counter::measure(|| {
        assert!(!state.has_listeners() && state.listener_count() == 0)
    });
    assert_eq!(used.count_total, 0);
    state.connect(|_, _| ());
    assert!(state.has_listeners());
    state.set(1);
    assert_eq!(allocation_counter::measure(|| (2..9).for_each(|n| state.set(n))).count_total, 0);
}

#[test]
fn a_lent_value_is_not_reused_by_later_sets() {
    let state = State::new(0);
    state.with(|lent| {
        (1..=3).for_each(|n| state.set(n));
        assert_eq!((*lent, state.previous(), state.get()), (0, Some(2), 3));
    });
}
