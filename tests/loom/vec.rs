//! Writers, connects and drops that race on one list.

use std::sync::{Arc, Mutex};

use loom::sync::atomic::{AtomicBool, Ordering};
use signals_runtime::batch;
use signals_runtime::sync::{StateVec, VecSignal};

use crate::{check, race};

/// A copy that follows the list. It fails if a splice does not fit, or two calls overlap.
fn replica(list: &VecSignal<u32>) -> impl Fn() -> Vec<u32> + use<> {
    let copy = Arc::<Mutex<Vec<u32>>>::default();
    let (own, is_running) = (copy.clone(), AtomicBool::new(false));
    list.connect_immediately(move |at, removed, added| {
        assert!(!is_running.swap(true, Ordering::AcqRel), "two calls overlap");
        let range = *at..at + removed.len();
        assert!(own.lock().unwrap().splice(range, added.to_vec()).eq(removed.to_vec()));
        is_running.swap(false, Ordering::AcqRel);
    });
    move || copy.lock().unwrap().clone()
}

#[test]
fn two_threads_splices_replay_to_the_list() {
    check(|| {
        let list = StateVec::from(vec![1]);
        let (copy, weak) = (replica(&list), list.downgrade());
        race(move || weak.push(2), || assert_eq!(list.remove(0), 1));
        assert_eq!((copy(), list.to_vec()), (vec![2], vec![2]));
    });
}

#[test]
fn a_batch_and_another_threads_splice_keep_their_order() {
    check(|| {
        let list = StateVec::new();
        let (copy, weak) = (replica(&list), list.downgrade());
        race(move || weak.insert(0, 1), || batch(|| list.insert(0, 2)));
        assert_eq!((copy(), list.len()), (list.to_vec(), 2));
    });
}

#[test]
fn racing_updates_of_an_item_lose_nothing() {
    check(|| {
        let list = StateVec::from(vec![0]);
        let (copy, weak) = (replica(&list), list.downgrade());
        race(move || _ = weak.update(0, |item| *item += 1), || list.update(0, |item| *item += 2));
        assert_eq!((copy(), list.to_vec()), (vec![3], vec![3]));
    });
}

#[test]
fn a_racing_connect_gets_each_item_once() {
    for has_listener in [false, true] {
        check(move || {
            let list = StateVec::new();
            // Loom cannot see the first connect's `OnceLock`, so that one does not race.
            let first = list.connect(|_, _, _| ());
            _ = (!has_listener).then(|| first.disconnect());
            let (weak, mut copy) = (list.downgrade(), None);
            race(move || (1..3).for_each(|item| weak.push(item)), || copy = Some(replica(&list)));
            assert_eq!(copy.unwrap()(), [1, 2]);
        });
    }
}

#[test]
fn a_splice_that_races_the_drop_is_told_if_it_is_stored() {
    check(|| {
        let list = StateVec::new();
        let (copy, weak, reader) = (replica(&list), list.downgrade(), list.reader());
        race(move || weak.push(1), || drop(list));
        assert_eq!((copy(), reader.has_listeners()), (reader.to_vec(), false));
    });
}
