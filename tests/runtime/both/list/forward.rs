//! `forward_from`.

use std::ops::ControlFlow::{self, Break, Continue};

use super::*;
use crate::support::Log;

#[test]
fn the_targets_listeners_run_in_the_forwarders_place_on_the_same_arguments() {
    let [source, target] = [(); 2].map(|()| Emitter::<fn(&mut String)>::new());
    observe(&source).connect(|text| text.push('a'));
    let connection = target.forward_from(observe(&source));
    observe(&source).connect(|text| text.push('c'));
    observe(&target).connect(|text| text.push('b'));
    let mut text = String::new();
    source.emit(&mut text);
    connection.disconnect();
    source.emit(&mut text);
    assert_eq!(text, "abcac");
}

#[test]
fn a_break_passes_through() {
    let [source, target] = [(); 2].map(|()| Emitter::<fn(&u8) -> ControlFlow<char>>::new());
    target.forward_from(observe(&source));
    observe(&target).connect(|n| if *n == 1 { Break('t') } else { Continue(()) });
    observe(&source).connect(|_| Break('s'));
    assert_eq!([source.emit_until(&1), source.emit_until(&2)], [Break('t'), Break('s')]);
}

#[test]
fn the_forwarder_goes_with_the_target() {
    let ([source, target], log) = ([(); 2].map(|()| Emitter::<fn()>::new()), Log::new());
    let connection = target.forward_from(observe(&source));
    observe(&target).connect(log.note("heard"));
    drop(target);
    source.emit();
    assert!(log.take().is_empty());
    assert_eq!((connection.is_connected(), observe(&source).listener_count()), (false, 0));
}

#[test]
fn the_forwarder_goes_with_the_source() {
    let [source, target] = [(); 2].map(|()| Emitter::<fn()>::new());
    let connection = target.forward_from(observe(&source));
    drop(source);
    assert!(!connection.is_connected());
}

#[test]
fn a_muted_target_stays_silent() {
    let ([source, target], log) = ([(); 2].map(|()| Emitter::<fn(&u32)>::new()), Log::new());
    target.forward_from(observe(&source));
    observe(&target).connect(log.copy());
    let muted = target.mute();
    source.emit(&1);
    drop(muted);
    source.emit(&2);
    assert_eq!(log.take(), [2]);
}

#[test]
fn a_listener_of_the_target_may_drop_the_source() {
    let ([source, target], log) = ([(); 2].map(|()| Emitter::<fn()>::new()), Log::new());
    let (weak, owner) = (source.downgrade(), Shelf::new());
    target.forward_from(observe(&source));
    observe(&source).connect(log.note("source"));
    owner.put(source);
    observe(&target).connect(move || drop(owner.take()));
    observe(&target).connect(log.note("target"));
    weak.emit();
    assert_eq!(log.take(), ["target"]);
}

#[test]
fn a_sweep_leaves_a_forwarder_whose_target_lives() {
    let (source, target) = (Emitter::<fn()>::new(), Emitter::<fn()>::new());
    let forwarder = target.forward_from(observe(&source));
    for _ in 0..20 {
        observe(&source).connect(|| ());
    }
    assert!(forwarder.is_connected());
}
