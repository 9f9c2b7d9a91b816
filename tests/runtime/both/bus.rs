//! `Bus`.

use super::flavour::Bus;
use crate::support::{Log, OnDrop, Tokens, fail, keep, panic_of, with};

struct Opened(u32);
struct Closed(u32);

#[test]
fn an_event_reaches_the_listeners_of_its_type_in_order_through_any_clone() {
    let (bus, log) = (Bus::new(), Log::new());
    bus.emit(Opened(0));
    bus.on::<Opened>(with!([log] move |event: &Opened, (): &()| log.push(("a", event.0))));
    bus.on::<Closed>(with!([log] move |event: &Closed, (): &()| log.push(("closed", event.0))));
    bus.clone().on::<Opened>(with!([log] move |event: &Opened, (): &()| log.push(("b", event.0))));
    bus.clone().emit(Opened(1));
    bus.emit(Closed(2));
    Bus::new().emit(Opened(3));
    assert_eq!(log.take(), [("a", 1), ("b", 1), ("closed", 2)]);
}

#[test]
fn emit_with_overrides_the_context_for_one_emit() {
    let (bus, log) = (Bus::with_context("default"), Log::new());
    let seen = log.clone();
    bus.on::<Opened>(move |_, context| seen.push(*context));
    bus.emit_with(Opened(1), &"other");
    bus.emit(Opened(2));
    assert_eq!(log.take(), ["other", "default"]);
}

#[test]
fn a_connection_mutes_and_disconnects() {
    let (bus, log) = (Bus::new(), Log::new());
    let seen = log.clone();
    let connection = bus.on::<u32>(move |n, ()| seen.push(*n));
    let muted = connection.mute();
    bus.emit(1_u32);
    drop(muted);
    bus.emit(2_u32);
    connection.disconnect();
    bus.emit(3_u32);
    assert_eq!(log.take(), [2]);
}

#[test]
fn a_listener_may_connect_emit_and_panic() {
    let (bus, log) = (Bus::new(), Log::new());
    let (inner, seen) = (bus.clone(), log.clone());
    let connection = bus.on::<Opened>(move |event, ()| {
        let seen = seen.clone();
        inner.on::<Closed>(move |event, ()| seen.push(event.0));
        inner.emit(Closed(event.0));
        fail("listener");
    });
    assert_eq!(panic_of(|| bus.emit(Opened(1))), "listener");
    bus.emit(Closed(2));
    assert_eq!(log.take(), [1, 2]);
    connection.disconnect();
}

#[test]
fn listeners_go_with_the_last_clone() {
    let (bus, tokens) = (Bus::new(), Tokens::default());
    let (token, last) = (tokens.token(), bus.clone());
    let connection = bus.on::<Opened>(move |_, ()| keep(&token));
    drop(bus);
    assert_eq!((connection.is_connected(), tokens.alive()), (true, 1));
    drop(last);
    assert_eq!((connection.is_connected(), tokens.alive()), (false, 0));
}

#[test]
fn every_listener_goes_although_destructors_panic() {
    let (bus, tokens) = (Bus::new(), Tokens::default());
    let [a, b] = [(); 2].map(|()| (tokens.token(), OnDrop(|| fail("destructor"))));
    bus.on::<Opened>(move |_, ()| keep(&a));
    bus.on::<Closed>(move |_, ()| keep(&b));
    assert_eq!((panic_of(|| drop(bus)), tokens.alive()), ("destructor".into(), 0));
}

#[test]
fn an_events_signal_is_recorded_and_queued_and_keeps_nothing_past_the_bus() {
    let (bus, tokens) = (Bus::with_context('a'), Tokens::default());
    let (signal, inbox) = (bus.signal::<u32>(), signals_runtime::Inbox::<Vec<u32>>::new());
    let (stream, token) = (signal.clone().stream(), tokens.token());
    signal.connect_queued(&inbox, |all, n, _| all.push(n));
    signal.connect(move |_, _| keep(&token));
    bus.emit_with(7_u32, &'b');
    drop(bus);

    let mut all = Vec::new();
    inbox.drain(&mut all);
    assert_eq!((all, stream.try_next(), stream.is_ended()), (vec![7], Some((7, 'b')), true));
    assert_eq!(tokens.alive(), 0);
    assert!(!signal.connect(|_, _| ()).is_connected());
}
