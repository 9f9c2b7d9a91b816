//! Requests and calls for an instance that cross its drop, an outage or another thread's set.

use std::{
    cell::{Cell, RefCell},
    pin::pin,
    rc::{Rc, Weak},
    sync::{Arc, Barrier},
    thread,
};

use signals_bridge::{Error, Limits, Link, Status};
use signals_runtime::{State, StateVec, computed, signals, sync};
use tokio::task::spawn_local;

use crate::{
    instance_features::redialling,
    instances::{Pair, by_hand, open, pair, pair_with},
    support::{is_pending, limits, run, until},
};

#[signals(remote, on_saved(&str), call save())]
#[derive(Default)]
struct Document {
    #[signals(state)]
    lines: StateVec<String>,
    #[signals(state)]
    saves: State<u32>,
}

struct Saver(Weak<Document>);

impl DocumentCalls for Saver {
    async fn save(&self) {
        let document = self.0.upgrade().unwrap();
        document.saves.update(|saves| *saves += 1);
        document.emit().on_saved("done");
    }
}

fn export(instances: &signals_bridge::Instances, name: &str, document: &Rc<Document>) {
    instances.export_as_with(name, &**document, Saver(Rc::downgrade(document))).unwrap();
}

fn exported(instances: &signals_bridge::Instances, name: &str) -> Rc<Document> {
    let document = Rc::default();
    export(instances, name, &document);
    document
}

