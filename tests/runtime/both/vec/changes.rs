//! What each method stores, returns and tells.

use std::ops::Bound;

use super::*;
use crate::support::{fail, panic_of};

/// Makes every change once, through a list or a weak handle.
macro_rules! change_everything {
    ($list:ident, $returned:expr) => {
        $list.push(1);
        $list.extend([2, 3, 4]);
        $list.insert(1, 5);
        assert_eq!($list.pop(), Some(4));
        assert_eq!($list.remove(0), $returned(1));
        $list.set(2, 6);
        assert_eq!($list.update(0, |item| std::mem::replace(item, 7)), $returned(5));
        $list.splice(1..=1, [8, 9]);
        $list.retain(|item| *item != 8);
        $list.replace(vec![1, 2]);
        $list.clear();
    };
}

fn everything() -> [Splice; 11] {
    [
        splice(0, &[], &[1]),
        splice(1, &[], &[2, 3, 4]),
        splice(1, &[], &[5]),
        splice(4, &[4], &[]),
        splice(0, &[1], &[]),
        splice(2, &[3], &[6]),
        splice(0, &[5], &[7]),
        splice(1, &[2], &[8, 9]),
        splice(1, &[8], &[]),
        splice(0, &[7, 9, 6], &[1, 2]),
        splice(0, &[1, 2], &[]),
    ]
}

#[test]
fn every_change_is_one_splice() {
    let list = StateVec::new();
    let log = splices(list.signal());
    change_everything!(list, std::convert::identity);
    assert_eq!(log.take(), everything());
}

#[test]
fn a_weak_handle_has_the_same_changes_also_in_a_batch() {
    let list = StateVec::new();
    let (log, weak) = (splices(&list), list.downgrade());
    change_everything!(weak, Some);
    assert_eq!(log.take(), everything());
    batch(|| {
        change_everything!(weak, Some);
    });
    assert_eq!(log.take(), everything());
}

#[test]
fn a_weak_handle_does_nothing_once_the_list_is_gone() {
    let list = list(&[1, 2]);
    let (weak, reader) = (list.downgrade(), list.reader());
    assert!(!weak.owner_is_gone());
    drop(list);
    weak.push(3);
    weak.insert(9, 3);
    weak.extend([3]);
    weak.set(0, 3);
    weak.splice(.., [3]);
    weak.replace(vec![3]);
    weak.retain(|_| unreachable!());
    weak.clear();
    assert_eq!((weak.pop(), weak.remove(9), weak.update(0, |_| 1)), (None, None, None));
    assert_eq!((weak.owner_is_gone(), reader.to_vec()), (true, vec![1, 2]));
}

#[test]
fn an_update_that_outlives_the_list_stores_nothing() {
    let list = list(&[1]);
    let (weak, reader) = (list.downgrade(), list.reader());
    let outcome = weak.update(0, |item| {
        *item = 2;
        drop(list);
    });
    assert_eq!((outcome, reader.to_vec()), (None, vec![1]));
}

#[test]
fn retain_makes_one_splice_for_each_removed_run() {
    let list = list(&[10, 11, 1, 12, 2, 3, 13, 14]);
    let (log, asked) = (splices(&list), Log::new());
    list.retain(|item| {
        asked.push(*item);
        *item < 10
    });
    let runs = [splice(0, &[10, 11], &[]), splice(1, &[12], &[]), splice(3, &[13, 14], &[])];
    assert_eq!((log.take(), list.to_vec()), (runs.to_vec(), vec![1, 2, 3]));
    assert_eq!(asked.take(), [10, 11, 1, 12, 2, 3, 13, 14]);
}

