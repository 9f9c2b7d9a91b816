//! `connect_queued` and `connect_queued_latest`.

use std::rc::Rc;
use std::sync::Arc;

use super::flavour::{Connection, ConnectionSet, Emitter, Inbox, State};
use crate::support::{Nosy, OnDrop, Shelf, Tokens, assert_flat, keep, with};

pub(super) type Numbers = Emitter<fn(&u32)>;

pub(super) fn feeding(inbox: &Inbox<Vec<u32>>) -> (Numbers, Connection) {
    let emitter = Numbers::new();
    let connection = emitter.signal().connect_queued(inbox, |seen, n| seen.push(n));
    (emitter, connection)
}

/// What one drain runs.
#[track_caller]
pub(super) fn drained<T>(inbox: &Inbox<Vec<T>>) -> Vec<T> {
    let mut seen = Vec::new();
    assert_eq!(inbox.drain(&mut seen), seen.len());
    seen
}

#[test]
fn a_listener_runs_in_the_drain_with_owned_arguments_and_need_not_be_send() {
    let (emitter, inbox) = (Emitter::<fn(&str, &u8)>::new(), Inbox::<Vec<_>>::new());
    let (mut calls, not_send) = (0, Rc::new(()));
    emitter.scoped_signal().connect_queued(&inbox, move |seen, name: String, n: u8| {
        keep(&not_send);
        calls += 1;
        seen.push((calls, name, n));
    });
    emitter.emit("a", &7);
    emitter.emit("b", &8);
    assert_eq!(drained(&inbox), [(1, "a".into(), 7), (2, "b".into(), 8)]);
    assert!(drained(&inbox).is_empty());
}

#[test]
fn a_state_queues_its_new_and_old_values() {
    let (state, inbox) = (State::new(1), Inbox::<Vec<_>>::new());
    let listen = state.signal().listen().immediately();
    listen.connect_queued(&inbox, |seen, new, old| seen.push((new, old))).unwrap();
    state.set(2);
    assert_eq!(drained(&inbox), [(1, 1), (2, 1)]);
}

#[test]
fn disconnecting_discards_the_pending_calls() {
    let removals: [fn(&Numbers, Connection); 3] = [
        |_, connection| connection.disconnect(),
        |emitter, _| emitter.disconnect_all(),
        |_, connection| ConnectionSet::new().add(connection),
    ];
    for remove in removals {
        let inbox = Inbox::new();
        let ((emitter, connection), (other, _)) = (feeding(&inbox), feeding(&inbox));
        emitter.emit(&1);
        other.emit(&2);
        remove(&emitter, connection);
        // A newcomer must not inherit the calls.
        let _newcomer = feeding(&inbox);
        assert_eq!((drained(&inbox), emitter.signal().listener_count()), (vec![2], 0));
    }
}

#[test]
fn disconnecting_in_a_drain_discards_the_rest() {
    let (emitter, inbox, own) = (Numbers::new(), Inbox::<Vec<u32>>::new(), Shelf::new());
    own.put(emitter.signal().connect_queued(
        &inbox,
        with!([own] move |seen: &mut Vec<u32>, n| {
            seen.push(n);
            own.take().iter().for_each(Connection::disconnect);
        }),
    ));
    (1..=3).for_each(|n| emitter.emit(&n));
    assert_eq!(drained(&inbox), [1]);
}

#[test]
fn the_last_calls_of_a_dropped_owner_arrive_unless_disconnected() {
    let inbox = Inbox::new();
    let ((a, _), (b, connection)) = (feeding(&inbox), feeding(&inbox));
    let set = ConnectionSet::new();
    set.add(connection);
    a.emit(&1);
    b.emit(&2);
    a.emit(&3);
    drop((a, b));
    // Neither a new listener nor the set's tidying may forget what is pending.
    (0..20).for_each(|_| set.add(feeding(&inbox).1));
    drop(set);
    assert_eq!(drained(&inbox), [1, 3]);
}

#[test]
fn muting_is_judged_at_the_emit() {
    let inbox = Inbox::new();
    let (emitter, connection) = feeding(&inbox);
    emitter.emit(&1);
    let muted = connection.mute();
    emitter.emit(&2);
    assert_eq!(drained(&inbox), [1]);
    emitter.emit(&3);
    drop(muted);
    assert!(drained(&inbox).is_empty());
}

