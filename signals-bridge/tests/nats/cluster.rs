//! Peers on different servers, which may start before the servers have met.

use std::time::Duration;

use async_nats::ConnectOptions;
use signals_bridge::port::NatsPort;

use crate::{
    harness::*,
    support::{limits, run},
};

const PATIENCE: Duration = Duration::from_secs(100);

#[test]
fn a_mirror_follows_an_owner_on_another_server() {
    run(async {
        let [east, west] = Server::cluster().await;
        let port = NatsPort::mirror(&west.client().await, "meter").await.unwrap();
        let owner = Owner::start(&east.client().await, "east").await;
        let watcher = Watcher::on(port, limits(|limits| limits.handshake_timeout = PATIENCE)).await;
        owner.tick(0..1000).await;
        owner.close().await;

        watcher.link.closed().await.unwrap();
        assert_eq!(watcher.mirror.label().get(), "east");
        assert_eq!(watcher.ticks.take(), Vec::from_iter(0..1000));
    });
}

#[test]
fn buses_on_two_servers_form_one_channel() {
    run(async {
        let [east, west] = Server::cluster().await;
        let patient = limits(|limits| limits.buffer_timeout = PATIENCE);
        let sender = Member::with_limits(&east.client().await, "east", patient).await;
        let receiver = Member::join(&west.client().await, "west").await;
        receiver.hear_pings();
        (0..1000).for_each(|number| sender.bus.emit(Ping(number)));

        receiver.hears(999).await;
        assert_eq!(receiver.heard.take(), Vec::from_iter(0..1000));
    });
}

/// The manual's settings and the default timeouts, all five times shorter.
#[test]
fn a_mirror_outlives_a_silent_server_if_its_client_pings_as_the_manual_says() {
    const SETTING: &str = ".ping_interval(Duration::from_secs(4))";
    assert!(include_str!("../../../docs/nats.md").contains(SETTING));
    assert!(include_str!("../../examples/nats.rs").contains(SETTING));
    run(async {
        let [east, west] = Server::cluster().await;
        let owner = Owner::start(&west.client().await, "before").await;
        let door = east.new_door();
        // In this order the client tries the silent server again first, which is the worst case.
        let options = ConnectOptions::new()
            .ping_interval(Duration::from_secs(4) / 5)
            .connection_timeout(Duration::from_secs(5) / 5)
            .retain_servers_order();
        let client = options.connect([door.url(), west.url()].as_slice()).await.unwrap();
        let shorter = limits(|limits| {
            limits.stall_timeout /= 5;
            limits.handshake_timeout = PATIENCE;
        });
        let watcher = Watcher::with_limits(&client, shorter).await;

        door.jam();
        owner.meter.label.set("after".into());
        watcher.sees_label("after").await;
        assert_eq!(watcher.faults.next().await, OUTAGE);
        owner.close().await;
        watcher.link.closed().await.unwrap();
    });
}