#[test]
fn a_link_without_instances_does_not_run_their_calls_on_its_own_struct() {
    run(async {
        let ((port, mut wire), document) = (crate::support::wire(), Rc::new(Document::default()));
        let mut link = Link::new(port);
        link.on_fault(|_| {});
        link.export_with(&*document, Saver(Rc::downgrade(&document))).unwrap();
        wire.send(r#"{"signal":"save","request":1,"call":true,"instance":"a"}"#).await;
        wire.end().await;
        link.run().await.unwrap();
        assert!(wire.rest().await.iter().any(|frame| frame.contains("no such instance")));
        assert_eq!(document.saves.get(), 0);
    });
}

#[test]
fn the_mirror_of_a_dropped_struct_cannot_call_the_next_of_its_name() {
    run(async {
        let pair = pair(Limits::default());
        let first = exported(&pair.server, "a");
        let mirror: DocumentMirror = pair.client.mirror("a").await.unwrap();
        drop(first);
        let next = exported(&pair.server, "a");
        assert!(matches!(mirror.call().save().await, Err(Error::Unanswered(_))));
        assert_eq!(next.saves.get(), 0);
    });
}

#[test]
fn a_call_from_an_outage_is_heard_however_late_its_snapshot_would_come() {
    // The cut comes before the mirror is made, or after. A large snapshot holds up the next.
    for (has_settled, size) in [(false, 1), (true, 1), (true, 70_000)] {
        run(async {
            let [first, called] = [(); 2].map(|()| Rc::new(Document::default()));
            first.lines.push("x".repeat(size));
            let served = [("a", first), ("b", called)];
            let (mut link, server) = redialling(move |link| {
                served.iter().for_each(|(name, it)| export(&link.instances(), name, it));
            });
            link.on_fault(|_| {});
            let (instances, status) = (link.instances(), link.status());
            spawn_local(link.run());
            instances.mirror::<DocumentMirror>("a").await.unwrap();
            let mut asking = pin!(instances.mirror::<DocumentMirror>("b"));
            assert!(is_pending(&mut asking).await);
            instances.mirror::<DocumentMirror>("nothing").await.unwrap_err();
            let early = if has_settled { Some(asking.as_mut().await.unwrap()) } else { None };
            instances.mirror::<DocumentMirror>("nothing").await.unwrap_err();

            let outage = status.wait_for(|status| *status != Status::Connected);
            server.take().unwrap().abort();
            outage.await;
            let mirror = if let Some(mirror) = early { mirror } else { asking.await.unwrap() };
            let saved = mirror.on_saved().record();
            mirror.call().save().await.unwrap();
            assert_eq!((saved.take().len(), mirror.saves().get()), (1, 1), "{has_settled} {size}");
        });
    }
}

/// Links whose client cannot read a frame of over 1,000 bytes, and then asks for its lists again.
/// The server has room for one instance.
fn short_sighted() -> Pair {
    pair_with(limits(|it| it.max_instances = 1), limits(|it| it.max_frame_bytes = 1_000))
}

#[test]
fn a_mirror_that_asks_again_keeps_its_place_among_the_instances() {
    run(async {
        let pair = short_sighted();
        let document = exported(&pair.server, "a");
        let mirror: DocumentMirror = pair.client.mirror("a").await.unwrap();
        document.emit().on_saved(&"x".repeat(2_000));
        pair.faults.next().await;
        pair.settle().await;
        let splice = mirror.lines().next();
        document.lines.push("one".into());
        assert!(splice.await.is_some());
        assert_eq!(pair.faults.take(), [""; 0]);
    });
}

#[test]
fn a_request_that_outlives_its_mirror_leaves_the_next_struct_closed() {
    run(async {
        let pair = short_sighted();
        let first = exported(&pair.server, "a");
        let mirror: DocumentMirror = pair.client.mirror("a").await.unwrap();
        let end = mirror.lines().next();
        first.emit().on_saved(&"x".repeat(2_000));
        drop(first);
        let _documents = [exported(&pair.server, "a"), exported(&pair.server, "b")];
        assert_eq!(end.await, None);
        pair.settle().await;
        pair.client.mirror::<DocumentMirror>("b").await.unwrap();
    });
}

#[test]
fn an_owner_that_refuses_a_repeated_request_stops_sending_and_frees_the_place() {
    #[signals(remote)]
    #[derive(Default)]
    struct Samples {
        #[signals(state)]
        values: StateVec<f64>,
    }
    run(async {
        let (instances, mut peer) = by_hand(limits(|limits| limits.max_instances = 1)).await;
        let [a, b] = [Samples::default(), Samples::default()];
        instances.export_as("a", &a).unwrap();
        instances.export_as("b", &b).unwrap();
        // Both wait behind a snapshot, so the second is one too many.
        a.values.extend(vec![0.5; 20_000]);
        peer.wire.send(&["a", "a", "a", "b"].map(|name| open(name, 1)).join("\n")).await;
        let mut frames = Vec::new();
        for _ in 0..5 {
            frames.push(peer.wire.next().await);
        }
        assert!(frames[2].contains("max_instances"), "{}", frames[2]);
        assert!(frames[4].contains(r#""instance":"b""#), "{}", frames[4]);
    });
}

#[signals(sync, remote, on_shaken(), count: usize = |items| items.len())]
#[derive(Default)]
struct Basket {
    #[signals(state)]
    weight: sync::State<u32>,
    #[signals(state)]
    items: sync::StateVec<u32>,
}

/// Starts a push on another thread, which waits in a listener until the result is called.
fn pause_in_push(basket: &Arc<Basket>) -> impl FnOnce() + use<> {
    let (barrier, basket) = (Arc::new(Barrier::new(2)), basket.clone());
    let inside = barrier.clone();
    basket.items.connect_once(move |_, _, _| (0..2).for_each(|_| _ = inside.wait()));
    let pushing = thread::spawn(move || basket.items.push(1));
    barrier.wait();
    move || {
        barrier.wait();
        pushing.join().unwrap();
    }
}

#[test]
fn a_snapshot_has_none_of_a_set_under_way_which_follows_whole_whatever_others_emit() {
    for emits in [false, true] {
        run(async {
            let (pair, basket) = (pair(Limits::default()), Arc::new(Basket::default()));
            pair.server.export_as("a", &*basket).unwrap();
            let resume = pause_in_push(&basket);
            let mirror: BasketMirror = pair.client.mirror("a").await.unwrap();
            let both =
                sync::computed((mirror.items(), mirror.count()), |items, n| (items.len(), *n));
            let (first, later) = (both.get(), both.record());
            if emits {
                basket.emit().on_shaken();
            }
            resume();
            pair.settle().await;
            assert_eq!((first, later.take()), ((0, 0), vec![(1, 1)]), "{emits}");
        });
    }
}

#[test]
fn a_set_that_is_under_way_holds_back_neither_other_threads_nor_itself_for_long() {
    for is_overtaken in [false, true] {
        run(async {
            let (pair, basket) = (pair(Limits::default()), Arc::new(Basket::default()));
            pair.server.export_as("a", &*basket).unwrap();
            let resume = pause_in_push(&basket);
            if is_overtaken {
                basket.weight.set(7);
            }
            let mirror: BasketMirror = pair.client.mirror("a").await.unwrap();
            assert_eq!(mirror.weight().get(), basket.weight.get());
            until(|| mirror.items().len() == 1).await;
            resume();
        });
    }
}

#[test]
fn a_long_set_on_an_instance_without_a_mirror_keeps_no_history() {
    run(async {
        let (pair, basket) = (pair(Limits::default()), Basket::default());
        pair.server.export_as("a", &basket).unwrap();
        let weight = basket.weight.downgrade();
        basket.items.connect(move |_, _, _| (0..50_000).for_each(|n| weight.set(n)));
        let used = allocation_counter::measure(|| basket.items.push(1));
        assert!(used.bytes_max < 256 * 1_024, "{used:?}");
        let mirror: BasketMirror = pair.client.mirror("a").await.unwrap();
        assert_eq!(mirror.weight().get(), 49_999);
    });
}

#[test]
fn calls_that_would_flood_the_queue_with_snapshots_fail_alone() {
    run(async {
        let (instances, mut peer) = by_hand(limits(|it| it.max_queued_bytes = 400_000)).await;
        let documents = Vec::from_iter((0..30).map(|n| exported(&instances, &n.to_string())));
        documents.iter().for_each(|document| document.lines.push("x".repeat(20_000)));
        let open = |n| open(&format!("{n}"), n);
        let call =
            |n| format!(r#"{{"signal":"save","request":10{n},"call":true,"instance":"{n}"}}"#);
        // One batch, so that the link handles all before it writes any.
        let first = r#"{"signal":"on_saved","instance":"none","more":true}"#.to_owned();
        let frames = (0..30).map(open).chain((0..30).map(call));
        let frames = frames.map(|frame| frame.replace('}', r#","more":true}"#));
        let last = r#"{"signal":"on_saved","instance":"none"}"#.to_owned();
        peer.wire
            .send(&Vec::from_iter([first].into_iter().chain(frames).chain([last])).join("\n"))
            .await;

        let (mut snapshots, mut refusals) = (0, 0);
        while snapshots < 30 {
            let frame = peer.wire.next().await;
            snapshots += u32::from(frame.starts_with(r#"{"signal":"lines""#));
            refusals += u32::from(frame.contains("too many snapshots"));
        }
        let saves: u32 = documents.iter().map(|document| document.saves.get()).sum();
        assert_eq!((saves, refusals), (5, 25));
    });
}

#[test]
fn what_a_snapshot_left_out_follows_even_if_the_set_changes_nothing_more() {
    #[signals(sync, remote)]
    #[derive(Default)]
    struct Lamp {
        #[signals(state)]
        level: sync::State<u8>,
    }
    run(async {
        let (pair, lamp) = (pair(Limits::default()), Lamp::default());
        pair.server.export_as("a", &lamp).unwrap();
        let barrier = Arc::new(Barrier::new(2));
        let (inside, level) = (barrier.clone(), lamp.level.downgrade());
        lamp.level.connect(move |_, _| (0..2).for_each(|_| _ = inside.wait()));
        let setting = thread::spawn(move || level.set(7));
        barrier.wait();
        let mirror: LampMirror = pair.client.mirror("a").await.unwrap();
        barrier.wait();
        setting.join().unwrap();
        pair.settle().await;
        assert_eq!(mirror.level().get(), 7);
    });
}

#[test]
fn an_instance_catches_up_as_one_change_inside_the_batch_of_another_thread() {
    run(async {
        let (document, basket) = (Rc::new(Document::default()), Arc::new(Basket::default()));
        let (served, other) = (document.clone(), basket.clone());
        let (has_outage, resume) = (Rc::new(Cell::new(false)), Rc::new(RefCell::new(None)));
        let (is_second, paused) = (has_outage.clone(), resume.clone());
        let (mut link, server) = redialling(move |link| {
            link.export(&*other).unwrap();
            export(&link.instances(), "a", &served);
            if is_second.get() {
                paused.replace(Some(pause_in_push(&other)));
            }
        });
        link.on_fault(|_| {});
        let (instances, status) = (link.instances(), link.status());
        link.mirror::<BasketMirror>().await.unwrap();
        spawn_local(link.run());
        let mirror: DocumentMirror = instances.mirror("a").await.unwrap();
        let both = computed((mirror.lines(), mirror.saves()), |lines, n| (lines.len(), *n));
        let changes = both.record();

        has_outage.set(true);
        let outage = status.wait_for(|status| *status != Status::Connected);
        server.take().unwrap().abort();
        outage.await;
        document.lines.push("one".into());
        document.saves.set(1);
        until(|| status.get() == Status::Connected).await;
        // The server's queue then holds its answer, behind the start of the push.
        tokio::time::sleep(crate::support::SHORT).await;
        resume.take().unwrap()();
        until(|| both.get() == (1, 1)).await;
        assert_eq!(changes.take(), [(1, 1)]);
    });
}
