//! States that are marked `latest`.

use std::{cell::RefCell, rc::Rc};

use signals_bridge::Limits;
use signals_runtime::{State, StateVec, batch, computed, signals};

use crate::{
    Fibonacci, exporting,
    instances::{by_hand, pair},
    joined,
    support::{limits, run},
};

#[signals(remote, tick(), double: u32 = |load| 2 * load)]
#[derive(Default)]
struct Meter {
    #[signals(state, latest)]
    load: State<u32>,
    #[signals(state)]
    step: State<u32>,
}

/// The frames that `changes` leaves in a queue of 2,000 bytes, while the link has no turn.
fn frames(changes: impl FnOnce(&Meter)) -> Vec<String> {
    run(async {
        let meter = Meter::default();
        let peer = exporting(&meter, limits(|limits| limits.max_queued_bytes = 2000));
        changes(&meter);
        peer.link.close();
        peer.wire.rest().await.split_off(4)
    })
}

#[test]
fn the_newest_value_takes_the_place_of_the_last_set_and_never_overflows() {
    let frames = frames(|meter| {
        meter.load.set(1);
        meter.emit().tick();
        (2..=10_000).for_each(|load| meter.load.set(load));
        meter.step.set(1);
    });
    let expected = [
        r#"{"signal":"tick","args":[]}"#,
        r#"{"signal":"load","args":[10000],"more":true}"#,
        r#"{"signal":"double","args":[20000]}"#,
        r#"{"signal":"step","args":[1]}"#,
    ];
    assert_eq!(frames, expected);
}

#[test]
fn a_batch_that_loses_its_last_frames_ends_earlier() {
    let frames = frames(|meter| {
        batch(|| {
            meter.step.set(1);
            meter.load.set(1);
        });
        meter.load.set(2);
    });
    let expected = [
        r#"{"signal":"step","args":[1]}"#,
        r#"{"signal":"load","args":[2],"more":true}"#,
        r#"{"signal":"double","args":[4]}"#,
    ];
    assert_eq!(frames, expected);
}

#[test]
fn a_peer_that_keeps_up_gets_every_value() {
    run(async {
        let meter = Meter::default();
        let (mirror, link) = joined::<MeterMirror>(&meter).await.unwrap();
        let loads = mirror.load().record();
        for load in 1..=3 {
            meter.load.set(load);
            link.sent().await.unwrap();
        }
        drop(meter);
        link.closed().await.unwrap();
        assert_eq!(loads.take(), [1, 2, 3]);
    });
}

#[test]
fn a_later_handshake_has_the_last_value_that_was_sent() {
    run(async {
        let meter = Meter::default();
        let mut peer = exporting(&meter, Limits::default());
        meter.load.set(5);
        peer.link.sent().await.unwrap();
        peer.wire.send(crate::MIRROR_INIT).await;
        let current = r#"{"signal":"load","args":[5],"current":true}"#;
        while peer.wire.next().await != current {}
    });
}

#[test]
fn a_computed_entry_arrives_with_the_change_that_caused_it() {
    #[signals(remote, tens: u32 = |load, step| (load + step) / 10)]
    #[derive(Default)]
    struct Mixed {
        #[signals(state, latest)]
        load: State<u32>,
        #[signals(state)]
        step: State<u32>,
    }

    run(async {
        let owner = Mixed::default();
        let (mirror, link) = joined::<MixedMirror>(&owner).await.unwrap();
        let (far, seen) = (mirror.clone(), StateVec::new());
        let log = seen.downgrade();
        mirror.tens().connect(move |tens, _| log.push((far.load().get(), far.step().get(), *tens)));
        owner.step.set(10);
        owner.step.set(20);
        // The last of these leaves the entry as it is.
        [10, 20, 21].into_iter().for_each(|load| owner.load.set(load));
        drop(owner);
        link.closed().await.unwrap();
        assert_eq!(seen.to_vec(), [(0, 10, 1), (0, 20, 2), (21, 20, 4)]);
    });
}

