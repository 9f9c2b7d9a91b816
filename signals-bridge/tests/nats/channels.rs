//! Many buses as one channel.

use std::{sync::atomic::Ordering, time::Duration};

use signals_bridge::Limits;
use tokio::time::sleep;

use crate::{
    harness::*,
    support::{is_pending, limits, run, until},
};

/// A timeout that a live peer must not reach, even on a loaded machine.
const STALL: Duration = Duration::from_secs(3);

fn watchful() -> Limits {
    limits(|limits| limits.stall_timeout = STALL)
}

/// Such a client fills its subscriptions' queues while the port is reading them.
async fn connect_on_another_thread(url: String) -> async_nats::Client {
    let (connected, client) = tokio::sync::oneshot::channel();
    std::thread::spawn(|| {
        run(async {
            connected.send(options().connect(url).await.unwrap()).unwrap();
            std::future::pending::<()>().await;
        });
    });
    client.await.unwrap()
}

#[test]
fn buses_in_three_processes_get_all_events_in_order_across_types() {
    const EVENTS: u64 = 20_000;
    run(async {
        if let Some(url) = parent_url() {
            let client = connect_on_another_thread(url).await;
            let member = Member::join(&client, &std::process::id().to_string()).await;
            member.hear_pings();
            member.hear_openings();
            // Its events follow its subscriptions.
            member.channel.emit_by_name("Ready", &()).unwrap();
            until(|| member.heard.borrow().len() as u64 >= EVENTS).await;
            let is_in_order = member.heard.take().into_iter().eq(0..EVENTS);
            say(format!("in order: {is_in_order}, faults {:?}", member.faults.take()));
            return member.close().await;
        }
        let server = Server::start();
        let sender = Member::join(&server.client().await, "sender").await;
        let (ready, mut readies) = tokio::sync::mpsc::unbounded_channel();
        sender.channel.share_as::<()>(&sender.bus, "Ready").unwrap();
        sender.bus.on::<()>(move |(), _| ready.send(()).unwrap());
        let name = "channels::buses_in_three_processes_get_all_events_in_order_across_types";
        let receivers = [(); 2].map(|()| Process::fork(name, &server));
        for _ in &receivers {
            readies.recv().await;
        }

        for number in 0..EVENTS {
            match number % 3 {
                0 => sender.bus.emit(Opened(number)),
                _ => sender.bus.emit(Ping(number)),
            }
            sender.channel.room().await.unwrap();
        }
        for mut receiver in receivers {
            assert_eq!(receiver.line().await, "in order: true, faults []");
            receiver.finish().await;
        }
        assert_eq!(sender.faults.take(), [""; 0]);
    });
}

#[test]
fn an_event_is_published_once_and_reaches_only_the_clients_that_listen() {
    run(async {
        let server = Server::start();
        let clients = [server.client().await, server.client().await, server.client().await];
        let mut presence = Tap::new(&clients[1], "signals.channel.town.presence").await;
        let sender = Member::join(&clients[0], "sender").await;
        let listeners =
            [Member::join(&clients[1], "a").await, Member::join(&clients[1], "b").await];
        let bystander = Member::join(&clients[2], "bystander").await;
        bystander.hear_openings();
        sender.hear_pings();
        for listener in &listeners {
            listener.hear_pings();
        }
        // The second listener's subscription is in place once it has named it.
        presence.find(r#""Ping"],"source":"b""#).await;
        settle(&clients[1]).await;
        sender.channel.subscribed("Ping").await.unwrap();
        sender.channel.subscribed("Opened").await.unwrap();

        (0..1000).for_each(|number| sender.bus.emit(Ping(number)));
        sender.bus.emit(Opened(1000));
        bystander.hears(1000).await;
        for member in listeners.iter().chain([&sender]) {
            member.hears(999).await;
            assert_eq!(member.heard.take(), Vec::from_iter(0..1000));
        }
        let published = clients[0].statistics().out_messages.load(Ordering::Relaxed);
        assert!((1001..1100).contains(&published), "{published}");
        let overheard = clients[2].statistics().in_messages.load(Ordering::Relaxed);
        assert!(overheard < 100, "{overheard}");
    });
}

#[test]
fn events_wait_for_the_first_listener() {
    run(async {
        let server = Server::start();
        let patient = limits(|limits| limits.buffer_timeout = Duration::from_secs(100));
        let sender = Member::with_limits(&server.client().await, "a", patient).await;
        (0..3).for_each(|number| sender.bus.emit(Ping(number)));
        let receiver = Member::join(&server.client().await, "b").await;
        receiver.hear_pings();
        sender.close().await;
        receiver.hears(2).await;
        assert_eq!(receiver.heard.take(), [0, 1, 2]);
    });
}

#[test]
fn what_passes_while_a_bus_does_not_listen_is_no_gap() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut presence = Tap::new(&client, "signals.channel.town.presence").await;
        let sender = Member::join(&client, "sender").await;
        let (steady, fickle) = (Member::join(&client, "a").await, Member::join(&client, "b").await);
        steady.hear_pings();
        let listener = fickle.hear_pings();
        presence.find(r#""Ping"],"source":"b""#).await;
        sender.bus.emit(Ping(1));
        fickle.hears(1).await;

        listener.disconnect();
        presence.find("unsubscribeEvent").await;
        sender.bus.emit(Ping(2));
        steady.hears(2).await;
        fickle.hear_pings();
        presence.find(r#""name":"Ping","source":"b""#).await;
        sender.bus.emit(Ping(3));
        fickle.hears(3).await;
        assert_eq!((fickle.heard.take(), fickle.faults.take()), (vec![1, 3], vec![]));
    });
}

