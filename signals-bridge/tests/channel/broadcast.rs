//! Ports with many peers, some of which keep subscriptions by port alone.

use crate::{
    Count, Node, Saved,
    support::{Wire, broadcast::Broadcast, run, wire},
};

const CLOSE: &str = r#"{"type":"closeEvent","source":"a"}"#;

#[test]
fn on_a_broadcast_our_list_follows_anothers_close() {
    run(async {
        let node = Node::new("a");
        let _saves = node.listen::<Saved>();
        let (port, mut wire) = wire();
        node.channel.add_port(Broadcast(port));
        wire.next().await;
        let list = wire.next().await;
        wire.send(r#"{"type":"closeEvent","source":"b"}"#).await;
        assert_eq!(wire.next().await, list);
    });
}

/// Adds a broadcast port, and gives its far end and the channel's list.
async fn join(node: &Node) -> (Wire, String) {
    let (port, mut wire) = wire();
    node.channel.add_port(Broadcast(port));
    wire.next().await;
    let list = wire.next().await;
    (wire, list)
}

#[test]
fn our_list_follows_anothers_unsubscribe_without_a_storm() {
    run(async {
        let node = Node::new("a");
        let _saves = node.listen::<Saved>();
        let (mut wire, list) = join(&node).await;
        let unsubscribe = r#"{"type":"unsubscribeEvent","name":"Saved","source":"b"}"#;
        wire.send(unsubscribe).await;
        assert_eq!(wire.next().await, list);
        // These take the channel several turns to read, and one list answers them all.
        wire.write(format!("{unsubscribe}\n").repeat(600)).await;
        assert_eq!(wire.next().await, list);
        node.channel.close();
        let rest = wire.rest().await;
        assert!(rest.len() <= 2 && rest.ends_with(&[CLOSE.into()]), "{rest:?}");
    });
}

#[test]
fn an_unsubscribe_that_costs_nobody_anything_gets_no_answer() {
    run(async {
        let node = Node::new("a");
        let mut saves = node.listen::<Saved>();
        let (mut wire, _) = join(&node).await;
        wire.send(r#"{"type":"unsubscribeEvent","name":"Count","source":"b"}"#).await;
        wire.send(r#"{"type":"dataEvent","name":"Saved","source":"b"}"#).await;
        saves.next().await;
        saves.connection.disconnect();
        assert!(wire.next().await.contains("unsubscribeEvent"));
        node.channel.close();
        assert_eq!(wire.rest().await, [CLOSE]);
    });
}

#[test]
fn our_unsubscribe_asks_the_other_listeners_to_list_again() {
    run(async {
        let node = Node::new("a");
        let counts = node.listen::<Count>();
        let (mut wire, _) = join(&node).await;
        wire.send(r#"{"type":"subscribeEvent","name":["Count"],"source":"b"}"#).await;
        node.channel.subscribed("Count").await.unwrap();
        counts.connection.disconnect();
        assert_eq!(wire.next().await, r#"{"type":"unsubscribeEvent","name":"Count","source":"a"}"#);
        assert_eq!(wire.next().await, r#"{"type":"startEvent","bridgeVersion":1,"source":"a"}"#);
    });
}