#[test]
fn a_replaced_value_takes_along_what_must_agree_with_it_and_nothing_else() {
    #[signals(remote, tick(), area: u32 = |width, height| width * height, hot: bool = |heat| *heat > 0)]
    #[derive(Default)]
    struct Plate {
        #[signals(state, latest)]
        width: State<u32>,
        #[signals(state, latest)]
        height: State<u32>,
        #[signals(state, latest)]
        heat: State<u32>,
    }

    run(async {
        let plate = Plate::default();
        let (mirror, link) = joined::<PlateMirror>(&plate).await.unwrap();
        let seen = Rc::new(RefCell::new(Vec::new()));
        let (far, log) = (mirror.clone(), seen.clone());
        let look = move || {
            let size = (far.width().get(), far.height().get(), far.area().get());
            log.borrow_mut().push((size, far.heat().get(), far.hot().get()));
        };
        mirror.tick().connect(look);
        batch(|| {
            plate.height.set(5);
            plate.width.set(2);
            plate.heat.set(1);
        });
        plate.emit().tick();
        plate.width.set(3);
        plate.emit().tick();
        link.sent().await.unwrap();

        // Here only the computed value is replaced.
        plate.width.set(4);
        plate.emit().tick();
        plate.height.set(6);
        plate.emit().tick();
        drop(plate);
        link.closed().await.unwrap();
        let sizes = [(0, 0, 0), (3, 5, 15), (3, 5, 15), (4, 6, 24)];
        assert_eq!(*seen.borrow(), sizes.map(|size| (size, 1, true)));
    });
}

#[test]
fn a_replaced_value_leaves_those_of_another_instance_where_they_are() {
    run(async {
        let (pair, [a, b]) = (pair(Limits::default()), [Meter::default(), Meter::default()]);
        pair.server.export_as("a", &a).unwrap();
        pair.server.export_as("b", &b).unwrap();
        pair.client.mirror::<MeterMirror>("a").await.unwrap();
        let mirror: MeterMirror = pair.client.mirror("b").await.unwrap();
        let values = computed((mirror.load(), mirror.double()), |load, double| (*load, *double));
        let values = values.record();
        batch(|| {
            a.load.set(2);
            b.load.set(50);
        });
        drop(b);
        a.load.set(3);
        pair.settle().await;
        assert_eq!(values.take(), [(50, 100)]);
    });
}

#[test]
fn a_value_for_an_earlier_mirror_never_follows_the_next_ones_snapshot() {
    run(async {
        let ((instances, mut peer), meter) = (by_hand(Limits::default()).await, Meter::default());
        let (blocker, open) =
            (Fibonacci::default(), r#"{"signal":"sigopen","args":["a"],"request":1}"#);
        instances.export_as("a", &meter).unwrap();
        instances.export_as("blocker", &blocker).unwrap();
        peer.wire.send(r#"{"signal":"sigopen","args":["blocker"],"request":2}"#).await;
        // The fault of a bad frame shows that those before it have been handled.
        let mut handle = async |frame| {
            peer.wire.send(&format!("{frame}\n{{}}")).await;
            peer.faults.next().await;
        };
        handle(open).await;
        // The peer does not read. One of these fills the port and one waits in the writer, so all
        // that follows stays in the queue.
        for _ in 0..2 {
            blocker.emit().stopped("x".repeat(500_000));
            handle(r#"{"link":"pong"}"#).await;
        }

        meter.load.set(1);
        handle(r#"{"link":"close","instance":"a"}"#).await;
        meter.load.set(5);
        handle(open).await;
        meter.load.set(5);
        peer.link.close();
        let frames = peer.wire.rest().await;
        let last = frames.iter().rfind(|frame| frame.contains(r#""signal":"double""#)).unwrap();
        assert!(last.contains("[10]"), "{last}");
    });
}
