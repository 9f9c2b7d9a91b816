//! A batch is one change on the mirror.

use std::{cell::RefCell, rc::Rc, sync::mpsc, thread};

use signals_bridge::Limits;
use signals_runtime::{State, batch, signals, sync};

use crate::{
    Running, exporting, joined, mirroring,
    support::{SHORT, limits, run, until},
};

#[signals(remote, moved(), area: u32 = |width, height| width * height)]
#[derive(Default)]
struct Frame {
    #[signals(state)]
    width: State<u32>,
    #[signals(state)]
    height: State<u32>,
}

#[signals(sync, remote)]
#[derive(Default)]
struct Point {
    #[signals(state)]
    x: sync::State<f32>,
    #[signals(state)]
    y: sync::State<f32>,
    #[signals(state)]
    trail: sync::StateVec<u32>,
}

const OFFER: &str = r#"{"signal":"siginit","args":["x","y","trail"]}
    {"signal":"x","args":[0]}
    {"signal":"y","args":[0]}
    {"signal":"trail","args":[[]]}"#;
const UNFINISHED: &str = r#"{"signal":"x","args":[1],"more":true}"#;

async fn skip(peer: &mut Running, frames: usize) {
    for _ in 0..frames {
        peer.wire.next().await;
    }
}

#[test]
fn all_frames_of_a_batch_but_the_last_are_marked() {
    run(async {
        let owner = Frame::default();
        let mut peer = exporting(&owner, Limits::default());
        skip(&mut peer, 4).await;
        owner.width.set(2);
        let emitter = owner.emitter();
        owner.height().connect(move |_, _| emitter.moved());
        owner.height.set(3);
        owner.emit().moved();
        for frame in [
            r#"{"signal":"width","args":[2]}"#,
            r#"{"signal":"height","args":[3],"more":true}"#,
            r#"{"signal":"moved","args":[],"more":true}"#,
            r#"{"signal":"area","args":[6]}"#,
            r#"{"signal":"moved","args":[]}"#,
        ] {
            assert_eq!(peer.wire.next().await, frame);
        }
    });
}

#[test]
fn every_listener_of_every_mirror_sees_the_whole_batch() {
    run(async {
        let (owner, seen) = (Frame::default(), Rc::new(RefCell::new(Vec::new())));
        for _ in 0..2 {
            let (mirror, _) = joined::<FrameMirror>(&owner).await.unwrap();
            let (far, seen) = (mirror.clone(), seen.clone());
            let look = move || {
                seen.borrow_mut()
                    .push([far.width(), far.height(), far.area()].map(|state| state.get()))
            };
            mirror.moved().connect(look.clone());
            mirror.width().connect(move |_, _| look());
        }
        let emitter = owner.emitter();
        owner.width().connect(move |_, _| emitter.moved());
        batch(|| {
            owner.width.set(2);
            owner.height.set(3);
        });
        until(|| seen.borrow().len() == 4).await;
        assert_eq!(*seen.borrow(), [[2, 3, 6]; 4]);
    });
}

#[test]
fn batches_of_several_threads_arrive_whole_and_in_order() {
    #[signals(sync, remote)]
    #[derive(Default)]
    struct Pairs {
        #[signals(state)]
        a: sync::State<u32>,
        #[signals(state)]
        b: sync::State<u32>,
        #[signals(state)]
        shared: sync::State<u32>,
        #[signals(state)]
        log: sync::StateVec<u32>,
    }

    run(async {
        let owner = std::sync::Arc::new(Pairs::default());
        let (mirror, link) = joined::<PairsMirror>(&*owner).await.unwrap();
        let far = mirror.clone();
        let (differences, told) = mpsc::channel();
        mirror.a().connect(move |a, _| differences.send(a - far.b().get()).unwrap());
        let work = |is_paired: bool| {
            let owner = owner.clone();
            thread::spawn(move || {
                for step in 1..=2000 {
                    batch(|| {
                        owner.shared.update(|count| *count += 1);
                        if is_paired {
                            owner.a.set(step);
                            owner.b.set(step);
                        }
                        owner.log.push(step);
                    });
                }
            })
        };
        let threads = [work(true), work(false), work(false)];
        until(|| threads.iter().all(|thread| thread.is_finished())).await;
        let log = owner.log.to_vec();
        link.close();
        link.closed().await.unwrap();
        assert_eq!((mirror.a().get(), mirror.shared().get()), (2000, 6000));
        assert_eq!(mirror.log().to_vec(), log);
        assert_eq!(told.try_iter().max(), Some(0));
    });
}

