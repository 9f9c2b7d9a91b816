//! `connect_each`, and the life of its guards.

use super::flavour::State;
use super::*;
use crate::support::{OnDrop, Shelf, fail, panic_of, with};

/// Logs `item` when it enters and `-item` when it leaves. It panics for 13.
fn follow(list: &VecSignal<u32>) -> (Connection, Log<i64>) {
    let log = Log::new();
    let connection = list.connect_each(with!([log] move |&item| {
        _ = (item == 13).then(|| fail("unlucky"));
        log.push(item.into());
        OnDrop(log.note(-i64::from(item)))
    }));
    (connection, log)
}

#[test]
fn a_guard_lives_for_as_long_as_its_item() {
    let list = list(&[1, 2]);
    let (_, log) = follow(&list);
    assert_eq!(log.take(), [1, 2]);
    list.insert(0, 3);
    list.set(1, 4);
    list.retain(|item| *item == 4);
    assert_eq!(log.take(), [3, -1, 4, -3, -2]);
    drop(list);
    assert_eq!(log.take(), [-4]);
}

#[test]
fn disconnecting_drops_every_guard() {
    let list = list(&[1, 2]);
    let (connection, log) = follow(&list);
    assert!(connection.is_connected());
    connection.disconnect();
    list.push(3);
    assert_eq!((log.take(), connection.is_connected()), (vec![1, 2, -1, -2], false));
}

#[test]
fn a_disconnect_in_the_middle_of_a_splice_spares_its_other_items() {
    let ways: [fn(&StateVec<u32>, &Connection); 2] =
        [|_, connection| connection.disconnect(), |list, _| list.disconnect_all()];
    for disconnect in ways {
        // It happens as 2 enters, or as 1 leaves.
        for (moment, expected) in [(2, vec![1, -1, 2, -2]), (-1, vec![1, -1])] {
            let (list, shelf, log) = (Ptr::new(list(&[1])), Shelf::new(), Log::new());
            let note = Ptr::new(with!([list, shelf, log] move |event: i64| {
                log.push(event);
                if event == moment {
                    disconnect(&list, &shelf.take().unwrap());
                }
            }));
            shelf.put(list.connect_each(move |&item| {
                note(item.into());
                OnDrop(with!([note] move || note(-i64::from(item))))
            }));
            list.replace(vec![2, 3, 4]);
            assert_eq!(log.take(), expected);
        }
    }
}

#[test]
fn the_room_for_guards_falls_back_after_a_burst() {
    let ways: [fn(&StateVec<()>); 2] = [StateVec::clear, |list| while list.pop().is_some() {}];
    for empty in ways {
        // Items without a size leave only the guards to measure.
        let list = StateVec::new();
        list.connect_each(|()| 0_u64);
        let used = allocation_counter::measure(|| {
            list.extend(vec![(); 30_000]);
            empty(&list);
        });
        assert!(used.bytes_max > 240_000 && used.bytes_current < 8 * 1_024, "{used:?}");
    }
}

#[test]
fn a_mute_or_a_panic_leaves_each_guard_with_its_own_item() {
    let list = list(&[1, 2]);
    let (connection, log) = follow(&list);
    let mute = connection.mute();
    assert!(connection.is_muted());
    list.splice(0..1, [3, 4]);
    drop(mute);
    assert_eq!(panic_of(|| list.splice(0..0, [13, 5])), "unlucky");
    assert_eq!((log.take(), list.to_vec()), (vec![1, 2, -1, 5], vec![13, 5, 3, 4, 2]));
    list.remove(1);
    list.pop();
    list.clear();
    assert_eq!(log.take(), [-5, -2]);
}

#[test]
fn the_signals_of_rows_bubble_up() {
    let rows = [0, 0].map(|value| Ptr::new(State::new(value)));
    let (list, log) = (StateVec::from(vec![rows[0].clone()]), Log::new());
    list.connect_each(with!([log] move |row| {
        row.connect(with!([log] move |new, _| log.push(*new))).guard()
    }));
    rows[0].set(1);
    list.set(0, rows[1].clone());
    rows[0].set(2);
    rows[1].set(3);
    assert_eq!((log.take(), rows[0].has_listeners()), (vec![1, 3], false));
}
