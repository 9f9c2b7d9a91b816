//! When items are cloned and dropped.

use std::cell::Cell;

use super::*;
use crate::support::{Nosy, Tokens, fail, panic_of};

thread_local!(static CLONES: Cell<usize> = const { Cell::new(0) });

struct Counted;

impl Clone for Counted {
    fn clone(&self) -> Self {
        CLONES.set(CLONES.get() + 1);
        Self
    }
}

fn clones<R>(action: impl FnOnce() -> R) -> usize {
    CLONES.set(0);
    action();
    CLONES.get()
}

fn observed(len: usize) -> StateVec<Counted> {
    let list: StateVec<_> = (0..len).map(|_| Counted).collect();
    list.connect(|_, _, _| ());
    list
}

#[test]
fn ten_thousand_pushes_clone_nothing() {
    let list = observed(0);
    list.map(<[_]>::len).connect(|_, _| ());
    list.connect_each(|_| ());
    assert_eq!(clones(|| (0..10_000).for_each(|_| list.push(Counted))), 0);
    assert_eq!(list.len(), 10_000);
}

#[test]
fn of_the_changes_only_update_clones() {
    let list = observed(10);
    let others = || {
        list.insert(0, Counted);
        list.set(0, Counted);
        list.pop();
        list.remove(0);
        list.extend([Counted, Counted]);
        list.splice(1..3, [Counted]);
        let mut is_kept = false;
        list.retain(|_| (is_kept = !is_kept, is_kept).1);
        list.clear();
        list.replace(vec![Counted, Counted]);
    };
    assert_eq!((clones(others), clones(|| list.update(0, |_| ()))), (0, 1));
}

#[test]
fn a_splice_that_waits_clones_only_what_it_cannot_own() {
    let list = observed(100);
    assert_eq!(clones(|| batch(|| list.extend([Counted, Counted]))), 2);
    assert_eq!(clones(|| batch(|| list.pop())), 1);
    assert_eq!(clones(|| batch(|| list.clear())), 0);
    list.disconnect_all();
    assert_eq!(clones(|| batch(|| list.push(Counted))), 0);
}

#[test]
fn readers_that_keep_items_clone_them() {
    let list = observed(5);
    assert_eq!([clones(|| list.get(0)), clones(|| list.to_vec())], [1, 5]);
    let _recorder = list.record();
    assert_eq!(clones(|| list.set(0, Counted)), 2);
}

#[test]
fn a_lent_list_is_copied_once() {
    let list = observed(5);
    assert_eq!(clones(|| list.with(|_| (0..9).for_each(|_| list.push(Counted)))), 5);
}

#[test]
fn a_change_of_one_item_allocates_nothing() {
    let list = list(&[1, 2]);
    list.connect(|_, _, _| ());
    let churn = || {
        list.push(3);
        list.set(0, 4);
        list.pop();
    };
    churn();
    assert_eq!(allocation_counter::measure(churn).count_total, 0);
}

#[test]
fn a_removed_item_is_dropped_once_it_is_told() {
    let tokens = Tokens::default();
    let list: StateVec<_> = (0..3).map(|_| tokens.token()).collect();
    list.connect(|_, _, _| ());
    list.set(0, tokens.token());
    assert_eq!(tokens.alive(), 3);
    batch(|| list.clear());
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn no_clone_or_drop_runs_under_the_lock() {
    let list = StateVec::new();
    let (reader, weak, _recorder) = (list.reader(), list.downgrade(), list.record());
    let changes = || {
        list.extend([Nosy(1), Nosy(2), Nosy(3)]);
        list.set(0, Nosy(4));
        list.update(0, |item| item.0 += 1);
        list.with(|_| list.pop());
        list.with(|_| list.retain(|item| item.0 != 2));
        panic_of(|| list.insert(9, Nosy(9)));
        list.connect_immediately(|_, _, _| ());
        list.replace(vec![Nosy(6)]);
        list.clear();
    };
    let other = reader.clone();
    Nosy::hooked(move || _ = other.len(), || (changes(), batch(changes)).0);
    drop(list);
    Nosy::hooked(move || _ = reader.len(), || weak.push(Nosy(7)));
}

#[test]
fn a_clone_that_panics_changes_nothing() {
    struct Unique;

    impl Clone for Unique {
        fn clone(&self) -> Self {
            fail("clone");
            Self
        }
    }

    let list = StateVec::from(vec![Unique]);
    list.connect(|_, _, _| ());
    assert_eq!(panic_of(|| batch(|| list.push(Unique))), "clone");
    assert_eq!(panic_of(|| list.with(|_| list.pop())), "clone");
    list.push(Unique);
    assert_eq!(list.len(), 2);
}