#[test]
fn the_rules_of_listen_apply_at_the_emit() {
    let inbox = Inbox::new();
    let (emitter, _) = feeding(&inbox);
    let listen = emitter.signal().listen().first().once();
    listen.connect_queued(&inbox, |seen, n| seen.push(n * 10)).unwrap();
    (1..=2).for_each(|n| emitter.emit(&n));
    assert_eq!(drained(&inbox), [10, 1, 2]);
}

#[test]
fn a_closure_and_its_arguments_are_dropped_by_the_next_drain() {
    type Owner = Option<Emitter<fn(&Arc<()>)>>;
    let endings: [fn(&mut Owner, &Connection); 2] =
        [|_, connection| connection.disconnect(), |owner, _| *owner = None];
    for (end, pending) in endings.into_iter().flat_map(|end| [(end, 0), (end, 2)]) {
        let (emitter, inbox, tokens) =
            (Emitter::<fn(&Arc<()>)>::new(), Inbox::new(), Tokens::default());
        let token = tokens.token();
        let connection = emitter.signal().connect_queued(&inbox, move |_, _| keep(&token));
        (0..pending).for_each(|_| emitter.emit(&tokens.token()));
        let mut owner = Some(emitter);
        end(&mut owner, &connection);
        inbox.drain(&mut ());
        assert_eq!((tokens.alive(), connection.is_connected()), (0, false));
    }
}

#[test]
fn a_refused_closure_is_dropped_by_the_next_drain() {
    let (emitter, inbox, tokens) = (Emitter::<fn()>::new(), Inbox::new(), Tokens::default());
    let (listen, token) = (emitter.signal().listen().id("x").after("x"), tokens.token());
    listen.connect_queued(&inbox, move |_| keep(&token)).unwrap_err();
    inbox.drain(&mut ());
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn a_closure_that_another_ones_destructor_disconnects_goes_in_the_same_drain() {
    let (emitter, inbox, tokens) = (Emitter::<fn()>::new(), Inbox::new(), Tokens::default());
    let token = tokens.token();
    let guard = emitter.signal().connect_queued(&inbox, move |_| keep(&token)).guard();
    emitter.signal().connect_queued(&inbox, move |_| keep(&guard)).disconnect();
    inbox.drain(&mut ());
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn a_closures_destructor_may_use_the_inbox() {
    let inbox = Inbox::new();
    let busy = OnDrop(with!([inbox] move || feeding(&inbox).0.emit(&1)));
    Numbers::new().signal().connect_queued(&inbox, move |_, _| keep(&busy));
    assert_eq!([drained(&inbox), drained(&inbox)], [vec![], vec![1]]);
}

#[test]
fn an_arguments_clone_and_destructor_may_use_the_inbox() {
    let (emitter, inbox) = (Emitter::<fn(&Nosy)>::new(), Inbox::<()>::new());
    emitter.signal().connect_queued(&inbox, |_, _| ());
    emitter.signal().connect_queued_latest(&inbox, |_, _| ());
    let again = emitter.downgrade();
    let hook = move || again.emit(&Nosy(0));
    Nosy::hooked(hook, || {
        (1..=2).for_each(|n| emitter.emit(&Nosy(n)));
        assert!(inbox.drain(&mut ()) >= 3);
    });
}

#[test]
fn latest_keeps_one_call_for_each_listener_in_the_place_of_its_emit() {
    let (progress, inbox) = (Numbers::new(), Inbox::new());
    let (other, _) = feeding(&inbox);
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n + 10));
    progress.emit(&1);
    other.emit(&100);
    progress.emit(&2);
    other.emit(&200);
    assert_eq!(drained(&inbox), [100, 2, 12, 200]);
    progress.emit(&3);
    assert_eq!(drained(&inbox), [3, 13]);
}

#[test]
fn a_flood_of_latest_calls_takes_no_room_and_comes_before_the_finish() {
    let (progress, inbox) = (Numbers::new(), Inbox::new());
    let (finished, _) = feeding(&inbox);
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    assert_flat(20_000, |n| progress.emit(&(n as u32)));
    finished.emit(&0);
    drop((progress, finished));
    assert_eq!(drained(&inbox), [19_999, 0]);
}

