//! `record`, `next` and the streams.

use std::sync::Arc;
use std::task::Poll::{Pending, Ready};
use std::task::{Context, Wake, Waker};

use allocation_counter::measure;
use futures::StreamExt;
use futures::executor::block_on;
use futures::future::{FusedFuture, join};
use futures::stream::FusedStream;

use super::Ptr;
use super::flavour::Emitter;
use crate::support::{Nosy, Task, Tokens, assert_flat, poll, with};

type Numbers = Emitter<fn(&u32)>;

#[test]
fn a_recorder_gives_a_value_for_one_argument_and_a_tuple_for_more() {
    let (none, one) = (Emitter::<fn()>::new(), Emitter::<fn(&mut u8)>::new());
    let more = Emitter::<fn(&str, &[u8], &bool)>::new();
    let recorders = (none.signal().record(), one.signal().record(), more.signal().record());
    none.emit();
    one.emit(&mut 1);
    more.emit("a", &[2], &true);
    assert_eq!(recorders.0.take(), [()]);
    assert_eq!(recorders.1.take(), [1]);
    assert_eq!(recorders.2.take(), [(String::from("a"), vec![2], true)]);
}

#[test]
fn a_recorder_gives_each_emit_once_and_outlives_the_owner() {
    let emitter = Numbers::new();
    emitter.emit(&0);
    let recorder = emitter.signal().record();
    (1..=2).for_each(|n| emitter.emit(&n));
    assert_eq!(recorder.take(), [1, 2]);
    emitter.emit(&3);
    drop(emitter);
    assert_eq!([recorder.take(), recorder.take()], [vec![3], vec![]]);
}

#[test]
fn each_disconnects_when_dropped_and_lets_go_of_its_items() {
    let (emitter, tokens) = (Emitter::<fn(&Arc<()>)>::new(), Tokens::default());
    let signal = emitter.signal();
    let all = (signal.record(), signal.next(), signal.stream(), signal.stream_bounded(1));
    assert_eq!(signal.listener_count(), 4);
    emitter.emit(&tokens.token());
    assert_eq!(tokens.alive(), 4);
    drop(all);
    assert_eq!((signal.listener_count(), tokens.alive()), (0, 0));
}

#[test]
fn a_stream_is_listed_as_a_listener_that_is_not_muted() {
    let emitter = Numbers::new();
    let _stream = emitter.signal().stream();
    assert!(emitter.signal().listeners().iter().map(|listener| listener.muted).eq([false]));
}

#[test]
fn futures_dropped_unpolled_leave_nothing_behind() {
    let emitter = Numbers::new();
    assert_flat(10_000, |_| drop(emitter.signal().next()));
    assert_eq!(emitter.signal().listener_count(), 0);
}

#[test]
fn next_subscribes_when_called_and_keeps_the_first_emit() {
    let emitter = Numbers::new();
    emitter.emit(&0);
    let mut next = emitter.signal().next();
    (1..=2).for_each(|n| emitter.emit(&n));
    drop(emitter);
    assert!(!next.is_terminated());
    assert_eq!(poll(&mut next), Ready(Some(1)));
    assert!(next.is_terminated());
}

#[test]
fn only_the_task_that_polled_last_is_woken() {
    let (emitter, first, last) = (Numbers::new(), Task::new(), Task::new());
    let mut next = emitter.signal().next();
    assert_eq!([first.poll(&mut next), last.poll(&mut next)], [Pending; 2]);
    emitter.emit(&1);
    assert_eq!((first.wakes(), last.wakes()), (0, 1));
}

#[test]
fn waiting_ends_when_the_owner_goes_or_disconnects_everybody() {
    let endings: [fn(&mut Option<Numbers>); 2] =
        [|owner| *owner = None, |owner| owner.iter().for_each(Numbers::disconnect_all)];
    for end in endings {
        let (emitter, task) = (Numbers::new(), Task::new());
        let (mut next, mut stream) = (emitter.signal().next(), emitter.signal().stream());
        let _handle = emitter.downgrade();
        assert_eq!([task.poll(&mut next), task.poll(&mut stream.next())], [Pending; 2]);
        let mut owner = Some(emitter);
        end(&mut owner);
        assert_eq!(task.wakes(), 2);
        assert_eq!([task.poll(&mut next), task.poll(&mut stream.next())], [Ready(None); 2]);
    }
}

