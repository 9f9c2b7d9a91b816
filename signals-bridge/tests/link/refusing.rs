//! Ending a link at once, with a reason.

use std::{cell::Cell, rc::Rc};

use signals_bridge::{Error, Limits, Link, port};
use tokio::task::spawn_local;

use crate::{
    FULL_INIT, FibonacciMirror, Player, PlayerMirror, mirroring,
    support::{is_pending, run, wire},
};

const REFUSAL: &str = r#"{"link":"pong","refusal":"expired"}"#;
const STEP: &str = r#"{"signal":"stepped","args":[1]}"#;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, Error>) {
    assert!(matches!(&outcome, Err(Error::Refused(reason)) if reason == "expired"), "{outcome:?}");
}

#[track_caller]
fn assert_refused_by_peer<T: std::fmt::Debug>(outcome: Result<T, Error>) {
    assert_eq!(outcome.unwrap_err().to_string(), "the peer refused the link: expired");
}

#[test]
fn a_peer_refused_before_the_link_runs_gets_only_the_reason() {
    run(async {
        let ((port, wire), player) = (wire(), Player::default());
        let mut link = Link::new(port);
        link.export(&player).unwrap();
        player.emit().ended();
        let handle = link.handle();
        handle.refuse("expired");
        handle.refuse("a second reason");
        let (outcome, frames) = tokio::join!(link.run(), wire.rest());
        assert_eq!(frames, [REFUSAL]);
        assert_refused(outcome);
        assert_refused(handle.closed().await);
        assert_refused(handle.room().await);
    });
}

#[test]
fn the_peers_handshake_fails_with_the_reason() {
    run(async {
        let (near, far) = port::pair();
        let (server, mut client) = (Link::new(near), Link::new(far));
        server.handle().refuse("expired");
        spawn_local(server.run());
        assert_refused_by_peer(client.mirror::<PlayerMirror>().await);
        assert_refused_by_peer(client.run().await);
    });
}

#[test]
fn a_refusal_ends_our_own_handshake() {
    run(async {
        let (port, wire) = wire();
        let mut link = Link::new(port);
        let handle = link.handle();
        let mut mirror = std::pin::pin!(link.mirror::<PlayerMirror>());
        assert!(is_pending(&mut mirror).await);
        handle.refuse("expired");
        let (outcome, frames) = tokio::join!(mirror, wire.rest());
        assert_refused(outcome);
        assert_eq!(frames.last().unwrap(), REFUSAL);
    });
}

#[test]
fn nothing_is_delivered_after_a_listener_refuses() {
    run(async {
        let (mirror, mut running) =
            mirroring::<FibonacciMirror>(FULL_INIT, Limits::default()).await;
        let (count, link) = (Rc::new(Cell::new(0)), running.link.clone());
        let counted = count.clone();
        mirror.stepped().connect(move |_| {
            counted.set(counted.get() + 1);
            link.refuse("expired");
        });
        running.wire.send(&[STEP; 3].join("\n")).await;
        assert_eq!(running.wire.rest().await.last().unwrap(), REFUSAL);
        assert_refused(running.task.await.unwrap());
        assert_eq!(count.get(), 1);
    });
}

#[test]
fn a_refusal_also_stops_the_rest_of_a_batch() {
    run(async {
        let init = r#"{"signal":"siginit","args":["ended","volume"]}
            {"signal":"volume","args":[0]}"#;
        let (mirror, mut running) = mirroring::<PlayerMirror>(init, Limits::default()).await;
        let (ends, link) = (mirror.ended().record(), running.link.clone());
        mirror.ended().connect(move || link.refuse("expired"));
        let batch = r#"{"signal":"volume","args":[1],"more":true}
            {"signal":"ended","more":true}
            {"signal":"ended","more":true}
            {"signal":"volume","args":[2]}"#;
        running.wire.send(batch).await;
        assert_eq!(running.wire.rest().await.last().unwrap(), REFUSAL);
        assert_refused(running.task.await.unwrap());
        assert_eq!(ends.take().len(), 1);
    });
}

#[test]
fn nothing_is_delivered_after_the_peer_refuses() {
    run(async {
        let (mirror, mut running) =
            mirroring::<FibonacciMirror>(FULL_INIT, Limits::default()).await;
        let steps = mirror.stepped().record();
        running.wire.send(&[STEP, REFUSAL, STEP].join("\n")).await;
        assert_refused_by_peer(running.task.await.unwrap());
        assert_eq!(steps.take().len(), 1);
    });
}

#[test]
fn a_reason_cannot_drive_the_peers_terminal_or_outgrow_a_frame() {
    run(async {
        let (near, far) = port::pair();
        let (server, client) = (Link::new(near), Link::new(far));
        server.handle().refuse(format_args!("\u{1b}[2J\"{}", "x".repeat(100_000)));
        let Err(Error::RefusedByPeer(reason)) = tokio::join!(server.run(), client.run()).1 else {
            panic!("it was not refused");
        };
        assert!(reason.starts_with(r#"\u{1b}[2J"x"#) && reason.len() < 300, "{reason}");
    });
}