#[test]
fn subscriptions_come_back_after_a_server_restart() {
    run(async {
        let mut server = Server::start();
        let patient = limits(|limits| limits.buffer_timeout = Duration::from_secs(100));
        let sender = Member::with_limits(&server.client().await, "a", patient).await;
        let receiver = Member::join(&server.client().await, "b").await;
        receiver.hear_pings();
        sender.bus.emit(Ping(1));
        receiver.hears(1).await;

        server.kill();
        receiver.hear_openings();
        server.revive();
        for member in [&sender, &receiver] {
            assert_eq!(member.faults.next().await, OUTAGE);
            assert_eq!(member.faults.next().await, UNCOUNTED_GAP);
        }
        sender.channel.subscribed("Opened").await.unwrap();
        sender.bus.emit(Opened(2));
        sender.bus.emit(Ping(3));
        receiver.hears(3).await;
        assert_eq!(receiver.heard.take(), [1, 2, 3]);
    });
}

#[test]
fn the_loss_of_a_senders_last_events_is_reported() {
    run(async {
        let server = Server::start();
        let door = server.new_door();
        let client = door.client().await;
        let sender = Member::join(&client, "a").await;
        let receiver = Member::join(&server.client().await, "b").await;
        receiver.hear_pings();
        sender.bus.emit(Ping(1));
        receiver.hears(1).await;

        door.jam();
        let written = || client.statistics().out_bytes.load(Ordering::Relaxed);
        let before = written();
        sender.channel.emit_to("b", "Ping", &"x".repeat(10_000)).unwrap();
        until(|| written() > before + 10_000).await;
        door.cut();
        assert_eq!(sender.faults.next().await, OUTAGE);
        door.mend();
        assert_eq!(missed(&receiver.faults.next().await), Some(1));
    });
}

#[test]
fn a_dead_peer_is_forgotten_but_not_a_quiet_one_or_one_that_closed() {
    run(async {
        let server = Server::start();
        let (client, door) = (server.client().await, server.new_door());
        let member = Member::with_limits(&client, "member", watchful()).await;
        let quiet = Member::with_limits(&client, "quiet", watchful()).await;
        let dying = Member::with_limits(&door.client().await, "dying", watchful()).await;
        Member::with_limits(&client, "closing", watchful()).await.close().await;
        quiet.hear_openings();
        dying.hear_pings();
        member.channel.subscribed("Ping").await.unwrap();

        door.cut();
        assert_eq!(
            member.faults.next().await,
            "timed out after 3s waiting for a sign of life from the channel `dying`"
        );
        sleep(STALL / 2).await;
        assert!(is_pending(member.channel.subscribed("Ping")).await);
        assert!(!is_pending(member.channel.subscribed("Opened")).await);
        assert_eq!(member.faults.take(), [""; 0]);

        door.mend();
        member.channel.subscribed("Ping").await.unwrap();
        member.bus.emit(Ping(1));
        dying.hears(1).await;
    });
}

#[test]
fn a_peer_that_restarts_under_its_id_keeps_its_subscriptions() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let member = Member::with_limits(&client, "member", watchful()).await;
        let first = Member::with_limits(&client, "phoenix", watchful()).await;
        first.hear_openings();
        member.channel.subscribed("Opened").await.unwrap();
        first.task.abort();

        let second = Member::with_limits(&client, "phoenix", watchful()).await;
        second.hear_pings();
        sleep(STALL * 2).await;
        assert_eq!(member.faults.take(), [""; 0]);
        member.bus.emit(Ping(1));
        second.hears(1).await;
    });
}

#[test]
fn a_peer_that_was_only_stuck_is_met_again() {
    run(async {
        let server = Server::start();
        let door = server.new_door();
        let member = Member::with_limits(&server.client().await, "member", watchful()).await;
        let stuck = Member::join(&door.client().await, "stuck").await;
        stuck.hear_pings();
        member.channel.subscribed("Ping").await.unwrap();

        door.jam();
        assert!(member.faults.next().await.contains("`stuck`"));
        door.mend();
        member.channel.subscribed("Ping").await.unwrap();
        member.bus.emit(Ping(1));
        stuck.hears(1).await;
    });
}
