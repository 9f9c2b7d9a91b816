//! Which splices a listener gets, and when.

use super::*;
use crate::support::{Shelf, Tokens, fail, keep, panic_of, with};

#[test]
fn a_change_in_a_listener_is_stored_at_once_and_told_in_order() {
    let (list, seen) = (list(&[]), Log::new());
    let (weak, reader) = (list.downgrade(), list.reader());
    list.connect_once(move |_, _, _| weak.set(0, 2));
    list.connect(with!([seen] move |_, _, added| seen.push((added[0], reader.get(0).unwrap()))));
    list.push(1);
    assert_eq!(seen.take(), [(1, 2), (2, 2)]);
}

#[test]
fn a_batch_stores_at_once_and_holds_every_splice() {
    let list = list(&[]);
    let log = splices(&list);
    batch(|| {
        list.push(1);
        batch(|| list.pop());
        list.push(2);
        assert_eq!((list.to_vec(), log.take()), (vec![2], vec![]));
    });
    assert_eq!(log.take(), [splice(0, &[], &[1]), splice(0, &[1], &[]), splice(0, &[], &[2])]);
}

#[test]
fn a_listener_gets_only_the_splices_made_after_it_connects() {
    let list = list(&[]);
    let early = splices(&list);
    let (late, recorder, once) = batch(|| {
        list.push(1);
        let once = Log::new();
        list.connect_once(into(&once));
        let late = (splices(&list), list.record(), once);
        list.push(2);
        late
    });
    assert_eq!(early.take().len(), 2);
    assert_eq!(
        [late.take(), recorder.take(), once.take()],
        [(); 3].map(|()| [splice(1, &[], &[2])])
    );
}

#[test]
fn a_muted_listener_misses_splices() {
    let (list, log) = (list(&[]), Log::new());
    let mute = list.connect(into(&log)).mute();
    list.push(1);
    drop(mute);
    list.push(2);
    assert_eq!(log.take(), [splice(1, &[], &[2])]);
}

#[test]
fn a_panic_reaches_the_caller_after_the_others_have_had_every_splice() {
    let list = list(&[]);
    let weak = list.downgrade();
    list.connect_once(move |_, _, _| {
        weak.push(2);
        fail("first");
    });
    list.connect(|_, _, _| fail("second"));
    let log = splices(&list);
    assert_eq!(panic_of(|| list.push(1)), "first");
    assert_eq!(log.take(), [splice(0, &[], &[1]), splice(1, &[], &[2])]);
    assert_eq!(panic_of(|| list.clear()), "second");
    assert_eq!(log.take(), [splice(0, &[1, 2], &[])]);
}

#[test]
fn a_runaway_panics_and_loses_no_splice() {
    let list = list(&[]);
    let (log, weak) = (splices(&list), list.downgrade());
    let endless = list.connect(move |_, _, _| weak.push(0));
    assert!(panic_of(|| list.push(0)).starts_with("runaway delivery: a list of `u32`"));
    assert!((1_000..1_010).contains(&list.len()), "{}", list.len());
    endless.disconnect();
    list.push(0);
    assert!(log.take().into_iter().map(|(at, ..)| at).eq(0..list.len()));
}

#[test]
fn splices_that_multiply_are_a_runaway() {
    // Each reply that is told adds `replies - 1` to the backlog, which may grow by 250,000.
    for (replies, calls) in [(2, 1 + 250_001), (100_000, 1 + 3)] {
        let list = list(&[]);
        let weak = list.downgrade();
        list.connect(move |_, _, _| (0..replies).for_each(|_| weak.push(0)));
        let panic = panic_of(|| list.push(0));
        let start = "runaway delivery: a list of `u32` was changed by its own listeners until over";
        assert!(panic.starts_with(start), "{panic}");
        assert_eq!(list.len(), 1 + calls * replies);
    }
}

#[test]
fn the_replies_to_an_outside_splice_are_unlimited_and_may_have_replies() {
    let list = list(&[]);
    let weak = list.downgrade();
    list.connect(move |at, _, added| match added {
        [0] => (0..250_002).for_each(|_| weak.push(1)),
        [1] if *at <= 1_000 => (0..100).for_each(|_| weak.push(2)),
        _ => {}
    });
    batch(|| list.push(0));
    assert_eq!(list.len(), 1 + 250_002 + 100_000);
}

#[test]
fn many_splices_that_each_cause_another_are_no_runaway() {
    let list = list(&[]);
    let weak = list.downgrade();
    list.connect(move |at, _, added| _ = (added == [0]).then(|| weak.set(*at, 1)));
    batch(|| (0..3_000).for_each(|_| list.push(0)));
    assert_eq!(list.to_vec(), [1; 3_000]);
}

#[test]
fn a_list_that_is_dropped_in_a_batch_tells_its_splices_first() {
    let list = list(&[]);
    let stream = list.stream();
    batch(|| {
        list.push(1);
        drop(list);
        assert!(!stream.is_ended());
    });
    assert_eq!((stream.try_next(), stream.is_ended()), (Some(splice(0, &[], &[1])), true));
}

#[test]
fn a_list_that_a_listener_drops_tells_the_others_first() {
    let (list, shelf) = (list(&[]), Shelf::new());
    list.connect(with!([shelf] move |_, _, _| drop(shelf.take())));
    let (stream, weak) = (list.stream(), list.downgrade());
    shelf.put(list);
    weak.push(1);
    assert_eq!((stream.try_next(), stream.is_ended()), (Some(splice(0, &[], &[1])), true));
}

#[test]
fn a_reader_keeps_no_listener_alive() {
    let (list, unused, tokens) = (list(&[1]), list(&[]), Tokens::default());
    let (reader, other, token) = (list.reader(), unused.reader(), tokens.token());
    list.connect(with!([reader] move |_, _, _| keep(&(&reader, &token))));
    drop((list, unused));
    assert_eq!((tokens.alive(), reader.to_vec()), (0, vec![1]));
    assert!(reader.stream().is_ended() && other.stream().is_ended());
}
