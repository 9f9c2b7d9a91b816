//! How links end.

use signals_bridge::{Error, Limits, Link, port::pair};
use tokio::task::spawn_local;

use crate::{
    FULL_INIT, Fibonacci, FibonacciMirror, MIRROR_INIT, PLAIN_INIT, Player, PlayerMirror,
    exporting, joined, mirroring,
    support::{SHORT, limits, run, until},
};

#[test]
fn closing_sends_what_was_emitted_and_no_more() {
    run(async {
        let fibonacci = Fibonacci::default();
        let (mirror, link) = joined::<FibonacciMirror>(&fibonacci).await.unwrap();
        let (steps, stop) = (mirror.stepped().record(), mirror.stopped().next());
        (0..10_000).for_each(|step| fibonacci.emit().stepped(step));
        link.close();
        fibonacci.emit().stepped(0);
        link.closed().await.unwrap();
        assert_eq!(stop.await, None);
        assert_eq!(steps.take(), Vec::from_iter(0..10_000));
        assert_eq!(fibonacci.stepped().listener_count(), 0);
        assert!(mirror.stepped().stream().is_ended());
    });
}

#[test]
fn dropping_one_struct_ends_its_mirror_and_the_last_ends_the_link() {
    run(async {
        let (near, far) = pair();
        let (mut owner, mut observer) = (Link::new(near), Link::new(far));
        let (fibonacci, player) = (Fibonacci::default(), Player::default());
        owner.export(&fibonacci).unwrap();
        owner.export(&player).unwrap();
        let owner = spawn_local(owner.run());
        let far_fibonacci: FibonacciMirror = observer.mirror().await.unwrap();
        let far_player: PlayerMirror = observer.mirror().await.unwrap();
        let (step, ended) = (far_fibonacci.stepped().next(), far_player.ended().next());
        let observer = spawn_local(observer.run());

        drop(fibonacci);
        assert_eq!(step.await, None);
        player.emit().ended();
        assert_eq!(ended.await, Some(()));
        drop(player);
        owner.await.unwrap().unwrap();
        observer.await.unwrap().unwrap();
    });
}

#[test]
fn both_sides_export_and_the_link_ends_when_both_structs_go() {
    run(async {
        let (near, far) = pair();
        let (mut left, mut right) = (Link::new(near), Link::new(far));
        // The same names travel in both directions.
        let (ours, theirs) = (Fibonacci::default(), Fibonacci::default());
        left.export(&ours).unwrap();
        right.export(&theirs).unwrap();
        ours.emit().stepped(1);
        theirs.emit().stepped(2);
        let (of_theirs, of_ours): (FibonacciMirror, FibonacciMirror) =
            tokio::try_join!(left.mirror(), right.mirror()).unwrap();
        let seen = [of_ours.stepped().record(), of_theirs.stepped().record()];
        drop((ours, theirs));
        tokio::try_join!(left.run(), right.run()).unwrap();
        assert_eq!(seen.map(|seen| seen.take()), [[1], [2]]);
    });
}

