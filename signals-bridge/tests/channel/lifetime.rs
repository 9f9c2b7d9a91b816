//! Ports that leave, die or stall, and channels that end.

use std::rc::Rc;

use signals_bridge::{Error, port::pair};

use crate::{
    Count, Node, settle,
    support::{SHORT, is_pending, limits, run},
};

#[test]
fn a_removed_port_gets_what_was_queued_and_the_others_carry_on() {
    run(async {
        let (a, b, c) = (Node::new("a"), Node::new("b"), Node::new("c"));
        let (mut at_b, mut at_c) = (b.listen::<Count>(), c.listen::<Count>());
        let (to_b, to_a) = a.join(&b);
        a.channel.subscribed("Count").await.unwrap();
        a.bus.emit(Count(1));
        to_b.remove();
        a.bus.emit(Count(2));
        tokio::try_join!(to_b.closed(), to_a.closed()).unwrap();
        a.join(&c);
        assert_eq!((at_b.next().await, at_c.next().await), (Count(1), Count(2)));
        assert_eq!(
            (at_b.stream.try_next(), a.faults.take(), b.faults.take()),
            (None, vec![], vec![])
        );
    });
}

#[test]
fn a_peer_that_dies_is_reported_and_forgotten() {
    run(async {
        let node = Node::new("a");
        let (mut wire, port) = node.wire().await;
        wire.send(r#"{"type":"subscribeEvent","name":"Count"}"#).await;
        node.channel.subscribed("Count").await.unwrap();
        drop(wire);
        assert!(matches!(port.closed().await, Err(Error::PeerLost)));
        assert_eq!(node.faults.next().await, "the peer went away without closing the link");
        assert!(is_pending(node.channel.subscribed("Count")).await);
    });
}

#[test]
fn a_peer_that_never_greets_times_out() {
    run(async {
        let node = Node::with_limits("a", limits(|limits| limits.handshake_timeout = SHORT));
        let (_wire, port) = node.wire().await;
        let error = port.closed().await.unwrap_err().to_string();
        assert_eq!(error, "timed out after 100ms waiting for the peer's `startEvent`");
    });
}

#[test]
fn a_stalled_peer_times_out_and_a_quiet_one_stays() {
    run(async {
        let limits = limits(|limits| limits.stall_timeout = SHORT);
        let (a, b) = (Node::with_limits("a", limits), Node::with_limits("b", limits));
        let (quiet, _) = a.join(&b);
        let (mut wire, stalled) = a.wire().await;
        settle(&mut wire).await;
        assert!(matches!(stalled.closed().await, Err(Error::Timeout { .. })));
        tokio::time::sleep(3 * SHORT).await;
        assert!(is_pending(quiet.closed()).await);
    });
}

#[test]
fn overflow_ends_only_the_slow_port() {
    run(async {
        let node = Node::with_limits("a", limits(|limits| limits.max_queued_bytes = 1000));
        let (mut wire, port) = node.wire().await;
        wire.send(r#"{"type":"subscribeEvent","name":"Count"}"#).await;
        node.channel.subscribed("Count").await.unwrap();
        (0..100).for_each(|count| node.bus.emit(Count(count)));
        assert!(matches!(port.closed().await, Err(Error::Overflow { limit: 1000, .. })));
        assert!(!node.task.is_finished());
    });
}

#[test]
fn a_closed_channel_refuses_work_and_lets_go_of_the_bus() {
    run(async {
        let Node { bus, channel, task, .. } = Node::new("a");
        let held = Rc::new(());
        let (captured, cycle) = (held.clone(), channel.clone());
        bus.on::<Count>(move |_, ()| drop((captured.clone(), cycle.clone())));
        assert!(matches!(channel.run().await, Err(Error::Usage(_))));
        channel.close();
        task.await.unwrap().unwrap();

        assert!(matches!(channel.emit_by_name("Count", &1), Err(Error::Closed)));
        assert!(matches!(channel.subscribed("Count").await, Err(Error::Closed)));
        assert!(matches!(channel.share::<u8>(&bus), Err(Error::Closed)));
        assert!(matches!(channel.add_port(pair().0).closed().await, Err(Error::Closed)));
        drop(bus);
        assert_eq!(Rc::strong_count(&held), 1);
    });
}

#[test]
fn one_sources_leaving_keeps_the_port_for_the_others() {
    run(async {
        let node = Node::with_limits("a", limits(|limits| limits.stall_timeout = SHORT));
        let (mut wire, _) = node.wire().await;
        wire.send(r#"{"type":"subscribeEvent","name":["Count"],"source":"x"}"#).await;
        wire.send(r#"{"type":"closeEvent","source":"y"}"#).await;
        // The source that stays is pinged, and not told goodbye.
        assert!(wire.next().await.contains("startEvent"));
    });
}

#[test]
fn a_listeners_panic_ends_every_port() {
    run(async {
        let node = Node::new("a");
        node.bus.on::<Count>(|_, ()| panic!("a listener fails"));
        let ((mut wire, _), (_other_wire, other)) = (node.wire().await, node.wire().await);
        wire.send(r#"{"type":"dataEvent","name":"Count","data":1}"#).await;
        assert!(node.task.await.unwrap_err().is_panic());
        assert!(matches!(other.closed().await, Err(Error::Closed)));
    });
}

#[test]
fn events_are_delivered_after_close_until_the_port_ends() {
    run(async {
        let node = Node::new("a");
        let mut counts = node.listen::<Count>();
        let (mut wire, _) = node.wire().await;
        node.channel.close();
        assert!(wire.next().await.contains("closeEvent"));
        wire.send(r#"{"type":"dataEvent","name":"Count","data":1}"#).await;
        assert_eq!(counts.next().await, Count(1));
    });
}
