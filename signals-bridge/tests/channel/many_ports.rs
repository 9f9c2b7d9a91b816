//! Channels with many ports, busy or idle.

use std::{
    cell::{Cell, RefCell},
    io,
    pin::Pin,
    rc::Rc,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    task::{Context, Poll, ready},
};

use signals_bridge::port::StreamPort;
use tokio::{
    io::{AsyncRead, ReadBuf, sink},
    task::{coop, yield_now},
};

use crate::{
    Count, Node, settle,
    support::{is_pending, run},
};

/// Always has another line, and spends tokio's budget for each read, as a socket does.
struct Endless(String);

impl AsyncRead for Endless {
    fn poll_read(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        ready!(std::pin::pin!(coop::consume_budget()).poll(cx));
        buffer.put_slice(self.0.as_bytes());
        Poll::Ready(Ok(()))
    }
}

/// Never has anything, and counts how often it is asked.
struct Idle(Arc<AtomicUsize>);

impl AsyncRead for Idle {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        _: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Poll::Pending
    }
}

#[test]
fn busy_ports_are_all_served_within_the_executors_budget() {
    const PORTS: usize = 60;
    run(async {
        let node = Node::new("a");
        let (counts, total) = (Rc::new(RefCell::new([0; PORTS])), Rc::new(Cell::new(0)));
        let (seen, sum) = (counts.clone(), total.clone());
        node.bus.on::<Count>(move |count, ()| {
            seen.borrow_mut()[count.0 as usize] += 1;
            sum.set(sum.get() + 1);
        });
        for port in 0..PORTS {
            let line = format!("{{\"type\":\"dataEvent\",\"name\":\"Count\",\"data\":{port}}}\n");
            node.channel.add_port(StreamPort::from_halves(Endless(line), sink()));
        }
        while total.get() < PORTS * 500 {
            yield_now().await;
        }
        assert!(counts.borrow().iter().all(|count| *count >= 100), "{counts:?}");
    });
}

#[test]
fn idle_ports_are_not_polled_for_anothers_events() {
    run(async {
        let (a, b, polls) = (Node::new("a"), Node::new("b"), Arc::new(AtomicUsize::new(0)));
        let (mut at_a, mut at_b) = (a.listen::<Count>(), b.listen::<Count>());
        for _ in 0..10 {
            a.channel.add_port(StreamPort::from_halves(Idle(polls.clone()), sink()));
        }
        a.join(&b);
        for count in 0..200 {
            let (from, heard) = if count % 2 == 0 { (&a, &mut at_b) } else { (&b, &mut at_a) };
            from.channel.emit_to(if count % 2 == 0 { "b" } else { "a" }, "Count", &count).unwrap();
            assert_eq!(heard.next().await, Count(count));
        }
        let polls = polls.load(Ordering::Relaxed);
        assert!((10..100).contains(&polls), "{polls}");
    });
}

#[test]
fn room_waits_for_the_one_port_that_is_full() {
    run(async {
        let node = Node::new("a");
        let ((_idle, _), (mut slow, _)) = (node.wire().await, node.wire().await);
        slow.send(r#"{"type":"subscribeEvent","name":"Count"}"#).await;
        settle(&mut slow).await;
        assert!(!is_pending(node.channel.room()).await);
        (0..5000).for_each(|count| node.bus.emit(Count(count)));
        assert!(is_pending(node.channel.room()).await);
        for _ in 0..5000 {
            slow.next().await;
        }
        node.channel.room().await.unwrap();
    });
}