#[test]
fn memory_is_flat_when_listeners_come_and_go() {
    let inbox = Inbox::new();
    assert_flat(5_000, |_| feeding(&inbox).1.disconnect());
    assert_flat(5_000, |_| {
        feeding(&inbox).0.emit(&1);
        assert_eq!(drained(&inbox), [1]);
    });
}

#[test]
fn a_set_forgets_the_queued_listeners_whose_owners_are_gone() {
    let (inbox, set) = (Inbox::new(), ConnectionSet::new());
    assert_flat(2_000, |_| set.add(feeding(&inbox).1));
}

#[test]
fn disconnect_all_discards_the_calls_of_a_scoped_signal() {
    let (inbox, emitter) = (Inbox::<Vec<u32>>::new(), Numbers::new());
    emitter.scoped_signal().connect_queued(&inbox, |seen, n| seen.push(n));
    emitter.emit(&1);
    emitter.disconnect_all();
    assert_eq!(drained(&inbox), [0; 0]);
}

#[test]
fn latest_on_a_state_keeps_the_old_value_of_the_first_call_that_it_replaced() {
    let (state, inbox) = (State::new(false), Inbox::new());
    let note = |seen: &mut Vec<(bool, bool)>, new, old| seen.push((old, new));
    state.signal().connect_queued_latest(&inbox, note);
    state.signal().listen().first().connect_queued_latest(&inbox, note).unwrap();
    [false, true, true].into_iter().for_each(|value| state.set(value));
    assert_eq!(drained(&inbox), [(false, true); 2]);
    [false, true].into_iter().for_each(|value| state.set(value));
    assert_eq!(drained(&inbox), [(true, true); 2]);
}

#[test]
fn latest_on_a_plain_signal_keeps_both_arguments_of_the_newest_emit() {
    let (moved, inbox) = (Emitter::<fn(&u8, &u8)>::new(), Inbox::<Vec<_>>::new());
    moved.signal().connect_queued_latest(&inbox, |seen, x, y| seen.push((x, y)));
    moved.emit(&1, &2);
    moved.emit(&3, &4);
    assert_eq!(drained(&inbox), [(3, 4)]);
}

#[test]
fn latest_keeps_both_arguments_on_a_signal_that_has_other_listeners() {
    let (moved, inbox) = (Emitter::<fn(&u8, &u8)>::new(), Inbox::<Vec<_>>::new());
    for _ in 0..2 {
        moved.signal().connect_queued_latest(&inbox, |seen, x, y| seen.push((x, y)));
    }
    moved.emit(&1, &2);
    moved.emit(&3, &4);
    assert_eq!(drained(&inbox), [(3, 4); 2]);
}

#[test]
fn states_bound_both_ways_settle_if_each_listener_reads_the_current_value() {
    let (states, inbox) = (&mut [State::new(0), State::new(0)], Inbox::<[State<u32>; 2]>::new());
    for (from, to) in [(0, 1), (1, 0)] {
        states[from].signal().connect_queued(&inbox, move |states, _, _| {
            states[to].set_if_changed(states[from].get());
        });
    }
    states[0].set(1);
    states[0].set(2);
    states[1].set(3);
    assert!((0..3).any(|_| inbox.drain(states) == 0));
    assert_eq!(states[0].get(), states[1].get());
}

#[test]
fn disconnect_all_discards_the_latest_call() {
    let (inbox, emitter) = (Inbox::<Vec<u32>>::new(), Numbers::new());
    emitter.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    emitter.emit(&1);
    emitter.disconnect_all();
    assert_eq!(drained(&inbox), [0; 0]);
}

#[test]
fn a_queued_connection_tells_whether_it_is_muted() {
    let inbox = Inbox::new();
    let (_emitter, connection) = feeding(&inbox);
    assert!(!connection.is_muted());
    let _muted = connection.mute();
    assert!(connection.is_muted());
}

#[test]
fn a_latest_listener_is_dropped_after_the_last_call_of_a_dropped_owner() {
    let (emitter, inbox, tokens) = (Numbers::new(), Inbox::new(), Tokens::default());
    let token = tokens.token();
    emitter.signal().connect_queued_latest(&inbox, move |_, _| keep(&token));
    emitter.emit(&1);
    drop(emitter);
    assert_eq!((inbox.drain(&mut ()), tokens.alive()), (1, 0));
}
