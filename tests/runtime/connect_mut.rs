//! What only the default flavour has: `FnMut` listeners, and sets of both flavours.

use std::cell::Cell;
use std::rc::Rc;

use signals_runtime::{ConnectionSet, Emitter, sync};

use crate::support::{Log, panic_of, with};

#[test]
fn a_listener_keeps_its_own_state() {
    let emitter = Emitter::<fn(&u32) -> u32>::new();
    let mut sum = 0;
    let add = move |n: &u32| {
        sum += n;
        sum
    };
    emitter.signal().connect_mut(add);
    emitter.scoped_signal().connect_mut(add);
    emitter.signal().listen().first().once().connect_mut(|_| 0).unwrap();
    assert_eq!(emitter.collect(&2), [0, 2, 2]);
    assert_eq!(emitter.collect(&3), [5, 5]);
}

#[test]
fn re_entry_panics_with_the_cause_and_leaves_the_listener_usable() {
    let (emitter, log) = (Emitter::<fn(&u32)>::new(), Log::new());
    let again = emitter.downgrade();
    emitter.signal().connect_mut(with!([log] move |n: &u32| {
        log.push(*n);
        if *n == 1 {
            again.emit(&2);
        }
    }));
    let message = panic_of(|| emitter.emit(&1));
    assert!(message.contains("connect_mut") && message.contains("re-entered"), "{message}");
    emitter.emit(&3);
    assert_eq!(log.take(), [1, 3]);
}

#[test]
fn listeners_need_not_be_send() {
    let (emitter, seen) = (Emitter::<fn(&u32)>::new(), Rc::new(Cell::new(0)));
    emitter.signal().connect(with!([seen] move |n: &u32| seen.set(*n)));
    emitter.emit(&4);
    assert_eq!(seen.get(), 4);
}

#[test]
fn a_set_takes_connections_of_both_flavours() {
    let (here, anywhere) = (Emitter::<fn()>::new(), sync::Emitter::<fn()>::new());
    let set = ConnectionSet::new();
    set.add(here.signal().connect(|| ()));
    set.add(anywhere.signal().connect(|| ()));
    assert!(here.signal().has_listeners() && anywhere.signal().has_listeners());
    drop(set);
    assert!(!here.signal().has_listeners() && !anywhere.signal().has_listeners());
}

#[test]
fn all_and_any_take_one_too() {
    let (ticks, mut count) = (signals_runtime::Emitter::<fn()>::new(), 0);
    let (sender, counts) = std::sync::mpsc::channel();
    signals_runtime::any((ticks.signal(),)).connect_mut(move || {
        count += 1;
        sender.send(count).unwrap();
    });
    ticks.emit();
    ticks.emit();
    assert_eq!(Vec::from_iter(counts.try_iter()), [1, 2]);
}
