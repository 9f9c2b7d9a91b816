//! Bad frames are reported with their cause and skipped, and what a peer can grow is bounded.

use serde::{Deserialize, Serialize};

use crate::{
    Count, Node, settle,
    support::{is_pending, limits, run},
};

#[test]
fn each_bad_frame_names_its_cause() {
    let long = "x".repeat(257);
    let cases = [
        ("ready".into(), "not a JSON object: ready"),
        (r#"{"name":"Count"}"#.into(), "missing field `type`"),
        (r#"{"type":"dance"}"#.into(), "unknown `type` `dance`"),
        (r#"{"type":"dataEvent"}"#.into(), "`name` of `dataEvent`"),
        (r#"{"type":"subscribeEvent","name":[1]}"#.into(), "`name` of `subscribeEvent`"),
        (r#"{"type":"dataEvent","name":"Cuont","data":1}"#.into(), "unknown signal `Cuont`"),
        (
            r#"{"type":"dataEvent","name":"Count","data":"1"}"#.into(),
            "`Count`: argument 1: invalid type",
        ),
        (
            r#"{"type":"dataEvent","name":"Count"}"#.into(),
            "`Count`: argument 1: invalid type: null",
        ),
        (format!(r#"{{"type":"subscribeEvent","name":"{long}"}}"#), "`max_name_bytes`"),
        (format!(r#"{{"type":"startEvent","source":"{long}"}}"#), "`max_name_bytes`"),
        (
            format!(r#"{{"type":"subscribeEvent","name":[{}""]}}"#, r#""","#.repeat(1024)),
            "`max_names`",
        ),
        (format!(r#"{{"type":"dataEvent","data":{}}}"#, "[".repeat(64)), "nested more than 64"),
    ];
    run(async {
        let node = Node::new("a");
        let mut counts = node.listen::<Count>();
        let (mut wire, _) = node.wire().await;
        for (frame, cause) in cases {
            wire.send(&frame).await;
            wire.send(r#"{"type":"dataEvent","name":"Count","data":9,"extra":[]}"#).await;
            assert_eq!(counts.next().await, Count(9));
            let faults = node.faults.take();
            assert!(matches!(&faults[..], [fault] if fault.contains(cause)), "{frame}: {faults:?}");
        }
    });
}

#[test]
fn subscriptions_are_bounded_and_leaving_makes_room() {
    run(async {
        let node = Node::with_limits("a", limits(|limits| limits.max_subscriptions = 2));
        let (mut wire, _) = node.wire().await;
        wire.send(r#"{"type":"subscribeEvent","name":["A","B","C"],"source":"x"}"#).await;
        assert_eq!(node.faults.next().await, "ignored a subscription: the port already has 2");
        assert!(is_pending(node.channel.subscribed("C")).await);
        wire.send(r#"{"type":"closeEvent","source":"x"}"#).await;
        wire.send(r#"{"type":"subscribeEvent","name":["C","D"],"source":"y"}"#).await;
        node.channel.subscribed("D").await.unwrap();
    });
}

#[test]
fn a_nan_is_reported_and_stays_local() {
    #[derive(Clone, Serialize, Deserialize)]
    struct Ratio(f32);

    run(async {
        let node = Node::new("a");
        node.channel.share::<Ratio>(&node.bus).unwrap();
        let mut local = node.listen::<Ratio>();
        let (mut wire, _) = node.wire().await;
        wire.send(r#"{"type":"subscribeEvent","name":"Ratio"}"#).await;
        settle(&mut wire).await;
        node.bus.emit(Ratio(f32::NAN));
        node.bus.emit(Ratio(0.5));
        assert!(local.next().await.0.is_nan());
        assert!(wire.next().await.contains(r#""data":0.5"#));
        assert_eq!(node.faults.take(), ["did not send `Ratio`: JSON has no NaN"]);
    });
}

#[test]
fn another_version_ends_that_port_with_the_difference() {
    run(async {
        let (mut wire, port) = Node::new("a").wire().await;
        wire.send(r#"{"type":"startEvent","bridgeVersion":2}"#).await;
        let error = port.closed().await.unwrap_err().to_string();
        assert_eq!(error, "the handshake failed: the protocol version is 1 here but 2 at the peer");
    });
}
