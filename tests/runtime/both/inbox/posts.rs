//! `post`, `len` and `is_empty`.

use super::flavour::Inbox;
use super::{Numbers, drained, feeding, wakes_of};
use crate::support::{Tokens, keep, with};

#[test]
fn a_post_runs_once_in_order_with_the_other_calls_and_wakes() {
    let inbox = Inbox::new();
    let ((emitter, _), wakes) = (feeding(&inbox), wakes_of(&inbox));
    inbox.post(|seen| seen.push(1));
    assert_eq!(wakes(), 1);
    emitter.emit(&2);
    inbox.post(with!([inbox] move |seen: &mut Vec<u32>| {
        seen.push(3);
        inbox.post(|seen| seen.push(4));
    }));
    assert_eq!([drained(&inbox), drained(&inbox)], [vec![1, 2, 3], vec![4]]);
}

#[test]
fn a_post_serves_an_app_that_is_unsized_or_borrows() {
    let word = String::from("b");
    let inbox = Inbox::<[&str]>::new();
    let mut words = [word.as_str(), "a"];
    inbox.post(|words| words.sort_unstable());
    inbox.drain(&mut words);
    assert_eq!(words, ["a", "b"]);
}

#[test]
fn dropping_the_inbox_drops_its_posts() {
    let (inbox, tokens) = (Inbox::<()>::new(), Tokens::default());
    let token = tokens.token();
    inbox.post(move |_| keep(&token));
    drop(inbox);
    assert_eq!(tokens.alive(), 0);
}

#[test]
fn len_counts_the_calls_that_will_run() {
    let (inbox, progress) = (Inbox::new(), Numbers::new());
    let ((kept, _), (discarded, connection)) = (feeding(&inbox), feeding(&inbox));
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(n));
    assert!(inbox.is_empty());
    inbox.post(with!([inbox] move |seen: &mut Vec<u32>| seen.push(inbox.len() as u32)));
    for n in [10, 20] {
        [&kept, &discarded, &progress].iter().for_each(|emitter| emitter.emit(&n));
    }
    assert_eq!((inbox.len(), inbox.is_empty()), (6, false));
    connection.disconnect();
    drop(kept);
    assert_eq!((inbox.len(), drained(&inbox), inbox.len()), (4, vec![3, 10, 20, 20], 0));
}
