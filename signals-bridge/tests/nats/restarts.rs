//! Servers and owners that go, and may come back.

use std::{rc::Rc, time::Duration};

use signals_bridge::{Error, Limits, Link, port::NatsPort};
use signals_runtime::signals;
use tokio::{task::spawn_local, time::sleep};

use crate::{
    harness::*,
    support::{SHORT, limits, run, until},
};

/// A timeout that a live peer must not reach, even on a loaded machine.
const STALL: Duration = Duration::from_secs(3);

fn watchful() -> Limits {
    limits(|limits| limits.stall_timeout = STALL)
}

#[test]
fn after_a_server_restart_mid_stream_every_loss_is_reported_and_states_catch_up() {
    run(async {
        let mut server = Server::start();
        let owner = Rc::new(Owner::start(&server.client().await, "before").await);
        let door = server.new_door();
        let watchers = [
            Watcher::join(&server.client().await).await,
            Watcher::join(&door.client().await).await,
        ];
        let producer = Rc::clone(&owner);
        let stream = spawn_local(async move {
            for hundred in 0.. {
                producer.tick(hundred * 100..(hundred + 1) * 100).await;
                sleep(Duration::from_millis(10)).await;
            }
        });
        watchers[1].sees_tick(1000).await;

        // The second mirror comes back last, and so is sure to miss the new label.
        server.kill();
        door.cut();
        owner.meter.label.set("during".into());
        assert_eq!(owner.faults.next().await, OUTAGE);
        server.revive();
        watchers[0].sees_label("during").await;
        door.mend();
        watchers[1].sees_label("during").await;
        let resumed_at = *watchers[0].ticks.borrow().last().unwrap();
        watchers[1].sees_tick(resumed_at + 1000).await;
        stream.abort();
        owner.link.close();

        let mut lost = 0;
        for watcher in watchers {
            watcher.link.closed().await.unwrap();
            let (ticks, faults) = (watcher.ticks.take(), watcher.faults.take());
            assert!(ticks.is_sorted_by(|earlier, later| earlier < later));
            assert_eq!(faults[0], OUTAGE);
            lost = ticks.last().unwrap() + 1 - ticks.len() as u64;
            let reported: u64 = faults[1..].iter().map(|fault| missed(fault).unwrap()).sum();
            // The rest are the label and the frames of a few handshakes.
            assert!((lost..lost + 100).contains(&reported), "{lost} lost, but {faults:?}");
        }
        assert!(lost > 0);
    });
}

#[test]
fn mirrors_follow_an_owner_that_is_killed_and_restarted() {
    run(async {
        if let Some(client) = child_client().await {
            let label = std::process::id().to_string();
            let owner = Owner::start(&client, &label).await;
            say(label);
            for number in 0.. {
                owner.tick(number..number + 1).await;
                sleep(Duration::from_millis(5)).await;
            }
        }
        let server = Server::start();
        let name = "restarts::mirrors_follow_an_owner_that_is_killed_and_restarted";
        let mut first = Process::fork(name, &server);
        let label = first.line().await;
        let client = server.client().await;
        let watchers = [Watcher::join(&client).await, Watcher::join(&client).await];
        assert_eq!(watchers[0].mirror.label().get(), label);
        first.kill().await;

        let mut second = Process::fork(name, &server);
        let label = second.line().await;
        for watcher in &watchers {
            watcher.sees_label(&label).await;
            assert!(watcher.mirror.ticked().next().await.is_some());
            assert_eq!(watcher.faults.take(), [UNCOUNTED_GAP]);
        }
    });
}

#[signals(remote, ticked(String))]
struct Rewritten {}

#[test]
fn an_owner_that_restarts_with_other_signals_ends_its_mirrors() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let owner = Owner::start(&client, "").await;
        let watcher = Watcher::join(&client).await;
        owner.task.abort();

        let rewritten = Rewritten { signals: Default::default() };
        let mut link = Link::new(NatsPort::owner(&client, "meter").await.unwrap());
        link.export(&rewritten).unwrap();
        spawn_local(link.run());
        let error = watcher.link.closed().await.unwrap_err();
        assert!(matches!(&error, Error::Handshake(why) if why.contains("`ticked`")), "{error}");
    });
}

#[test]
fn a_second_owner_takes_over_and_the_first_ends() {
    run(async {
        let server = Server::start();
        let old = Owner::start(&server.client().await, "old").await;
        let watcher = Watcher::join(&server.client().await).await;
        let new = Owner::start(&server.client().await, "new").await;

        let error = old.task.await.unwrap().unwrap_err();
        assert!(error.to_string().contains("a newer owner has taken over"), "{error}");
        watcher.sees_label("new").await;
        drop(old.meter);
        new.tick(0..2).await;
        watcher.sees_tick(1).await;
        assert_eq!(watcher.faults.take(), [UNCOUNTED_GAP]);
    });
}

