//! When closures are dropped, and what their destructors may do.

use super::*;
use crate::support::{Log, OnDrop, Tokens, holding, keep, with};

type Removal = fn(&Emitter<fn()>, &Shelf<Connection>);

/// Every way for a listener to go without its owner.
const REMOVALS: [Removal; 3] = [
    |_, connection| connection.take().unwrap().disconnect(),
    |emitter, _| emitter.disconnect_all(),
    |emitter, connection| {
        let connection = connection.take().unwrap();
        observe(emitter).connect_once(move || connection.disconnect());
        emitter.emit();
    },
];

#[test]
fn removal_drops_the_closure_whatever_handles_remain() {
    for remove in REMOVALS {
        let (emitter, shelf, tokens) = (Emitter::new(), Shelf::new(), Tokens::default());
        let connection = observe::<fn()>(&emitter).connect(holding(tokens.token()));
        let _handles = (connection.clone(), connection.mute(), emitter.downgrade());
        shelf.put(connection);
        assert_eq!(tokens.alive(), 1);
        remove(&emitter, &shelf);
        assert_eq!(tokens.alive(), 0);
    }
}

#[test]
fn dropping_the_owner_drops_every_kind_of_closure() {
    let (emitter, tokens, target) = (Emitter::<fn()>::new(), Tokens::default(), Ptr::new(()));
    let signal = observe(&emitter);
    let [a, b, c] = [(); 3].map(|()| tokens.token());
    let connections = [
        signal.connect(holding(tokens.token())),
        signal.connect_once(holding(tokens.token())),
        signal.listen().id("x").first().connect(holding(tokens.token())).unwrap(),
        signal.connect_weak(&target, move |()| keep(&a)),
        signal.connect_with_handle(move |_| keep(&b)),
        emitter.on_listener_count(move |_| keep(&c)),
    ];
    let _handles = (emitter.downgrade(), emitter.mute());
    assert_eq!(tokens.alive(), 6);
    drop(emitter);
    assert_eq!(tokens.alive(), 0);
    assert!(!connections.iter().any(Connection::is_connected));
}

#[test]
fn a_listener_that_disconnects_itself_lives_until_it_returns() {
    let (emitter, tokens) = (Emitter::<fn() -> usize>::new(), Tokens::default());
    let token = tokens.token();
    observe(&emitter).connect_with_handle(with!([tokens] move |own: &Connection| {
        keep(&token);
        own.disconnect();
        tokens.alive()
    }));
    assert_eq!(emitter.collect(), [1]);
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn a_closure_that_holds_its_own_connection_is_dropped_with_the_owner() {
    let (emitter, own, tokens) = (Emitter::<fn()>::new(), Shelf::new(), Tokens::default());
    let connection = observe(&emitter).connect(holding((own.clone(), tokens.token())));
    own.put((connection.guard(), emitter.downgrade()));
    drop((own, emitter));
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn a_closure_may_own_a_guard_to_the_same_signal() {
    for remove in REMOVALS {
        let (emitter, shelf) = (Emitter::<fn()>::new(), Shelf::new());
        let guard = observe(&emitter).connect(|| ()).guard();
        shelf.put(observe(&emitter).connect(holding(guard)));
        remove(&emitter, &shelf);
        assert_eq!(observe(&emitter).listener_count(), 0);
    }
}

#[test]
fn a_destructor_may_connect_and_emit() {
    for remove in REMOVALS {
        let (emitter, shelf, log) = (Ptr::new(Emitter::<fn()>::new()), Shelf::new(), Log::new());
        let busy = OnDrop(with!([emitter, log] move || {
            observe(&emitter).connect(log.note("heard"));
            emitter.emit();
        }));
        shelf.put(observe(&emitter).connect(holding(busy)));
        remove(&emitter, &shelf);
        assert_eq!((log.take(), observe(&emitter).listener_count()), (vec!["heard"], 1));
    }
}

#[test]
fn a_destructor_that_emits_as_the_owner_goes_calls_nobody() {
    let (emitter, log) = (Emitter::<fn()>::new(), Log::new());
    let weak = emitter.downgrade();
    observe(&emitter).connect(holding(OnDrop(move || weak.emit())));
    observe(&emitter).connect(log.note("heard"));
    drop(emitter);
    assert!(log.take().is_empty());
}

#[test]
fn a_destructor_may_drop_the_owner() {
    let (emitter, tokens) = (Ptr::new(Emitter::<fn()>::new()), Tokens::default());
    let last_holder = observe(&emitter).connect(holding(emitter.clone()));
    observe(&emitter).connect(holding(tokens.token()));
    drop(emitter);
    last_holder.disconnect();
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn a_swept_or_refused_closure_may_use_the_signal_when_dropped() {
    let (emitter, log) = (Ptr::new(Emitter::<fn()>::new()), Log::new());
    let busy = |name| {
        OnDrop(with!([emitter, log] move || {
            observe(&emitter).connect(|| ()).disconnect();
            log.push(name);
        }))
    };
    let swept = busy("swept");
    observe(&emitter).connect_weak(&Ptr::new(()), move |()| keep(&swept));
    for _ in 0..100 {
        observe(&emitter).connect(|| ());
    }
    observe(&emitter).listen().id("x").connect(|| ()).unwrap();
    observe(&emitter).listen().id("x").connect(holding(busy("duplicate"))).unwrap_err();
    let cycle = observe(&emitter).listen().id("y").before("x").after("x");
    cycle.connect(holding(busy("cycle"))).unwrap_err();
    assert_eq!(log.take(), ["swept", "duplicate", "cycle"]);
}
