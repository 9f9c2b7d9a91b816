//! States on a link.

use signals_bridge::{Error, Limits, Link, port::pair};

use crate::{
    Player, PlayerMirror, joined, mirroring,
    support::{run, wire},
};

const INIT: &str = r#"{"signal":"siginit","args":["ended","volume"]}"#;

#[test]
fn a_mirror_starts_at_the_current_value_and_keeps_the_last() {
    run(async {
        let player = Player::default();
        player.volume.set(0.25);
        let (mirror, link) = joined::<PlayerMirror>(&player).await.unwrap();
        assert_eq!(mirror.volume().get(), 0.25);
        let changes = (**mirror.volume()).record();
        let never = mirror.volume().wait_for(|volume| *volume > 1.0);
        for volume in [0.5, 0.5, 1.0] {
            player.volume.set(volume);
        }
        drop(player);
        link.closed().await.unwrap();
        assert_eq!(never.await, None);
        assert_eq!(changes.take(), [(0.5, 0.25), (0.5, 0.5), (1.0, 0.5)]);
        assert_eq!(mirror.volume().get(), 1.0);
    });
}

#[test]
fn a_repeated_value_notifies_only_a_mirror_that_fell_behind() {
    run(async {
        let init = format!("{INIT}\n{}", r#"{"signal":"volume","args":[1]}"#);
        let (mirror, mut peer) = mirroring::<PlayerMirror>(&init, Limits::default()).await;
        let volumes = mirror.volume().record();
        peer.wire.send(r#"{"signal":"volume","args":[1],"current":true}"#).await;
        peer.wire.send(r#"{"signal":"volume","args":[2]}"#).await;
        peer.wire.send(r#"{"signal":"volume","args":[2],"current":true}"#).await;
        peer.wire.send(r#"{"signal":"volume","args":[3],"current":true}"#).await;
        peer.finish().await.0.unwrap();
        assert_eq!(volumes.take(), [2.0, 3.0]);
    });
}

#[test]
fn a_wrong_first_value_fails_the_handshake() {
    run(async {
        let (port, mut wire) = wire();
        wire.send(INIT).await;
        wire.send(r#"{"signal":"volume","args":["loud"]}"#).await;
        let error = Link::new(port).mirror::<PlayerMirror>().await.unwrap_err().to_string();
        assert!(error.contains("the state `volume` has no first value") && error.contains("loud"));
    });
}

#[test]
fn a_value_that_cannot_travel_fails_the_export_and_leaves_no_listener() {
    let player = Player::default();
    player.volume.set(f64::NAN);
    let mut link = Link::new(pair().0);
    assert!(matches!(link.export(&player), Err(Error::Value(_))));
    assert_eq!(player.ended().listener_count(), 0);
    player.volume.set(1.0);
    link.export(&player).unwrap();
}

#[test]
fn a_first_value_that_just_fits_a_frame_arrives() {
    #[signals_runtime::signals(remote)]
    struct Page {
        #[signals(state)]
        text: signals_runtime::State<String>,
    }
    run(async {
        let text = "x".repeat(200 - r#"{"signal":"text","args":[""]}"#.len());
        let page = Page { text: signals_runtime::State::new(text.clone()) };
        let mut peer =
            crate::exporting(&page, crate::support::limits(|limits| limits.max_frame_bytes = 200));
        peer.wire.next().await;
        assert_eq!(peer.wire.next().await, format!(r#"{{"signal":"text","args":["{text}"]}}"#));
    });
}
