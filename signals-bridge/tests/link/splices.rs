//! Lists on a link: a snapshot, and then splices.

use signals_bridge::{Limits, Link, port::pair};
use signals_runtime::{StateVec, batch, signals};
use tokio::task::spawn_local;

use crate::{
    MIRROR_INIT, Running, exporting, joined, mirroring,
    support::{Faults, broadcast::Broadcast, limits, run, until, wire},
};

#[signals(remote)]
#[derive(Default)]
struct Table<T> {
    #[signals(state)]
    rows: StateVec<T>,
}

fn table<T>(rows: impl Into<Vec<T>>) -> Table<T> {
    Table { rows: rows.into().into() }
}

const ASK: &str =
    r#"{"signal":"siginit","args":[],"bridgeVersion":1,"shapes":[],"ask":true,"splices":["rows"]}"#;
const OFFER: &str = r#"{"signal":"siginit","args":["rows"],"bridgeVersion":1}
    {"signal":"rows","args":[[1,2,3]],"current":true}"#;

/// The next frame that is no heartbeat.
async fn next(peer: &mut Running) -> String {
    loop {
        let frame = peer.wire.next().await;
        if !frame.starts_with(r#"{"link":"p"#) {
            return frame;
        }
    }
}

/// Shakes hands again, and gives the snapshot.
async fn snapshot(peer: &mut Running, init: &str) -> String {
    peer.wire.send(init).await;
    assert!(next(peer).await.contains("siginit"));
    next(peer).await
}

async fn serving(owner: &Table<u64>, init: &str) -> Running {
    let mut peer = exporting(owner, Limits::default());
    next(&mut peer).await;
    next(&mut peer).await;
    snapshot(&mut peer, init).await;
    peer
}

