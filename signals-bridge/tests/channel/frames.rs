//! The frames of docs/wire.md, to the byte. A change here needs a new protocol version.

use crate::{
    Count, Node, Saved,
    support::{run, wire},
};

#[test]
fn a_session_from_start_to_close() {
    run(async {
        let node = Node::new("a");
        let _saves = node.listen::<Saved>();
        let (port, mut wire) = wire();
        let port = node.channel.add_port(port);
        let list = r#"{"type":"subscribeEvent","name":["Saved"],"source":"a"}"#;
        assert_eq!(wire.next().await, r#"{"type":"startEvent","bridgeVersion":1,"source":"a"}"#);
        assert_eq!(wire.next().await, list);
        wire.send(r#"{"type":"startEvent","source":"b"}"#).await;
        wire.send(r#"{"type":"subscribeEvent","name":["Count","Saved"],"source":"b"}"#).await;
        assert_eq!(wire.next().await, list);

        let (first, second) = (node.listen::<Count>(), node.listen::<Count>());
        first.connection.disconnect();
        node.bus.emit(Count(5));
        second.connection.disconnect();
        node.bus.emit(Saved);
        node.bus.emit(Count(1 << 53));
        node.channel.emit_to("b", "Count", &6).unwrap();
        port.remove();
        assert_eq!(
            wire.rest().await,
            [
                r#"{"type":"subscribeEvent","name":"Count","source":"a"}"#,
                r#"{"type":"dataEvent","name":"Count","data":5,"source":"a"}"#,
                r#"{"type":"unsubscribeEvent","name":"Count","source":"a"}"#,
                r#"{"type":"dataEvent","name":"Saved","source":"a"}"#,
                r#"{"type":"dataEvent","name":"Count","data":"9007199254740992","exact":"9007199254740992","source":"a"}"#,
                r#"{"type":"dataEvent","name":"Count","target":"b","data":6,"source":"a"}"#,
                r#"{"type":"closeEvent","source":"a"}"#,
            ]
        );
        port.closed().await.unwrap();
    });
}

#[test]
fn a_start_is_answered_even_with_no_names() {
    run(async {
        let (mut wire, _) = Node::new("a").wire().await;
        wire.send(r#"{"type":"startEvent"}"#).await;
        assert_eq!(wire.next().await, r#"{"type":"subscribeEvent","name":[],"source":"a"}"#);
    });
}

#[test]
fn a_peer_that_missed_our_start_gets_another() {
    run(async {
        let (mut wire, _) = Node::new("a").wire().await;
        wire.send(r#"{"type":"startEvent","source":"late"}"#).await;
        wire.next().await;
        assert_eq!(wire.next().await, r#"{"type":"startEvent","bridgeVersion":1,"source":"a"}"#);
    });
}