#[test]
fn an_owner_that_was_cut_off_yields_to_its_successor_when_it_returns() {
    run(async {
        let server = Server::start();
        let door = server.new_door();
        let old = Owner::start(&door.client().await, "old").await;
        let watcher = Watcher::join(&server.client().await).await;
        door.cut();
        let new = Owner::start(&server.client().await, "new").await;
        watcher.sees_label("new").await;

        let labels = watcher.mirror.label().record();
        old.meter.label.set("stale".into());
        door.mend();
        let error = old.task.await.unwrap().unwrap_err();
        assert!(error.to_string().contains("a newer owner has taken over"), "{error}");
        new.tick(0..1).await;
        watcher.sees_tick(0).await;
        assert_eq!(labels.take(), [""; 0]);
    });
}

#[test]
fn the_late_goodbye_of_an_earlier_owner_ends_no_mirror() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let owner = Owner::start(&client, "").await;
        let watcher = Watcher::join(&client).await;
        publish(&client, "signals.link.meter.owner", "1 9 9", r#"{"link":"bye"}"#).await;
        owner.tick(0..1).await;
        owner.meter.label.set("alive".into());
        watcher.sees_label("alive").await;
        assert_eq!(watcher.faults.take(), [""; 0]);
    });
}

#[test]
fn mirrors_follow_a_restarted_owner_whose_clock_is_behind() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let port = NatsPort::mirror(&client, "meter").await.unwrap();
        let handshake = [
            r#"{"signal":"siginit","args":["ticked","noted","polled","closing","label"]}"#,
            r#"{"signal":"label","args":["ahead"]}"#,
        ];
        for (frame, number) in handshake.into_iter().zip(1..) {
            let stamp = format!("{} {number} {number}", "f".repeat(32));
            publish(&client, "signals.link.meter.owner", &stamp, frame).await;
        }
        let watcher = Watcher::on(port, Limits::default()).await;
        assert_eq!(watcher.mirror.label().get(), "ahead");

        let _owner = Owner::start(&client, "behind").await;
        watcher.sees_label("behind").await;
    });
}

#[test]
fn an_owner_that_vanishes_is_noticed_and_a_quiet_one_is_not_mistaken_for_it() {
    run(async {
        if let Some(client) = child_client().await {
            let owner = Owner::start(&client, "").await;
            say("exported");
            return owner.task.await.unwrap().unwrap();
        }
        let server = Server::start();
        let name =
            "restarts::an_owner_that_vanishes_is_noticed_and_a_quiet_one_is_not_mistaken_for_it";
        let mut owner = Process::fork(name, &server);
        owner.line().await;
        let client = server.client().await;
        // Two, so that neither may take the other's pings for the owner.
        let watchers = [
            Watcher::with_limits(&client, watchful()).await,
            Watcher::with_limits(&client, watchful()).await,
        ];
        sleep(STALL * 2).await;
        for watcher in &watchers {
            watcher.link.room().await.unwrap();
        }

        let ended = watchers[0].mirror.ticked().next();
        owner.kill().await;
        for watcher in &watchers {
            let error = watcher.link.closed().await.unwrap_err();
            assert!(matches!(error, Error::Timeout { after: STALL, .. }), "{error}");
        }
        assert_eq!(ended.await, None);
    });
}

#[test]
fn a_long_outage_ends_mirrors_and_an_owner_that_cannot_queue_more() {
    run(async {
        let mut server = Server::start();
        let client = server.client().await;
        let owner = Owner::on(NatsPort::owner(&client, "meter").await.unwrap(), "", watchful());
        let watcher = Watcher::with_limits(&client, watchful()).await;
        server.kill();

        let mut queued = 0;
        while owner.link.room().await.is_ok() {
            owner.meter.emit().noted("x".repeat(100_000));
            queued += 100_000;
        }
        assert!(queued < 4_000_000, "the producer was not held back: {queued} bytes");
        for outcome in [owner.link.closed().await, watcher.link.closed().await] {
            assert!(matches!(outcome, Err(Error::Timeout { after: STALL, .. })), "{outcome:?}");
        }
    });
}

#[test]
fn closing_fails_if_the_server_has_not_confirmed_the_last_emits() {
    run(async {
        let server = Server::start();
        let door = server.new_door();
        let port = NatsPort::owner(&door.client().await, "meter").await.unwrap();
        let owner = Owner::on(port, "", limits(|limits| limits.close_timeout = SHORT));
        door.jam();
        owner.tick(0..1).await;
        owner.link.close();
        let error = owner.task.await.unwrap().unwrap_err();
        assert!(
            error.to_string().ends_with("the NATS server to confirm the last frames"),
            "{error}"
        );
    });
}

#[test]
fn a_client_that_has_yet_to_connect_is_no_outage() {
    run(async {
        let server = Server::start();
        let door = server.new_door();
        door.cut();
        let client = options().retry_on_initial_connect().connect(door.url()).await.unwrap();
        let owner = Owner::start(&client, "patient").await;
        sleep(SHORT * 3).await;
        door.mend();
        until(|| client.try_server_info().is_some()).await;

        let watcher = Watcher::join(&server.client().await).await;
        assert_eq!(watcher.mirror.label().get(), "patient");
        assert_eq!(owner.faults.take(), [""; 0]);
    });
}
