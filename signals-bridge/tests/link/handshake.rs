//! Meeting a peer that is late, silent or different.

use signals_bridge::{Error, Limits, Link, port::pair};
use signals_runtime::signals;
use tokio::task::spawn_local;

use crate::{
    Fibonacci, FibonacciMirror, MIRROR_INIT, PLAIN_INIT, PlayerMirror, Running, exporting, joined,
    support::{SHORT, is_pending, limits, run, wire},
};

/// Why a mirror cannot be had of a peer that sends `input` and then stays silent.
fn failure<M: signals_bridge::Mirror + 'static>(input: &str, limits: Limits) -> String {
    run(async {
        let (port, mut wire) = wire();
        wire.write(input).await;
        Link::with_limits(port, limits).mirror::<M>().await.err().unwrap().to_string()
    })
}

#[test]
fn an_owner_that_is_still_loading_is_met() {
    run(async {
        let (port, mut wire) = wire();
        let mut link = Link::new(port);
        assert!(is_pending(link.mirror::<FibonacciMirror>()).await);
        assert_eq!(wire.next().await, MIRROR_INIT);
        wire.send(PLAIN_INIT).await;
        link.mirror::<FibonacciMirror>().await.unwrap();
    });
}

#[test]
fn an_observer_that_missed_the_handshake_can_ask_for_it() {
    run(async {
        let fibonacci = Fibonacci::default();
        let mut peer = exporting(&fibonacci, Limits::default());
        let missed = peer.wire.next().await;
        peer.wire.send(MIRROR_INIT).await;
        assert_eq!(peer.wire.next().await, missed);
    });
}

