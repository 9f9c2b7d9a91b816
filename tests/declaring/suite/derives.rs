//! Other derives on the struct.

use std::cmp::Ordering;
use std::hash::{BuildHasher, RandomState};

declare! {
    #[signals(on_moved(i32))]
    #[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
    struct Point { signals: PointSignals, x: i32 }
}

fn at(x: i32) -> Point {
    Point { x, signals: Default::default() }
}

#[test]
fn a_clone_has_its_own_signals() {
    let original = at(1);
    let moves = original.on_moved().record();
    let copy = original.clone();
    assert_eq!((copy.x, copy.on_moved().listener_count()), (1, 0));

    copy.emit().on_moved(2);
    copy.emitter().on_moved(3);
    original.signals.clone().on_moved(4);
    original.emit().on_moved(5);
    assert_eq!(moves.take(), [5]);
}

#[test]
fn listeners_move_with_the_value() {
    let mut point = at(1);
    let connection = point.on_moved().connect(|_| ());
    let mut taken = std::mem::take(&mut point);
    assert!(taken.on_moved().has_listeners() && !point.on_moved().has_listeners());
    assert!(connection.is_connected());

    taken = at(2);
    assert!(!connection.is_connected() && !taken.on_moved().has_listeners());
}

#[test]
fn comparing_and_hashing_ignore_the_signals() {
    let (observed, hasher) = (at(1), RandomState::new());
    observed.on_moved().connect(|_| ());
    assert_eq!(observed, at(1));
    assert_ne!(observed, at(2));
    assert_eq!(observed.cmp(&at(1)), Ordering::Equal);
    assert!(at(0) < observed && observed < at(2));
    assert_eq!(hasher.hash_one(&observed), hasher.hash_one(1_i32));
}

#[test]
fn debug_shows_no_listeners() {
    let point = at(1);
    let before = format!("{point:?}");
    point.on_moved().connect(|_| ());
    assert_eq!(format!("{point:?}"), before);
    assert!(before.contains("x: 1") && before.contains("signals: PointSignals { .. }"), "{before}");
}
