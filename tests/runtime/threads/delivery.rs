//! Inboxes and streams that other threads feed.

use futures::StreamExt;
use signals_runtime::sync::{Emitter, Inbox};

use super::*;
use crate::support::{Log, OnDrop, keep, with};

/// The next number that each thread must send.
#[derive(Default)]
struct Expected([u32; 4]);

impl Expected {
    fn check(&mut self, thread: usize, n: u32) {
        assert_eq!(n, self.0[thread]);
        self.0[thread] += 1;
    }
}

#[test]
fn four_threads_feed_one_inbox_and_one_stream_in_order_and_without_loss() {
    const EACH: u32 = 100_000;
    let (emitter, inbox) = (Emitter::<fn(&usize, &u32)>::new(), Inbox::new());
    let (wake, woken) = mpsc::channel();
    inbox.on_wake(move || wake.send(()).unwrap());
    emitter.signal().connect_queued(&inbox, Expected::check);
    let stream = emitter.signal().stream();

    let reader = thread::spawn(move || {
        let mut streamed = Expected::default();
        while let Some((thread, n)) = stream.blocking_next() {
            streamed.check(thread, n);
        }
        streamed.0
    });
    thread::spawn(move || {
        on_four_threads(|index| (0..EACH).for_each(|n| emitter.emit(&index, &n)))
    });

    let (mut drained, mut count) = (Expected::default(), 0);
    while count < 4 * EACH as usize {
        woken.recv_timeout(PATIENCE).expect("a wake-up was lost");
        count += inbox.drain(&mut drained);
    }
    assert_eq!([drained.0, reader.join().unwrap()], [[EACH; 4]; 2]);
}

#[test]
fn the_hook_runs_on_the_emitting_thread_and_the_closure_stays_on_the_inboxes() {
    let (emitter, inbox, log) = (Emitter::<fn()>::new(), Inbox::new(), Log::new());
    let note = |what| with!([log] move || log.push((what, thread::current().id())));
    let (call, captured) = (note("call"), OnDrop(note("drop")));
    inbox.on_wake(note("wake"));
    emitter.signal().connect_queued(&inbox, move |_| {
        keep(&captured);
        call();
    });
    let worker = thread::spawn(move || emitter.emit());
    let (here, there) = (thread::current().id(), worker.thread().id());
    worker.join().unwrap();
    inbox.drain(&mut ());
    assert_eq!(log.take(), [("wake", there), ("call", here), ("drop", here)]);
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn progress_from_a_task_only_rises_and_ends_before_the_finish() {
    const LAST: u32 = 20_000;
    let (progress, finished) = (Emitter::<fn(&u32)>::new(), Emitter::<fn()>::new());
    let inbox = Inbox::<Vec<Option<u32>>>::new();
    progress.signal().connect_queued_latest(&inbox, |seen, n| seen.push(Some(n)));
    finished.signal().connect_queued(&inbox, |seen| seen.push(None));
    let streamed = tokio::spawn(progress.signal().stream().count());
    tokio::spawn(async move {
        (1..=LAST).for_each(|n| progress.emit(&n));
        finished.emit();
    });

    let mut seen = Vec::new();
    while seen.last() != Some(&None) {
        tokio::time::timeout(PATIENCE, inbox.ready()).await.unwrap();
        assert!(matches!(inbox.drain(&mut seen), 1 | 2));
    }
    seen.pop();
    assert!(seen.is_sorted_by(|a, b| a < b) && seen.last() == Some(&Some(LAST)));
    assert_eq!(streamed.await.unwrap(), LAST as usize);
}