#[test]
fn a_stream_yields_what_it_holds_before_it_ends() {
    let emitter = Numbers::new();
    let stream = emitter.signal().stream();
    assert_eq!((stream.try_next(), stream.is_ended()), (None, false));
    (0..1_000).for_each(|n| emitter.emit(&n));
    drop(emitter);
    assert_eq!((stream.try_next(), stream.is_ended(), stream.missed()), (Some(0), false, 0));
    assert_eq!(block_on(stream.collect::<Vec<_>>()), Vec::from_iter(1..1_000));
}

/// `futures::select!` skips a terminated stream, and so would never take its `None` arm.
#[test]
fn a_stream_is_terminated_only_once_it_has_said_so() {
    let mut stream = Numbers::new().signal().stream();
    assert!(stream.is_ended() && !stream.is_terminated());
    assert_eq!(poll(stream.next()), Ready(None));
    assert!(stream.is_terminated());
}

#[test]
fn a_stream_of_one_keeps_its_item_past_the_owner() {
    let emitter = Numbers::new();
    let mut stream = emitter.signal().stream_bounded(1);
    emitter.emit(&1);
    drop(emitter);
    assert_eq!([poll(stream.next()), poll(stream.next())], [Ready(Some(1)), Ready(None)]);
    assert!(stream.is_ended());
}

#[test]
fn a_bounded_stream_keeps_exactly_the_newest() {
    for (capacity, kept, missed) in
        [(3, vec![3, 4, 5], 2), (5, vec![1, 2, 3, 4, 5], 0), (0, vec![], 5)]
    {
        let emitter = Numbers::new();
        let stream = emitter.signal().stream_bounded(capacity);
        (1..=5).for_each(|n| emitter.emit(&n));
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| stream.try_next())), kept);
        assert_eq!(stream.missed(), missed);
    }
}

#[test]
fn a_bounded_stream_that_nobody_reads_does_not_grow() {
    let emitter = Emitter::<fn(&str)>::new();
    let _stream = emitter.signal().stream_bounded(4);
    assert_flat(10_000, |_| emitter.emit("some text"));
}

#[test]
fn a_cancelled_wait_loses_no_item() {
    let emitter = Numbers::new();
    let mut stream = emitter.signal().stream();
    let mut abandoned = stream.next();
    assert_eq!(poll(&mut abandoned), Pending);
    emitter.emit(&1);
    assert_eq!(poll(stream.next()), Ready(Some(1)));
}

/// Two tasks that each wait for the other's signal.
async fn ping_pong() -> Vec<u32> {
    let (ping, pong) = (Numbers::new(), Numbers::new());
    let mut pings = ping.signal().stream();
    let echo = async {
        while let Some(n) = pings.next().await {
            pong.emit(&(n * 10));
        }
    };
    let serve = async {
        let (ping, mut replies) = (ping, Vec::new());
        for n in 1..=3 {
            let reply = pong.signal().next();
            ping.emit(&n);
            replies.extend(reply.await);
        }
        replies
    };
    join(echo, serve).await.1
}

#[test]
fn tasks_take_turns_under_the_futures_executor() {
    assert_eq!(block_on(ping_pong()), [10, 20, 30]);
}

#[tokio::test]
async fn tasks_take_turns_under_tokio() {
    assert_eq!(ping_pong().await, [10, 20, 30]);
}

#[test]
fn an_arguments_clone_and_destructor_may_use_the_stream() {
    let emitter = Emitter::<fn(&Nosy)>::new();
    let stream = Ptr::new(emitter.signal().stream_bounded(1));
    let look = with!([stream] move || _ = stream.missed());
    Nosy::hooked(look, || (1..=3).for_each(|n| emitter.emit(&Nosy(n))));
    assert_eq!(stream.try_next(), Some(Nosy(3)));
}