#[test]
fn nothing_is_delivered_or_lost_before_run() {
    run(async {
        let (port, mut wire) = wire();
        wire.send(r#"{"signal":"stepped","args":[1]}"#).await;
        wire.send(PLAIN_INIT).await;
        wire.send(r#"{"signal":"stepped","args":[2]}"#).await;
        wire.end().await;
        let mut link = Link::new(port);
        let steps = link.mirror::<FibonacciMirror>().await.unwrap().stepped().record();
        tokio::task::yield_now().await;
        assert_eq!(steps.take(), [0; 0]);
        Running::start(link, wire).task.await.unwrap().unwrap();
        assert_eq!(steps.take(), [1, 2]);
    });
}

#[test]
fn a_peer_that_never_shakes_hands_times_out() {
    let limits = limits(|limits| limits.handshake_timeout = SHORT);
    assert_eq!(
        failure::<FibonacciMirror>("", limits),
        "timed out after 100ms waiting for the peer's `siginit` in the handshake"
    );
    assert_eq!(
        failure::<PlayerMirror>(
            "{\"signal\":\"siginit\",\"args\":[\"ended\",\"volume\"]}\n",
            limits
        ),
        "timed out after 100ms waiting for a value for `volume` in the handshake"
    );
}

#[test]
fn a_peer_that_ends_first_fails_the_handshake() {
    let (port, _) = pair();
    let error = run(Link::new(port).mirror::<FibonacciMirror>()).unwrap_err();
    assert!(
        error.to_string().contains("the port ended before the peer's `siginit` came"),
        "{error}"
    );
}

#[test]
fn another_version_is_named() {
    let init = "{\"signal\":\"siginit\",\"args\":[\"stepped\",\"stopped\"],\"bridgeVersion\":2}\n";
    assert_eq!(
        failure::<FibonacciMirror>(init, Limits::default()),
        "the handshake failed: the protocol version is 1 here but 2 at the peer"
    );
}

#[test]
fn every_difference_in_the_declaration_is_named() {
    #[signals(remote, stepped(i32, i32), halted(String))]
    #[derive(Default)]
    struct Other {}

    let error = run(joined::<FibonacciMirror>(&Other::default())).unwrap_err();
    assert_eq!(
        error.to_string(),
        "the handshake failed: `stepped` is `(u64)` here but `(i32, i32)` at the peer; \
         the peer has no signal `stopped`, only [\"halted\", \"stepped\"]"
    );
}

#[test]
fn extra_signals_on_the_owners_side_are_fine() {
    #[signals(remote, paused(), stopped(&str), stepped(u64), check() -> bool)]
    #[derive(Default)]
    struct Newer {}

    run(async {
        let (near, far) = pair();
        let (mut owner, mut observer) = (Link::new(near), Link::new(far));
        observer.on_fault(|fault| panic!("{fault}"));
        let newer = Newer::default();
        owner.export(&newer).unwrap();
        newer.emit().paused();
        newer.emit().stopped("done");
        let check = newer.ask(&owner.handle()).check();
        spawn_local(owner.run());
        let stops = observer.mirror::<FibonacciMirror>().await.unwrap().stopped().record();
        spawn_local(observer.run());
        assert_eq!(check.await.unwrap(), [false; 0]);
        assert_eq!(stops.take(), ["done"]);
    });
}

#[test]
fn a_less_visible_signal_is_not_offered() {
    #[signals(remote, r#type(), pub(self) secret(u8))]
    #[derive(Default)]
    pub struct Partial {}

    run(async {
        let partial = Partial::default();
        let peer = exporting(&partial, Limits::default());
        partial.emit().secret(1);
        drop(partial);
        let init = r#"{"signal":"siginit","args":["type"],"bridgeVersion":1,"shapes":["()"]}"#;
        assert_eq!(peer.wire.rest().await, [init]);
    });
}

#[test]
fn what_a_peer_sends_in_the_handshake_is_bounded() {
    let early = "{\"signal\":\"stepped\",\"args\":[1]}\n".repeat(100);
    let error = failure::<FibonacciMirror>(&early, limits(|limits| limits.max_queued_bytes = 1000));
    assert!(error.contains("`max_queued_bytes`) outgrew the limit of 1000"), "{error}");

    run(async {
        let fibonacci = Fibonacci::default();
        let limits = limits(|limits| (limits.max_names, limits.max_name_bytes) = (2, 7));
        let mut peer = exporting(&fibonacci, limits);
        peer.wire.send(r#"{"signal":"siginit","args":["a","b","c"]}"#).await;
        assert!(peer.faults.next().await.contains("more names than `max_names`, which is 2"));
        peer.wire.send(r#"{"signal":"siginit","args":["abcdefgh"]}"#).await;
        assert!(peer.faults.next().await.contains("longer than `max_name_bytes`, which is 7"));
    });
}

#[test]
fn a_name_is_exported_or_mirrored_once() {
    run(async {
        let (port, mut wire) = wire();
        wire.send(PLAIN_INIT).await;
        let mut link = Link::new(port);
        let fibonacci = Fibonacci::default();
        link.export(&fibonacci).unwrap();
        assert!(matches!(link.export(&fibonacci), Err(Error::Usage(_))));
        link.mirror::<FibonacciMirror>().await.unwrap();
        assert!(matches!(link.mirror::<FibonacciMirror>().await, Err(Error::Usage(_))));
    });
}

const NOTHING_TO_MIRROR: &str =
    "the handshake failed: the peer exports nothing, so there is nothing to mirror";

#[test]
fn two_sides_that_only_mirror_both_fail_with_the_cause() {
    let (near, far) = pair();
    let (mut left, mut right) = (Link::new(near), Link::new(far));
    let (left, right) =
        run(async { tokio::join!(left.mirror::<PlayerMirror>(), right.mirror::<PlayerMirror>()) });
    assert_eq!([left, right].map(|end| end.unwrap_err().to_string()), [NOTHING_TO_MIRROR; 2]);
}

#[test]
fn an_owner_cannot_mirror_a_peer_that_only_watches_and_serves_it_on() {
    run(async {
        let (near, far) = pair();
        let (mut server, mut client) = (Link::new(near), Link::new(far));
        let fibonacci = Fibonacci::default();
        server.export(&fibonacci).unwrap();
        let client = spawn_local(async move {
            let steps = client.mirror::<FibonacciMirror>().await.unwrap().stepped().record();
            client.run().await.map(|()| steps.take())
        });
        let error = server.mirror::<PlayerMirror>().await.unwrap_err();
        assert_eq!(error.to_string(), NOTHING_TO_MIRROR);
        fibonacci.emit().stepped(1);
        drop(fibonacci);
        server.run().await.unwrap();
        assert_eq!(client.await.unwrap().unwrap(), [1]);
    });
}

#[test]
fn a_peer_may_export_after_it_has_its_mirror() {
    run(async {
        let (near, far) = pair();
        let (mut server, mut client) = (Link::new(near), Link::new(far));
        let (ours, theirs) = (Fibonacci::default(), Fibonacci::default());
        server.export(&ours).unwrap();
        spawn_local(async move {
            client.mirror::<FibonacciMirror>().await.unwrap();
            client.export(&theirs).unwrap();
            theirs.emit().stepped(1);
            client.run().await
        });
        let step = server.mirror::<FibonacciMirror>().await.unwrap().stepped().next();
        spawn_local(server.run());
        assert_eq!(step.await, Some(1));
    });
}

#[test]
fn two_greetings_that_outgrow_the_transport_do_not_wait_for_each_other() {
    #[signals_runtime::signals(remote)]
    struct Page {
        #[signals(state)]
        text: signals_runtime::State<String>,
    }

    async fn length_of_far_page(port: tokio::io::DuplexStream) -> usize {
        let page = Page { text: "x".repeat(100_000).into() };
        let mut link = Link::new(signals_bridge::port::StreamPort::new(port));
        link.export(&page).unwrap();
        let mirror: PageMirror = link.mirror().await.unwrap();
        tokio::task::spawn_local(link.run());
        mirror.text().with(String::len)
    }

    run(async {
        let (near, far) = tokio::io::duplex(1024);
        let lengths = tokio::join!(length_of_far_page(near), length_of_far_page(far));
        assert_eq!(lengths, (100_000, 100_000));
    });
}
