//! Peers on different servers, which may start before the servers have met.

use std::time::Duration;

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
