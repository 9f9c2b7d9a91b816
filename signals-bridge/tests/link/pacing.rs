//! The outgoing queue: emits never block, producers can wait, and nothing is dropped in silence.

use signals_bridge::{Error, Limits};
use tokio::task::spawn_local;

use crate::{
    Fibonacci, FibonacciMirror, exporting, joined,
    support::{is_pending, limits, run},
};

#[test]
fn overflow_ends_the_link_with_an_error() {
    run(async {
        let fibonacci = Fibonacci::default();
        let local = fibonacci.stepped().record();
        let peer = exporting(&fibonacci, limits(|limits| limits.max_queued_bytes = 10_000));
        (0..1000).for_each(|step| fibonacci.emit().stepped(step));
        assert_eq!(local.take().len(), 1000);
        assert!(matches!(peer.link.room().await, Err(Error::Overflow { limit: 10_000, .. })));
        assert_eq!(
            peer.task.await.unwrap().unwrap_err().to_string(),
            "the outgoing queue (`max_queued_bytes`) outgrew the limit of 10000"
        );
    });
}

#[test]
fn a_producer_that_awaits_room_never_overflows() {
    run(async {
        let fibonacci = Fibonacci::default();
        let peer = exporting(&fibonacci, limits(|limits| limits.max_queued_bytes = 10_000));
        let frames = spawn_local(peer.wire.rest());
        for step in 0..20_000 {
            peer.link.room().await.unwrap();
            fibonacci.emit().stepped(step);
        }
        drop(fibonacci);
        let expected = (0..20_000).map(|step| format!(r#"{{"signal":"stepped","args":[{step}]}}"#));
        assert!(frames.await.unwrap().into_iter().skip(1).eq(expected));
        peer.task.await.unwrap().unwrap();
    });
}

#[test]
fn there_is_no_room_until_the_peer_reads() {
    run(async {
        let fibonacci = Fibonacci::default();
        let peer = exporting(&fibonacci, Limits::default());
        (0..20_000).for_each(|step| fibonacci.emit().stepped(step));
        for _ in 0..100 {
            tokio::task::yield_now().await;
        }
        assert!(is_pending(peer.link.room()).await);
        assert!(is_pending(peer.link.sent()).await);
        spawn_local(peer.wire.rest());
        peer.link.sent().await.unwrap();
        assert!(!is_pending(peer.link.room()).await);
    });
}

#[test]
fn an_emit_over_a_limit_is_reported_and_the_link_lives_on() {
    run(async {
        let fibonacci = Fibonacci::default();
        let mut peer = exporting(&fibonacci, limits(|limits| limits.max_frame_bytes = 200));
        fibonacci.emit().stopped("x".repeat(200));
        fibonacci.emit().stepped(1);
        peer.wire.next().await;
        assert_eq!(peer.wire.next().await, r#"{"signal":"stepped","args":[1]}"#);
        assert_eq!(
            peer.faults.take(),
            ["did not send `stopped`: its frame has 232 bytes, and `max_frame_bytes` is 200"]
        );
    });
}

#[test]
fn a_mirrors_listener_may_emit_and_close() {
    run(async {
        let fibonacci = Fibonacci::default();
        let (mirror, link) = joined::<FibonacciMirror>(&fibonacci).await.unwrap();
        let (steps, emitter, closer) =
            (mirror.stepped().record(), fibonacci.emitter(), link.clone());
        mirror.stepped().connect(
            move |&step| if step < 3 { emitter.stepped(step + 1) } else { closer.close() },
        );
        fibonacci.emit().stepped(0);
        link.closed().await.unwrap();
        assert_eq!(steps.take(), [0, 1, 2, 3]);
    });
}