#[test]
fn a_listener_that_waits_for_the_peer_does_not_hold_its_set_back_for_ever() {
    run(async {
        let owner = Point::default();
        let (mirror, _) = joined::<PointMirror>(&owner).await.unwrap();
        let (arrived, arrival) = mpsc::channel();
        owner.x().connect_once(move |_, _| arrival.recv().unwrap());
        let next = mirror.x().next();
        let setter = thread::spawn(move || owner.x.set(1.0));
        assert_eq!(next.await, Some(1.0));
        arrived.send(()).unwrap();
        setter.join().unwrap();
    });
}

#[test]
fn a_close_in_the_middle_of_a_batch_lets_it_arrive_whole() {
    run(async {
        let owner = Point::default();
        let mut peer = exporting(&owner, Limits::default());
        skip(&mut peer, 4).await;
        let ((began, beginning), (closed, closing)) = (mpsc::channel(), mpsc::channel());
        owner.x().connect_once(move |_, _| {
            began.send(()).unwrap();
            closing.recv().unwrap();
        });
        let setter = thread::spawn(move || {
            batch(|| [&owner.x, &owner.y].map(|state| state.set(1.0)));
            owner.x.set(2.0);
        });
        beginning.recv().unwrap();
        peer.link.close();
        tokio::task::yield_now().await;
        closed.send(()).unwrap();
        setter.join().unwrap();
        let whole =
            [r#"{"signal":"x","args":[1.0],"more":true}"#, r#"{"signal":"y","args":[1.0]}"#];
        assert_eq!(peer.wire.rest().await, whole);
    });
}

#[test]
fn a_batch_whose_last_frame_cannot_travel_still_ends() {
    run(async {
        let owner = Point::default();
        let mut peer = exporting(&owner, limits(|limits| limits.max_frame_bytes = 200));
        skip(&mut peer, 4).await;
        batch(|| {
            owner.x.set(1.0);
            owner.trail.extend(0..200);
        });
        assert_eq!(peer.wire.next().await, r#"{"signal":"x","args":[1.0],"more":true}"#);
        assert!(peer.wire.next().await.starts_with(r#"{"signal":"siginit""#));
        assert!(peer.faults.next().await.contains("did not send `trail`"));
    });
}

#[test]
fn a_batch_that_the_connection_cuts_short_is_not_applied() {
    run(async {
        let (mirror, mut peer) = mirroring::<PointMirror>(OFFER, Limits::default()).await;
        peer.wire.send(UNFINISHED).await;
        peer.wire.send(r#"{"link":"pong"}"#).await;
        assert_eq!(peer.finish().await.1, ["lost 1 frames on the way"]);
        assert_eq!(mirror.x().get(), 0.0);
    });
}

#[test]
fn a_batch_that_takes_too_long_or_too_much_is_a_fault_and_is_applied_in_parts() {
    for (limits, frames, cause) in [
        (limits(|limits| limits.batch_timeout = SHORT), 1, "the end of a batch"),
        (limits(|limits| limits.max_queued_bytes = 1000), 17, "max_queued_bytes"),
    ] {
        run(async {
            let (mirror, mut peer) = mirroring::<PointMirror>(OFFER, limits).await;
            let next = mirror.x().next();
            for _ in 0..frames {
                peer.wire.send(UNFINISHED).await;
            }
            assert_eq!(next.await, Some(1.0));
            assert!(peer.faults.next().await.contains(cause));
        });
    }
}
