//! Frames that are lost in each of the places that can lose them.

use signals_bridge::{Limits, port::NatsPort};
use tokio::task::spawn_local;

use crate::{
    harness::*,
    support::{limits, run, until},
};

/// Checks that the gaps account for every tick that is missing, and gives their number.
fn assert_accounted_for(watcher: &Watcher, emits: u64) -> u64 {
    let (ticks, faults) = (watcher.ticks.take(), watcher.faults.take());
    assert!(ticks.is_sorted_by(|earlier, later| earlier < later));
    let lost = emits - ticks.len() as u64;
    let reported: u64 = faults.iter().filter_map(|fault| missed(fault)).sum();
    // The rest are the label and the frames of handshakes.
    assert!((lost..lost + 100).contains(&reported), "{lost} lost, but {faults:?}");
    lost
}

#[test]
fn a_broken_connection_is_counted_exactly() {
    run(async {
        let server = Server::start();
        let (client, door) = (server.client().await, server.new_door());
        let owner = Owner::start(&client, "").await;
        let (watcher, witness) = (
            Watcher::join(&door.client().await).await,
            Tap::new(&client, "signals.link.meter.owner"),
        );
        let mut witness = witness.await;
        owner.tick(0..3).await;
        watcher.sees_tick(2).await;

        door.cut();
        owner.tick(3..10).await;
        owner.meter.label.set("missed".into());
        witness.find("missed").await;
        door.mend();
        watcher.sees_label("missed").await;
        owner.tick(10..11).await;
        watcher.sees_tick(10).await;

        assert_eq!(watcher.ticks.take(), [0, 1, 2, 10]);
        assert_eq!(watcher.faults.take(), [OUTAGE, "lost 8 frames on the way"]);
    });
}

#[test]
fn a_mirror_that_does_not_read_holds_a_bounded_amount_and_holds_nobody_up() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let owner = Owner::start(&client, "").await;
        let quick = Watcher::join(&client).await;
        let port = NatsPort::mirror(&client, "meter").await.unwrap();
        let small = limits(|limits| limits.max_queued_bytes = 50_000);
        let (slow, link) = Watcher::paused(port, small).await;

        owner.tick(0..5000).await;
        owner.meter.label.set("last".into());
        quick.sees_label("last").await;
        assert_eq!(assert_accounted_for(&quick, 5000), 0);

        spawn_local(link.run());
        slow.sees_label("last").await;
        assert!(assert_accounted_for(&slow, 5000) > 0);
    });
}

#[test]
fn what_the_client_drops_is_reported() {
    run(async {
        let server = Server::start();
        let (client, door) = (server.client().await, server.new_door());
        let port = NatsPort::owner(&client, "meter").await.unwrap();
        // The last frames are the ones lost, and only a mark can tell of those.
        let marks_soon = limits(|limits| limits.stall_timeout /= 10);
        let owner = Owner::on(port, "", marks_soon);
        let cramped = options().subscription_capacity(8).connect(door.url()).await.unwrap();
        let watcher = Watcher::join(&cramped).await;
        let mut witness = Tap::new(&client, "signals.link.meter.owner").await;

        door.jam();
        owner.tick(0..500).await;
        owner.meter.label.set("last".into());
        witness.find("last").await;
        door.mend();
        watcher.sees_label("last").await;
        assert!(assert_accounted_for(&watcher, 500) > 0);
    });
}

#[test]
fn a_mirror_that_the_server_drops_as_too_slow_recovers() {
    run(async {
        let server = Server::with_config("max_pending: 2MB, write_deadline: \"1s\"");
        let door = server.new_door();
        let owner = Owner::start(&server.client().await, "").await;
        let port = NatsPort::mirror(&door.client().await, "meter").await.unwrap();
        let watcher = Watcher::on(port, Limits::default()).await;

        door.jam();
        while !server.has_logged("Slow Consumer") {
            owner.meter.emit().noted("x".repeat(200_000));
            owner.link.room().await.unwrap();
        }
        owner.meter.label.set("last".into());
        door.mend();
        watcher.sees_label("last").await;

        let mut faults = Vec::new();
        until(|| {
            faults.extend(watcher.faults.take());
            faults.len() >= 2
        })
        .await;
        assert_eq!(faults[0], OUTAGE);
        assert!(missed(&faults[1]) > Some(0), "{faults:?}");
    });
}

#[test]
fn numbers_are_kept_for_each_sender_and_subject() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut presence = Tap::new(&client, "signals.channel.town.presence").await;
        let member = Member::join(&client, "member").await;
        member.hear_pings();
        presence.find("Ping").await;

        let script = [
            ("a 10 5", Some(1), None),
            ("b 1 1", Some(2), None),
            ("a 14 6", Some(3), None),
            ("a 20 9", Some(4), Some(2)),
            // Overtaken, and reported already.
            ("a 18 8", Some(99), None),
            ("a 21 9", None, None),
            ("a 30 12", None, Some(3)),
            // A count that falls is a new start.
            ("a 31 1", Some(5), None),
            ("b 2 2 more fields", Some(6), None),
            ("", Some(7), None),
            ("b 18446744073709551615 18446744073709551615", Some(8), Some(u64::MAX - 3)),
        ];
        for (stamp, number, gap) in script {
            let frame =
                number.map(|n| format!(r#"{{"type":"dataEvent","name":"Ping","data":{n}}}"#));
            publish(&client, "signals.channel.town.event.Ping", stamp, frame.unwrap_or_default())
                .await;
            if let Some(number) = number.filter(|number| *number != 99) {
                member.hears(number).await;
            }
            if gap.is_some() {
                assert_eq!(missed(&member.faults.next().await), gap, "at {stamp}");
            }
        }
        assert_eq!(member.heard.take(), [1, 2, 3, 4, 5, 6, 7, 8]);
        assert_eq!(member.faults.take(), [""; 0]);
    });
}
