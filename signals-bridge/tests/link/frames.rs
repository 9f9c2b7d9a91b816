//! The frames of docs/wire.md, to the byte. A change here needs a new protocol version.

use signals_bridge::{Limits, Link};

use crate::{
    FULL_INIT, Fibonacci, FibonacciMirror, Form, FormMirror, MIRROR_INIT, PLAIN_INIT, Player,
    Running, exporting, mirroring,
    support::{run, wire},
};

#[test]
fn a_plain_observer_gets_only_the_two_plain_frames() {
    run(async {
        let fibonacci = Fibonacci::default();
        let peer = exporting(&fibonacci, Limits::default());
        fibonacci.emit().stepped(5);
        fibonacci.emit().stopped("a\nb".into());
        drop(fibonacci);
        assert_eq!(
            peer.wire.rest().await,
            [
                FULL_INIT,
                r#"{"signal":"stepped","args":[5]}"#,
                r#"{"signal":"stopped","args":["a\nb"]}"#
            ]
        );
        peer.task.await.unwrap().unwrap();
    });
}

#[test]
fn a_plain_owner_gets_only_a_handshake() {
    run(async {
        let (_mirror, peer) = mirroring::<FibonacciMirror>(PLAIN_INIT, Limits::default()).await;
        peer.link.close();
        assert_eq!(peer.wire.rest().await, [MIRROR_INIT]);
    });
}

#[test]
fn a_full_peer_gets_states_pongs_and_goodbyes() {
    const INIT: &str = r#"{"signal":"siginit","args":["ended","volume","stepped","stopped"],"bridgeVersion":1,"shapes":["()","state f64","(u64)","(string)"]}"#;
    run(async {
        let (port, wire) = wire();
        let (player, fibonacci) = (Player::default(), Fibonacci::default());
        let mut link = Link::new(port);
        link.export(&player).unwrap();
        link.export(&fibonacci).unwrap();
        let mut wire = Running::start(link, wire).wire;
        assert_eq!(wire.next().await, INIT);
        assert_eq!(wire.next().await, r#"{"signal":"volume","args":[0.0],"current":true}"#);
        player.volume.set(0.5);
        assert_eq!(wire.next().await, r#"{"signal":"volume","args":[0.5]}"#);

        wire.send(MIRROR_INIT).await;
        assert_eq!(wire.next().await, INIT);
        assert_eq!(wire.next().await, r#"{"signal":"volume","args":[0.5],"current":true}"#);
        assert_eq!(wire.next().await, r#"{"link":"pong"}"#);
        wire.send(r#"{"link":"ping"}"#).await;
        assert_eq!(wire.next().await, r#"{"link":"pong"}"#);

        drop(player);
        assert_eq!(wire.next().await, r#"{"link":"gone","args":["ended","volume"]}"#);
        drop(fibonacci);
        assert_eq!(wire.rest().await, [r#"{"link":"bye"}"#]);
    });
}

const FORM_INIT: &str = r#"{"signal":"siginit","args":["validate","key"],"bridgeVersion":1,"shapes":["(string) -> bool","(char) -> break u8"]}"#;

#[test]
fn a_request_has_an_id() {
    run(async {
        let form = Form::default();
        let mut peer = exporting(&form, Limits::default());
        let reply = form.ask(&peer.link).validate("a");
        assert_eq!(peer.wire.next().await, FORM_INIT);
        assert_eq!(peer.wire.next().await, r#"{"signal":"validate","args":["a"],"request":1}"#);
        peer.wire.send(r#"{"link":"reply","request":1,"args":[true,false]}"#).await;
        assert_eq!(reply.await.unwrap(), [true, false]);
    });
}

#[test]
fn a_reply_has_the_values_or_a_refusal() {
    run(async {
        let (mirror, mut peer) = mirroring::<FormMirror>(FORM_INIT, Limits::default()).await;
        mirror.validate().connect(|_| true);
        mirror.key().connect(|_| std::ops::ControlFlow::Break(9));
        assert_eq!(
            [peer.wire.next().await, peer.wire.next().await],
            [MIRROR_INIT, r#"{"link":"pong"}"#]
        );
        for (request, reply) in [
            (
                r#"{"signal":"validate","args":["a"],"request":7}"#,
                r#"{"link":"reply","request":7,"args":[true]}"#,
            ),
            (
                r#"{"signal":"key","args":["a"],"request":8}"#,
                r#"{"link":"reply","request":8,"args":[9]}"#,
            ),
            (
                r#"{"signal":"key","args":[],"request":9}"#,
                r#"{"link":"reply","request":9,"refusal":"skipped `key`: argument 1: it is missing"}"#,
            ),
        ] {
            peer.wire.send(request).await;
            assert_eq!(peer.wire.next().await, reply);
        }
    });
}