#[test]
fn a_waker_may_use_the_stream() {
    struct Prying(#[expect(dead_code, reason = "its destructor is the point")] Nosy);
    impl Wake for Prying {
        fn wake(self: Arc<Self>) {}
    }
    let emitter = Numbers::new();
    let (mut stream, again) = (emitter.signal().stream(), emitter.downgrade());
    let mut poll_prying = || {
        let waker = Waker::from(Arc::new(Prying(Nosy(0))));
        stream.poll_next_unpin(&mut Context::from_waker(&waker))
    };
    assert_eq!(poll_prying(), Pending);
    // The second poll drops the first waker, whose emit then wakes and drops the second.
    Nosy::hooked(move || again.emit(&1), || assert_eq!(poll_prying(), Pending));
    assert_eq!(poll_prying(), Ready(Some(1)));
}

#[test]
fn a_burst_is_given_back_once_it_is_read_although_the_stream_is_never_empty() {
    let emitter = Numbers::new();
    let stream = emitter.signal().stream();
    let used = measure(|| {
        (0..100_000).for_each(|n| emitter.emit(&n));
        (0..99_990).for_each(|n| assert_eq!(stream.try_next(), Some(n)));
        for n in 0..100 {
            emitter.emit(&n);
            assert!(stream.try_next().is_some());
        }
    });
    assert!(used.bytes_max > 400_000, "{used:?}");
    let later = measure(|| {
        for n in 0..2_000 {
            emitter.emit(&n);
            assert!(stream.try_next().is_some());
        }
    });
    assert!(used.bytes_current + later.bytes_current < 8 * 1_024, "{used:?} {later:?}");
}

/// A new stream, as a function that sends it so many items of a kilobyte and then reads them.
fn frames() -> impl Fn(usize) {
    let emitter = Emitter::<fn(&[u8; 1_024])>::new();
    let stream = emitter.signal().stream();
    move |items| {
        (0..items).for_each(|_| emitter.emit(&[0; 1_024]));
        assert_eq!(std::iter::from_fn(|| stream.try_next()).count(), items);
    }
}

#[test]
fn a_load_of_any_size_that_repeats_allocates_nothing() {
    for items in 1..=40 {
        let frame = frames();
        (0..2).for_each(|_| frame(items));
        assert_eq!(measure(|| (0..3).for_each(|_| frame(items))).count_total, 0, "{items} items");
    }
}

#[test]
fn a_burst_long_after_another_is_given_back_too() {
    let frame = frames();
    for _ in 0..2 {
        let used = measure(|| frame(500));
        assert!(used.bytes_current < 8 * 1_024, "{used:?}");
        (0..200).for_each(|_| frame(1));
    }
}

#[test]
fn a_load_that_repeats_keeps_its_buffer_up_to_a_bound() {
    let frame = &frames();
    (0..2).for_each(|_| frame(500));
    assert_eq!(measure(|| [500, 1, 300, 500].into_iter().for_each(frame)).count_total, 0);
    let used = measure(|| (0..3).for_each(|_| frame(10_000)));
    assert!(used.bytes_current <= 4 << 20, "{used:?}");
}

#[test]
fn debug_shows_what_is_held() {
    let emitter = Numbers::new();
    let signal = emitter.signal();
    let all = (signal.stream_bounded(1), signal.record(), signal.next());
    (1..=3).for_each(|n| emitter.emit(&n));
    let expected = "(SignalStream { held: 1, missed: 2 }, Recorder { held: 3 }, Next { .. })";
    assert_eq!(format!("{all:?}"), expected);
}

#[test]
fn a_small_buffer_is_always_kept() {
    let emitter = Numbers::new();
    let stream = emitter.signal().stream();
    let frame = |items| {
        (0..items).for_each(|n| emitter.emit(&n));
        while stream.try_next().is_some() {}
    };
    frame(500);
    (0..200).for_each(|_| frame(1));
    assert_eq!(measure(|| frame(500)).count_total, 0);
}

#[test]
fn a_dropped_stream_disconnects_before_it_drops_its_items() {
    thread_local! {
        static ITEMS: Emitter<fn(&Item)> = const { Emitter::new() };
        static COUNTS: std::cell::RefCell<Vec<usize>> = Default::default();
    }
    #[derive(Clone)]
    struct Item;
    impl Drop for Item {
        fn drop(&mut self) {
            let count = ITEMS.with(|items| items.signal().listener_count());
            COUNTS.with_borrow_mut(|counts| counts.push(count));
        }
    }

    let (item, stream) = (Item, ITEMS.with(|items| items.signal().stream()));
    ITEMS.with(|items| items.emit(&item));
    drop(stream);
    assert_eq!(COUNTS.take(), [0]);
}

#[test]
fn a_type_that_holds_streams_may_outlive_what_its_items_borrow() {
    use super::flavour::{Next, Recorder, SignalStream};
    struct Latest<T>(Option<T>, Option<(SignalStream<T>, Next<T>, Recorder<T>)>);

    let mut latest = Latest(None, None);
    let text = String::from("borrowed");
    latest.0 = Some(text.as_str());
    assert!(latest.0.is_some() && latest.1.is_none());
}
