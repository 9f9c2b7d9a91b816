//! Lists under computed values, and as the fields of a struct.

use super::super::super::private::{Assign, ChangedEntry, Duplicate, observe_whole};
use super::flavour::{Computed, State, computed};
use super::*;
use crate::support::{panic_of, with};

fn sum(items: &[u32]) -> u32 {
    items.iter().sum()
}

#[test]
fn a_list_its_signal_and_its_reader_are_lent_as_slices() {
    let (list, factor) = (list(&[1]), State::new(10));
    let reader = list.reader();
    let all = computed((&list, list.signal(), &reader, &factor), |a, b, c, factor| {
        factor * (sum(a) + sum(b) + sum(c))
    });
    let tracked = Computed::tracking(move |watch| watch.get(&reader));
    list.push(2);
    assert_eq!((all.get(), tracked.get(), list.listener_count()), (90, vec![1, 2], 0));
}

#[test]
fn a_computed_value_is_fresh_in_listeners_and_told_once_after_them() {
    let (list, log) = (list(&[1, 2, 3]), Log::new());
    let total = list.map(sum);
    total.connect(with!([log] move |new, _| log.push(("total", *new))));
    list.connect(with!([log, total] move |_, _, _| log.push(("list", total.get()))));
    list.retain(|item| *item == 2);
    assert_eq!(log.take(), [("list", 2), ("list", 2), ("total", 2)]);
    batch(|| {
        list.push(5);
        assert_eq!(total.get(), 7);
        list.push(1);
    });
    assert_eq!(log.take(), [("list", 8), ("list", 8), ("total", 8)]);
}

#[test]
fn a_computed_value_ends_with_its_list() {
    let list = list(&[1]);
    let total = list.map(sum);
    let stream = total.stream();
    list.push(2);
    drop(list);
    assert_eq!((stream.try_next(), stream.is_ended(), total.get()), (Some(3), true, 3));
}

#[test]
fn a_function_may_not_change_an_observed_list() {
    let (list, input) = (list(&[]), State::new(0));
    let push = |weak: WeakStateVec<u32>| input.map(move |item| weak.push(*item));
    push(list.downgrade());
    list.connect(|_, _, _| ());
    assert!(panic_of(|| push(list.downgrade())).starts_with("a list of `u32` that has listeners"));
    assert_eq!(list.to_vec(), [0]);
}

#[test]
fn changed_fires_once_for_each_call_or_batch() {
    let (list, state, entry) = (list(&[1, 2, 3]), State::new(0), ChangedEntry::new());
    let changes = entry.get(&[&list, &state]).record();
    list.retain(|item| *item == 2);
    assert_eq!(changes.take().len(), 1);
    batch(|| (list.push(1), state.set(1), list.pop()));
    assert_eq!(changes.take().len(), 1);
    list.extend([]);
    list.retain(|_| true);
    assert_eq!(changes.take().len(), 0);
}

#[test]
fn a_duplicate_has_no_listeners_and_assign_replaces_an_unequal_list() {
    let list = list(&[1]);
    let log = splices(&list);
    let mut copy = list.duplicate();
    assert!(copy == list && !copy.has_listeners());
    list.assign(&mut copy);
    list.assign(&mut vec![1, 2].into());
    assert_eq!(log.take(), [splice(0, &[1], &[1, 2])]);
}

#[test]
fn a_whole_observer_gets_one_value_for_each_call_or_batch() {
    let (list, log) = (list(&[1, 2, 3]), Log::new());
    observe_whole(&list, with!([log] move |new, old| log.push((new.to_vec(), old.to_vec()))));
    list.retain(|item| *item == 2);
    batch(|| (list.push(4), list.push(5)));
    assert_eq!(log.take(), [(vec![2], vec![1, 2, 3]), (vec![2, 4, 5], vec![2])]);
}
