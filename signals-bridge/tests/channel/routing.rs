//! Who gets an event.

use serde::{Deserialize, Serialize};
use signals_bridge::{Channel, Error, port::pair, sync};
use signals_runtime::Bus;
use tokio::task::spawn_local;

use crate::{
    Count, Node, Saved, settle,
    support::{is_pending, run},
};

#[test]
fn events_go_both_ways_in_order_and_never_echo() {
    run(async {
        let (a, b) = (Node::new("a"), Node::new("b"));
        let (mut at_a, mut at_b) = (a.listen::<Count>(), b.listen::<Count>());
        a.join(&b);
        (0..500).for_each(|count| a.bus.emit(Count(count)));
        for count in 0..500 {
            assert_eq!((at_a.next().await, at_b.next().await), (Count(count), Count(count)));
        }
        b.bus.emit(Count(u64::MAX));
        assert_eq!((at_a.next().await, at_b.next().await), (Count(u64::MAX), Count(u64::MAX)));
    });
}

#[test]
fn an_event_goes_only_to_subscribed_ports_and_is_not_relayed() {
    run(async {
        let node = Node::new("a");
        let mut counts = node.listen::<Count>();
        let ((mut keen, _), (mut idle, idle_port)) = (node.wire().await, node.wire().await);
        keen.send(r#"{"type":"subscribeEvent","name":"Count","source":"k"}"#).await;
        settle(&mut keen).await;
        idle.send(r#"{"type":"dataEvent","name":"Count","data":1}"#).await;
        assert_eq!(counts.next().await, Count(1));
        node.bus.emit(Count(2));
        assert!(keen.next().await.contains(r#""data":2"#));
        idle_port.remove();
        assert_eq!(idle.rest().await, [r#"{"type":"closeEvent","source":"a"}"#]);
    });
}

#[test]
fn subscriptions_are_idempotent_and_kept_for_each_source() {
    run(async {
        let node = Node::new("a");
        let (mut wire, _) = node.wire().await;
        for source in ["x", "x", "y", "z"] {
            wire.send(&format!(
                r#"{{"type":"subscribeEvent","name":"Count","source":"{source}"}}"#
            ))
            .await;
        }
        wire.send(r#"{"type":"unsubscribeEvent","name":["Count"],"source":"x"}"#).await;
        wire.send(r#"{"type":"closeEvent","source":"y"}"#).await;
        settle(&mut wire).await;
        node.bus.emit(Count(1));
        node.bus.emit(Count(2));
        assert!(wire.next().await.contains(r#""data":1"#));
        assert!(wire.next().await.contains(r#""data":2"#));

        wire.send(r#"{"type":"unsubscribeEvent","name":"Count","source":"z"}"#).await;
        settle(&mut wire).await;
        assert!(is_pending(node.channel.subscribed("Count")).await);
    });
}

#[test]
fn a_targeted_event_reaches_only_its_target() {
    run(async {
        let (a, b, c) = (Node::new("a"), Node::new("b"), Node::new("c"));
        let [mut at_a, mut at_b, mut at_c] = [&a, &b, &c].map(Node::listen::<Count>);
        a.join(&b);
        a.join(&c);
        a.channel.emit_to("b", "Count", &1).unwrap();
        a.channel.emit_to("c", "Count", &2).unwrap();
        assert_eq!((at_b.next().await, at_c.next().await), (Count(1), Count(2)));
        a.bus.emit(Count(3));
        assert_eq!([at_a.next().await, at_b.next().await, at_c.next().await], [3, 3, 3].map(Count));

        let (mut wire, _) = a.wire().await;
        wire.send(r#"{"type":"dataEvent","name":"Count","data":4,"target":"other"}"#).await;
        wire.send(r#"{"type":"dataEvent","name":"Count","data":5,"target":"a"}"#).await;
        assert_eq!(at_a.next().await, Count(5));
    });
}

#[test]
fn an_event_is_emitted_by_name_here_and_there() {
    run(async {
        let (a, b) = (Node::new("a"), Node::new("b"));
        let (mut at_a, mut at_b, mut saves) =
            (a.listen::<Count>(), b.listen::<Count>(), b.listen::<Saved>());
        a.join(&b);
        a.channel.emit_by_name("Count", &serde_json::json!(7)).unwrap();
        a.channel.emit_by_name("Saved", &()).unwrap();
        assert_eq!(
            (at_a.next().await, at_b.next().await, saves.next().await),
            (Count(7), Count(7), Saved)
        );
        assert!(matches!(a.channel.emit_by_name("Count", &f64::NAN), Err(Error::Value(_))));
    });
}

#[test]
fn a_name_is_the_bare_type_name_unless_overridden() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Changed<T>(T);
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Cleared {}

    run(async {
        let node = Node::new("a");
        node.channel.share::<Changed<Count>>(&node.bus).unwrap();
        node.channel.share::<Cleared>(&node.bus).unwrap();
        let error = node.channel.share::<Changed<String>>(&node.bus).unwrap_err();
        assert!(error.to_string().starts_with("`Changed` is already shared"));
        node.channel.share_as::<Changed<String>>(&node.bus, "text.changed").unwrap();

        let (mut counts, mut texts) =
            (node.listen::<Changed<Count>>(), node.listen::<Changed<String>>());
        let mut clears = node.listen::<Cleared>();
        let (mut wire, _) = node.wire().await;
        wire.send(r#"{"type":"dataEvent","name":"Changed","data":1}"#).await;
        wire.send(r#"{"type":"dataEvent","name":"text.changed","data":"b"}"#).await;
        wire.send(r#"{"type":"dataEvent","name":"Cleared"}"#).await;
        assert_eq!(
            (counts.next().await, texts.next().await),
            (Changed(Count(1)), Changed("b".into()))
        );
        assert_eq!(clears.next().await, Cleared {});
    });
}

#[test]
fn a_received_event_gets_the_buses_own_context() {
    run(async {
        let (a, bus, channel) = (Node::new("a"), Bus::with_context("here"), Channel::new());
        let (sender, mut contexts) = tokio::sync::mpsc::unbounded_channel();
        bus.on::<Saved>(move |_, context| sender.send(*context).unwrap());
        channel.share::<Saved>(&bus).unwrap();
        let (near, far) = pair();
        a.channel.add_port(near);
        channel.add_port(far);
        spawn_local(channel.run());
        a.bus.emit(Saved);
        assert_eq!(contexts.recv().await, Some("here"));
        assert_ne!(channel.id(), Channel::new().id());
    });
}

#[test]
fn a_sync_channel_joins_threads_and_paces_its_producer() {
    let (near, far) = pair();
    let start = |port| {
        let (bus, channel) = (signals_runtime::sync::Bus::new(), sync::Channel::new());
        channel.share::<Count>(&bus).unwrap();
        channel.add_port(port);
        let running = channel.run();
        (bus, channel, std::thread::spawn(|| run(running)))
    };
    let ((bus, channel, sending), (far_bus, far_channel, receiving)) = (start(near), start(far));
    let (sender, counts) = std::sync::mpsc::channel();
    far_bus.on::<Count>(move |count, ()| sender.send(count.0).unwrap());
    run(async {
        channel.subscribed("Count").await.unwrap();
        for count in 0..5000 {
            channel.room().await.unwrap();
            bus.emit(Count(count));
        }
    });
    channel.close();
    sending.join().unwrap().unwrap();
    assert!(counts.try_iter().eq(0..5000));
    far_channel.close();
    receiving.join().unwrap().unwrap();
}
