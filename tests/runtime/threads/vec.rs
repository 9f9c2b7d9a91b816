//! Lists that several threads change.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use signals_runtime::batch;
use signals_runtime::sync::{StateVec, VecSignal};

use super::{Baton, on_four_threads};
use crate::support::Log;

/// A copy that follows the list. It fails if a splice does not fit, or two calls overlap.
fn replica(list: &VecSignal<usize>) -> Arc<Mutex<Vec<usize>>> {
    let copy = Arc::<Mutex<Vec<usize>>>::default();
    let own = copy.clone();
    list.connect_immediately(move |at, removed, added| {
        let mut copy = own.try_lock().expect("two calls overlap");
        assert!(copy.splice(*at..at + removed.len(), added.to_vec()).eq(removed.to_vec()));
    });
    copy
}

#[test]
fn racing_changes_replay_to_the_list_and_lose_no_update() {
    let (list, copies) = (StateVec::from(vec![0]), Log::new());
    let totals = list.map(|items| items.iter().sum::<usize>()).record();
    on_four_threads(|thread| {
        for turn in 0..1_000 {
            if turn % 250 == 0 {
                copies.push(replica(&list));
            }
            list.update(0, |count| *count += 1);
            batch(|| list.extend([5_000 + thread, 6_000]));
            list.with(|_| list.insert(1, 6_000));
            list.retain(|item| *item != 5_000 + thread);
            list.splice(1.., [7_000]);
        }
    });
    assert_eq!((list.to_vec(), totals.take().pop()), (vec![4_000, 7_000], Some(11_000)));
    for copy in copies.take() {
        assert_eq!(*copy.lock().unwrap(), [4_000, 7_000]);
    }
}

#[test]
fn a_change_during_another_threads_delivery_waits_for_its_turn() {
    let (list, (here, there)) = (StateVec::new(), Baton::pair());
    list.connect_once(move |_, _, _| there.pause());
    let splices = list.record();
    thread::scope(|scope| {
        scope.spawn(|| list.push(1));
        here.wait();
        list.push(2);
        assert_eq!((list.to_vec(), splices.take()), (vec![1, 2], vec![]));
        here.pass();
    });
    assert_eq!(splices.take(), [(0, vec![], vec![1]), (1, vec![], vec![2])]);
}

#[test]
fn another_threads_splices_are_no_runaway() {
    let (list, (here, there)) = (StateVec::new(), Baton::pair());
    let weak = list.downgrade();
    list.connect(move |at, _, _| match at {
        0 => weak.push(()),
        1 => there.pause(),
        _ => {}
    });
    let splices = list.record();
    thread::scope(|scope| {
        scope.spawn(|| list.push(()));
        here.wait();
        // These come during a reply, and are more than its listeners could add.
        (0..250_002).for_each(|_| list.push(()));
        here.pass();
    });
    assert_eq!(splices.take().len(), 2 + 250_002);
}

/// What an immediate listener is given if another thread delivers its push during its first call,
/// which then goes on with `rest`.
fn added_during_a_first_call(rest: fn(&StateVec<u32>)) -> Vec<Vec<u32>> {
    let (list, (here, there), log) = (Arc::new(StateVec::new()), Baton::pair(), Log::new());
    let (weak, there) = (Arc::downgrade(&list), Arc::new(there));
    let pause = there.clone();
    list.connect_once(move |_, _, _| pause.pause());
    thread::scope(|scope| {
        scope.spawn(|| {
            list.push(1);
            there.pass();
        });
        here.wait();
        let (log, is_first) = (log.clone(), AtomicBool::new(true));
        list.connect_immediately(move |_, _, added| {
            if is_first.swap(false, Ordering::SeqCst) {
                let list = weak.upgrade().unwrap();
                list.push(2);
                here.pause();
                rest(&list);
            }
            log.push(added.to_vec());
        });
    });
    log.take()
}

#[test]
fn a_first_call_ends_before_the_splices_that_another_thread_delivers() {
    assert_eq!(added_during_a_first_call(|_| ()), [[1], [2]]);
}

#[test]
fn disconnect_all_discards_the_splices_that_wait_for_a_first_call() {
    assert_eq!(added_during_a_first_call(StateVec::disconnect_all), [[1]]);
}