#[test]
fn a_push_costs_the_same_bytes_on_any_list_but_for_its_index() {
    run(async {
        for len in [10, 100_000] {
            let owner = table(vec![7; len]);
            let mut peer = serving(&owner, ASK).await;
            owner.rows.push(8);
            let frame = format!(r#"{{"signal":"rows","splice":[{len},0],"args":[[8]]}}"#);
            assert_eq!(next(&mut peer).await, frame);
        }
    });
}

#[test]
fn a_mirror_that_did_not_ask_gets_one_whole_value_for_each_call_or_batch() {
    run(async {
        let owner = table([1, 2, 3, 4]);
        let mut peer = serving(&owner, MIRROR_INIT).await;
        owner.rows.retain(|row| row % 2 == 0);
        batch(|| (5..8).for_each(|row| owner.rows.push(row)));
        assert_eq!(next(&mut peer).await, r#"{"signal":"rows","args":[[2,4]]}"#);
        assert_eq!(next(&mut peer).await, r#"{"signal":"rows","args":[[2,4,5,6,7]]}"#);
    });
}

#[test]
fn a_repeated_snapshot_agrees_with_the_splices_that_follow() {
    run(async {
        let owner = table([1]);
        let mut peer = serving(&owner, ASK).await;
        owner.rows.push(u64::MAX);
        next(&mut peer).await;
        // The link reads the question before it writes this splice.
        owner.rows.remove(0);
        assert_eq!(
            snapshot(&mut peer, ASK).await,
            r#"{"signal":"rows","args":[[1,"18446744073709551615"]],"exact":"[[1,18446744073709551615]]","current":true}"#
        );
        assert_eq!(next(&mut peer).await, r#"{"signal":"rows","splice":[0,1],"args":[[]]}"#);
    });
}

#[test]
fn a_repeated_snapshot_tells_only_what_differs() {
    run(async {
        let (mirror, mut peer) = mirroring::<TableMirror<u8>>(OFFER, Limits::default()).await;
        let splices = mirror.rows().record();
        peer.wire.send(r#"{"signal":"rows","splice":[3,0],"args":[[4]]}"#).await;
        peer.wire.send(r#"{"signal":"rows","args":[[1,2,3,4]],"current":true}"#).await;
        peer.wire.send(r#"{"signal":"rows","args":[[1,9,4]],"current":true}"#).await;
        peer.wire.send(r#"{"signal":"rows","args":[[1,9,4,4]],"current":true}"#).await;
        assert_eq!(peer.finish().await.1, [""; 0]);
        let expected = [(3, vec![], vec![4]), (1, vec![2, 3], vec![9]), (3, vec![], vec![4])];
        assert_eq!(splices.take(), expected);
    });
}

#[test]
fn after_a_bad_splice_the_mirror_asks_again_and_catches_up() {
    let long = format!(r#""splice":[0,0],"args":[[{}1]]"#, "1,".repeat(200));
    for (bad, cause) in [
        (r#""splice":[2,2],"args":[[]]"#, "removes 2 at 2, but the list has 3 items"),
        (r#""splice":[18446744073709551615,2],"args":[[]]"#, "a splice of `rows`"),
        (r#""splice":[-1,0],"args":[[]]"#, "is not `[at, removed]`"),
        (r#""splice":[0,0],"args":[["one"]]"#, "argument 1"),
        (r#""splice":[0,0],"args":[]"#, "expected a list"),
        (&long, "more than 300 bytes"),
    ] {
        run(async {
            let limits = limits(|limits| limits.max_frame_bytes = 300);
            let (mirror, mut peer) = mirroring::<TableMirror<u8>>(OFFER, limits).await;
            assert_eq!(next(&mut peer).await, ASK);
            let splices = mirror.rows().record();
            peer.wire.send(&format!(r#"{{"signal":"rows",{bad}}}"#)).await;
            peer.wire.send(r#"{"signal":"rows","splice":[0,1],"args":[[]]}"#).await;
            assert_eq!(next(&mut peer).await, ASK);
            peer.wire.send(r#"{"signal":"rows","args":[[1,2,5]],"current":true}"#).await;
            peer.wire.send(r#"{"signal":"rows","splice":[0,1],"args":[[]]}"#).await;
            let (_, faults) = peer.finish().await;
            assert!(matches!(&faults[..], [fault] if fault.contains(cause)), "{faults:?}");
            assert_eq!(splices.take(), [(2, vec![3], vec![5]), (0, vec![1], vec![])]);
        });
    }
}

#[test]
fn splices_cannot_grow_a_list_past_a_frame() {
    run(async {
        let limits = limits(|limits| limits.max_frame_bytes = 100);
        let (mirror, mut peer) = mirroring::<TableMirror<u8>>(OFFER, limits).await;
        for _ in 0..100 {
            peer.wire.send(r#"{"signal":"rows","splice":[0,0],"args":[[0]]}"#).await;
        }
        let (_, faults) = peer.finish().await;
        assert!(matches!(&faults[..], [fault] if fault.contains("max_frame_bytes")), "{faults:?}");
        assert_eq!(mirror.rows().len(), 50);
    });
}

#[test]
fn a_mirror_catches_up_once_the_item_that_cannot_travel_has_left() {
    run(async {
        let (owner, faults, (near, far)) = (table([1.0]), Faults::default(), pair());
        let (mut exporter, mut observer) = (Link::new(near), Link::new(far));
        exporter.on_fault(faults.handler());
        exporter.export(&owner).unwrap();
        spawn_local(exporter.run());
        let mirror: TableMirror<f64> = observer.mirror().await.unwrap();
        spawn_local(observer.run());
        owner.rows.push(2.0);
        owner.rows.insert(0, f64::NAN);
        assert!(faults.next().await.contains("did not send `rows`"));
        owner.rows.push(3.0);
        owner.rows.remove(0);
        until(|| mirror.rows().to_vec() == [1.0, 2.0, 3.0]).await;
        let splice = mirror.rows().next();
        owner.rows.push(4.0);
        assert_eq!(splice.await, Some((3, vec![], vec![4.0])));
    });
}

#[test]
fn an_export_inside_a_batch_sends_no_splice_twice() {
    run(async {
        let (owner, (near, far)) = (table([1_u8]), pair());
        let (_first, _) = joined::<TableMirror<u8>>(&owner).await.unwrap();
        let (mut exporter, mut observer) = (Link::new(near), Link::new(far));
        batch(|| {
            owner.rows.push(2);
            exporter.export(&owner).unwrap();
            owner.rows.push(3);
        });
        drop(owner);
        spawn_local(exporter.run());
        let mirror: TableMirror<u8> = observer.mirror().await.unwrap();
        observer.run().await.unwrap();
        assert_eq!(mirror.rows().to_vec(), [1, 2, 3]);
    });
}

#[test]
fn many_peers_get_whole_values_whatever_one_of_them_asks() {
    run(async {
        let (owner, (port, mut wire)) = (table([1]), wire());
        let mut link = Link::new(Broadcast(port));
        link.export(&owner).unwrap();
        spawn_local(link.run());
        wire.send(ASK).await;
        for _ in 0..2 {
            while !wire.next().await.contains("current") {}
        }
        owner.rows.push(2);
        assert_eq!(wire.next().await, r#"{"signal":"rows","args":[[1,2]]}"#);
    });
}