#[test]
fn a_peer_that_dies_is_an_error_and_ends_the_streams() {
    run(async {
        let (mirror, mut peer) = mirroring::<FibonacciMirror>(FULL_INIT, Limits::default()).await;
        let steps = mirror.stepped().stream();
        peer.wire.send(r#"{"link":"pong"}"#).await;
        peer.wire.send(r#"{"signal":"stepped","args":[1]}"#).await;
        assert!(matches!(peer.finish().await.0, Err(Error::PeerLost)));
        assert_eq!((steps.try_next(), steps.is_ended()), (Some(1), true));
    });
}

#[test]
fn dropping_a_running_link_is_an_error_at_its_peer() {
    run(async {
        let (near, far) = pair();
        let (mut owner, mut observer) = (Link::new(near), Link::new(far));
        let fibonacci = Fibonacci::default();
        owner.export(&fibonacci).unwrap();
        let handle = owner.handle();
        let owner = spawn_local(owner.run());
        let mirror: FibonacciMirror = observer.mirror().await.unwrap();
        let observer = spawn_local(observer.run());
        fibonacci.emit().stepped(1);
        assert_eq!(mirror.stepped().next().await, Some(1));
        owner.abort();
        assert!(matches!(observer.await.unwrap(), Err(Error::PeerLost)));
        assert!(matches!(handle.closed().await, Err(Error::Closed)));
    });
}

#[test]
fn a_peer_that_answers_no_ping_times_out() {
    run(async {
        let limits = limits(|limits| limits.stall_timeout = SHORT);
        let (mirror, peer) = mirroring::<FibonacciMirror>(FULL_INIT, limits).await;
        assert_eq!(mirror.stepped().next().await, None);
        let error = peer.task.await.unwrap().unwrap_err().to_string();
        assert_eq!(
            error,
            "timed out after 100ms waiting for a stalled or lost peer to answer a ping"
        );
        assert!(peer.wire.rest().await.contains(&r#"{"link":"ping"}"#.into()));
    });
}

#[test]
fn a_quiet_peer_that_answers_pings_stays() {
    run(async {
        let (near, far) = pair();
        let limits = limits(|limits| limits.stall_timeout = SHORT);
        let (mut owner, mut observer) =
            (Link::with_limits(near, limits), Link::with_limits(far, limits));
        let fibonacci = Fibonacci::default();
        owner.export(&fibonacci).unwrap();
        spawn_local(owner.run());
        let mirror: FibonacciMirror = observer.mirror().await.unwrap();
        spawn_local(observer.run());
        tokio::time::sleep(5 * SHORT).await;
        fibonacci.emit().stepped(1);
        assert_eq!(mirror.stepped().next().await, Some(1));
    });
}

#[test]
fn a_silent_plain_peer_times_out_only_if_asked() {
    run(async {
        let mut limits = limits(|limits| limits.stall_timeout = SHORT / 10);
        let (_mirror, patient) = mirroring::<FibonacciMirror>(PLAIN_INIT, limits).await;
        limits.idle_timeout = Some(SHORT);
        let (_mirror, impatient) = mirroring::<FibonacciMirror>(PLAIN_INIT, limits).await;
        let error = impatient.task.await.unwrap().unwrap_err().to_string();
        assert_eq!(error, "timed out after 100ms waiting for a frame from an idle peer");
        patient.link.close();
        assert_eq!(patient.wire.rest().await, [MIRROR_INIT]);
    });
}

#[test]
fn a_peer_that_reads_nothing_times_out() {
    run(async {
        let fibonacci = Fibonacci::default();
        let peer = exporting(&fibonacci, limits(|limits| limits.stall_timeout = SHORT));
        fibonacci.emit().stopped("x".repeat(200_000));
        let error = peer.task.await.unwrap().unwrap_err().to_string();
        assert_eq!(error, "timed out after 100ms waiting for a stalled peer to read");
    });
}

#[test]
fn a_peer_that_never_closes_its_side_times_out() {
    run(async {
        let fibonacci = Fibonacci::default();
        let peer = exporting(&fibonacci, limits(|limits| limits.close_timeout = SHORT));
        fibonacci.emit().stepped(1);
        peer.link.close();
        until(|| peer.task.is_finished()).await;
        assert!(matches!(peer.link.closed().await, Err(Error::Timeout { .. })));
    });
}

#[test]
fn a_peer_that_pongs_and_never_says_goodbye_times_out() {
    run(async {
        let limits = limits(|limits| limits.linger_timeout = SHORT);
        let (_mirror, mut peer) = mirroring::<FibonacciMirror>(FULL_INIT, limits).await;
        peer.wire.send(r#"{"link":"pong"}"#).await;
        peer.link.close();
        let error = peer.task.await.unwrap().unwrap_err().to_string();
        assert_eq!(error, "timed out after 100ms waiting for the peer to say goodbye");
    });
}

#[test]
fn emits_that_a_broken_port_could_not_take_are_an_error() {
    run(async {
        let fibonacci = Fibonacci::default();
        let peer = exporting(&fibonacci, Limits::default());
        fibonacci.emit().stepped(1);
        drop(peer.wire);
        assert!(matches!(peer.task.await.unwrap(), Err(Error::Port(_))));
    });
}