#[test]
fn a_bad_index_panics_and_changes_nothing() {
    let list = list(&[1, 2]);
    let log = splices(&list);
    let messages = [
        panic_of(|| list.insert(3, 0)),
        panic_of(|| list.remove(2)),
        panic_of(|| list.set(usize::MAX, 0)),
        panic_of(|| list.update(2, |_| ())),
        panic_of(|| list.splice(1..3, [0])),
        panic_of(|| list.splice(..=usize::MAX, [0])),
        panic_of(|| list.splice((Bound::Included(2), Bound::Excluded(1)), [0])),
        panic_of(|| list.downgrade().splice(3.., [])),
    ];
    let max = usize::MAX;
    let places = format!(
        "index 3,index 2,index {max},index 2,range 1..3,range ..={max},range 2..1,range 3.."
    );
    for (message, place) in messages.iter().zip(places.split(',')) {
        assert_eq!(*message, format!("{place} is out of bounds for a list of length 2"));
    }
    list.push(3);
    assert_eq!((list.to_vec(), log.take()), (vec![1, 2, 3], vec![splice(2, &[], &[3])]));
}

#[test]
fn a_closure_that_panics_changes_nothing() {
    let list = list(&[1, 2]);
    let log = splices(&list);
    let spoil = |item: &mut u32| {
        *item = 9;
        fail("update");
    };
    assert_eq!(panic_of(|| list.update(0, spoil)), "update");
    let choose = |item: &u32| (*item == 2).then(|| fail("retain")).is_some();
    assert_eq!(panic_of(|| list.retain(choose)), "retain");
    assert_eq!(panic_of(|| list.extend((3..6).inspect(|_| fail("extend")))), "extend");
    assert_eq!((list.pop(), log.take()), (Some(2), vec![splice(1, &[2], &[])]));
}

#[test]
fn a_change_inside_update_or_retain_says_so() {
    let list = list(&[1]);
    assert!(panic_of(|| list.update(0, |_| list.push(2))).contains("inside its own `update`"));
    assert!(panic_of(|| list.retain(|_| list.pop().is_some())).contains("`retain`"));
    list.update(0, |item| *item += list.get(0).unwrap());
    assert_eq!(list.to_vec(), [2]);
}

#[test]
fn a_call_that_removes_and_adds_nothing_tells_nobody() {
    let (empty, full) = (list(&[]), list(&[1]));
    let logs = [splices(&empty), splices(&full)];
    assert_eq!(empty.pop(), None);
    empty.clear();
    empty.replace(Vec::new());
    full.extend([]);
    full.splice(1..1, []);
    full.retain(|_| true);
    assert_eq!(logs.map(|log| log.take()), [[], []]);
}

#[test]
fn items_are_never_compared() {
    let list = list(&[1]);
    let log = splices(&list);
    list.set(0, 1);
    list.update(0, |_| ());
    list.replace(vec![1]);
    assert_eq!(log.take(), vec![splice(0, &[1], &[1]); 3]);
}

#[test]
fn readers_see_the_items_and_hold_no_lock() {
    let list = list(&[1, 2]);
    let reader: flavour::VecReader<u32> = list.reader().clone();
    assert_eq!((reader.len(), reader.is_empty()), (2, false));
    assert_eq!((reader.get(1), reader.get(2)), (Some(2), None));
    reader.with(|items| {
        list.push(3);
        assert_eq!((items, list.len()), (&[1, 2][..], 3));
    });
    list.extend(std::iter::once_with(|| list.pop().unwrap() + 1));
    assert_eq!(reader.to_vec(), [1, 2, 4]);
}

#[test]
fn a_list_has_the_usual_traits() {
    assert!(StateVec::<u32>::default().is_empty());
    assert!(list(&[1, 2]) == (1..3).collect() && list(&[1]) != list(&[2]));
    let list = list(&[1, 2]);
    let text = format!("{list:?} {:?} {:?}", list.signal(), list.reader());
    assert_eq!(text, "StateVec([1, 2]) VecSignal([1, 2]) VecReader([1, 2])");
    assert_eq!(format!("{:?}", list.downgrade()), "WeakStateVec { owner_is_gone: false }");
    assert_eq!(serde_json::to_string(&list).unwrap(), "[1,2]");
    assert_eq!(serde_json::from_str::<StateVec<u32>>("[1,2]").unwrap(), list);
}
