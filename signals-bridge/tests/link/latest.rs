//! States that are marked `latest`.

use signals_bridge::Limits;
use signals_runtime::{State, StateVec, batch, signals};

use crate::{
    exporting, joined,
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
