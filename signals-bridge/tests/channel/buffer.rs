//! Events that wait for a subscriber.

use crate::{
    Count, Node, Saved,
    support::{SHORT, limits, run},
};

#[test]
fn the_first_subscriber_gets_the_buffer_in_order() {
    run(async {
        let a = Node::with_limits("a", limits(|limits| limits.buffer_timeout *= 100));
        let (b, c) = (Node::new("b"), Node::new("c"));
        a.join(&b);
        (1..=3).for_each(|count| a.bus.emit(Count(count)));
        let mut first = b.listen::<Count>();
        assert_eq!(
            [first.next().await, first.next().await, first.next().await],
            [1, 2, 3].map(Count)
        );

        let mut second = c.listen::<Count>();
        a.join(&c);
        a.channel.emit_to("c", "Count", &4).unwrap();
        assert_eq!(second.next().await, Count(4));
    });
}

#[test]
fn an_event_expires_and_is_reported() {
    run(async {
        let (a, b) = (
            Node::with_limits("a", limits(|limits| limits.buffer_timeout = SHORT)),
            Node::new("b"),
        );
        a.bus.emit(Count(1));
        assert_eq!(a.faults.next().await, "dropped the event `Count`: no peer subscribed in time");
        let mut counts = b.listen::<Count>();
        a.join(&b);
        a.channel.subscribed("Count").await.unwrap();
        a.bus.emit(Count(2));
        assert_eq!(counts.next().await, Count(2));
    });
}

#[test]
fn a_full_buffer_drops_the_oldest_and_reports_it() {
    let by_count = limits(|limits| limits.max_buffered_events = 2);
    let by_size = limits(|limits| limits.max_buffered_bytes = 120);
    for limits in [by_count, by_size] {
        run(async {
            let (a, b) = (Node::with_limits("a", limits), Node::new("b"));
            (1..=3).for_each(|count| a.bus.emit(Count(count)));
            let mut counts = b.listen::<Count>();
            a.join(&b);
            assert_eq!([counts.next().await, counts.next().await], [2, 3].map(Count));
            assert_eq!(a.faults.take(), ["dropped the event `Count`: the buffer is full"]);
        });
    }
}

#[test]
fn every_dropped_event_is_accounted_for() {
    run(async {
        let node = Node::new("a");
        (0..3000).for_each(|_| node.bus.emit(Saved));
        node.channel.close();
        node.task.await.unwrap().unwrap();
        let faults = node.faults.take();
        assert_eq!(faults.len(), 1024 + 1 + 1024);
        assert!(faults[1024].starts_with("dropped 952 more events"));
    });
}

#[test]
fn closing_lets_the_buffer_find_its_subscriber() {
    run(async {
        let (a, b) = (Node::new("a"), Node::new("b"));
        let mut counts = b.listen::<Count>();
        a.join(&b);
        a.bus.emit(Count(1));
        a.channel.close();
        a.task.await.unwrap().unwrap();
        assert_eq!((counts.next().await, a.faults.take()), (Count(1), vec![]));
    });
}
