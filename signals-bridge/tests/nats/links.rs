//! One owner and its mirrors, while nothing fails.

use std::{
    pin::pin,
    sync::Arc,
    task::{Context, Poll, Wake, Waker},
    thread::{self, Thread},
};

use signals_bridge::{Channel, Error, Limits, Link, port::NatsPort};
use signals_runtime::signals;
use tokio::task::{spawn_blocking, spawn_local};

use crate::{
    harness::*,
    support::{SHORT, limits, run},
};

#[test]
fn three_mirror_processes_get_100_000_emits_in_order() {
    const EMITS: u64 = 100_000;
    run(async {
        if let Some(client) = child_client().await {
            let watcher = Watcher::join(&client).await;
            say("joined");
            watcher.link.closed().await.unwrap();
            let ticks = watcher.ticks.take();
            let in_order = ticks.iter().zip(0..).take_while(|(tick, number)| *tick == number);
            let (in_order, faults) = (in_order.count(), watcher.faults.take());
            return say(format!("{in_order} of {} in order, faults {faults:?}", ticks.len()));
        }
        let server = Server::start();
        let owner = Owner::start(&server.client().await, "").await;
        let name = "links::three_mirror_processes_get_100_000_emits_in_order";
        let mut mirrors = [(); 3].map(|()| Process::fork(name, &server));
        for mirror in &mut mirrors {
            assert_eq!(mirror.line().await, "joined");
        }

        owner.tick(0..EMITS).await;
        assert_eq!(owner.faults.take(), [""; 0]);
        owner.close().await;
        for mut mirror in mirrors {
            assert_eq!(mirror.line().await, "100000 of 100000 in order, faults []");
            mirror.finish().await;
        }
    });
}

#[test]
fn a_late_joiner_gets_the_current_state_and_all_that_follows() {
    run(async {
        let server = Server::start();
        let owner = Owner::start(&server.client().await, "first").await;
        let early = Watcher::join(&server.client().await).await;
        let labels = early.mirror.label().record();
        owner.tick(0..5).await;
        owner.meter.label.set("second".into());
        early.sees_label("second").await;

        let late = Watcher::join(&server.client().await).await;
        assert_eq!(late.mirror.label().get(), "second");
        owner.tick(5..10).await;
        owner.close().await;

        for (watcher, first) in [(early, 0), (late, 5)] {
            watcher.link.closed().await.unwrap();
            assert_eq!(watcher.ticks.take(), Vec::from_iter(first..10));
            assert_eq!(watcher.faults.take(), [""; 0]);
        }
        assert_eq!(labels.take(), ["second"], "another's handshake is no change");
    });
}

#[test]
fn a_mirror_that_starts_first_waits_for_the_owner_and_ends_with_it() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut asks = Tap::new(&client, "signals.link.meter.mirror").await;
        let mirror_client = server.client().await;
        let joining = spawn_local(async move { Watcher::join(&mirror_client).await });
        asks.next().await;

        let Owner { meter, task, .. } = Owner::start(&client, "ready").await;
        meter.emit().ticked(1);
        let watcher = joining.await.unwrap();
        let ended = watcher.mirror.noted().next();
        drop(meter);

        task.await.unwrap().unwrap();
        watcher.link.closed().await.unwrap();
        assert_eq!(ended.await, None);
        assert_eq!((watcher.mirror.label().get(), watcher.ticks.take()), ("ready".into(), vec![1]));
    });
}

#[test]
fn a_mirror_leaves_unnoticed_and_all_may_share_one_client() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let owner = Owner::start(&client, "").await;
        let (leaving, staying) = (Watcher::join(&client).await, Watcher::join(&client).await);
        leaving.link.close();
        leaving.link.closed().await.unwrap();

        owner.tick(0..3).await;
        staying.sees_tick(2).await;
        assert_eq!(staying.ticks.take(), [0, 1, 2]);
        assert_eq!([owner.faults.take(), staying.faults.take()].concat(), [""; 0]);
    });
}

#[test]
fn a_mirror_with_no_owner_times_out() {
    run(async {
        let server = Server::start();
        let port = NatsPort::mirror(&server.client().await, "meter").await.unwrap();
        let mut link = Link::with_limits(port, limits(|limits| limits.handshake_timeout = SHORT));
        let error = link.mirror::<MeterMirror>().await.unwrap_err();
        assert!(matches!(error, Error::Timeout { after: SHORT, .. }), "{error}");
    });
}

#[signals(remote, ticked(String))]
#[allow(dead_code, reason = "only its mirror is used")]
struct Impostor {}

#[test]
fn a_mirror_that_does_not_match_fails_alone() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let owner = Owner::start(&client, "").await;
        let watcher = Watcher::join(&client).await;

        let mut link = Link::new(NatsPort::mirror(&client, "meter").await.unwrap());
        let error = link.mirror::<ImpostorMirror>().await.unwrap_err();
        assert!(matches!(&error, Error::Handshake(why) if why.contains("`ticked`")), "{error}");

        for frame in [
            r#"{"signal":"siginit","args":["mine"],"bridgeVersion":1}"#,
            r#"{"link":"bye"}"#,
            r#"{"signal":"siginit","args":[],"bridgeVersion":99,"ask":true}"#,
        ] {
            publish(&client, "signals.link.meter.mirror", "", frame).await;
        }
        let fault = owner.faults.next().await;
        assert!(fault.contains("99"), "{fault}");
        owner.tick(0..1).await;
        watcher.sees_tick(0).await;
    });
}

#[test]
fn a_port_of_the_wrong_kind_says_which_to_take() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let port = NatsPort::channel(&client, "meter").await.unwrap();
        let error = Owner::on(port, "", Limits::default()).task.await.unwrap().unwrap_err();
        assert_eq!(error.to_string(), "a link needs `NatsPort::owner` or `NatsPort::mirror`");

        let channel = Channel::new();
        channel.on_fault(|_| {});
        let port = channel.add_port(NatsPort::mirror(&client, "meter").await.unwrap());
        spawn_local(channel.run());
        let error = port.closed().await.unwrap_err();
        assert_eq!(error.to_string(), "a channel needs `NatsPort::channel`");
    });
}

#[test]
fn closing_the_client_ends_the_link() {
    run(async {
        let server = Server::start();
        let _owner = Owner::start(&server.client().await, "").await;
        let client = server.client().await;
        let watcher = Watcher::join(&client).await;
        client.drain().await.unwrap();
        let error = watcher.link.closed().await.unwrap_err();
        assert!(error.to_string().contains("the NATS client was closed"), "{error}");
    });
}

#[test]
fn an_owner_whose_client_has_no_echo_closes_cleanly() {
    run(async {
        let server = Server::start();
        let client = options().no_echo().connect(server.url()).await.unwrap();
        let owner = Owner::start(&client, "").await;
        let watcher = Watcher::join(&server.client().await).await;
        owner.tick(0..2).await;
        owner.close().await;
        watcher.link.closed().await.unwrap();
        assert_eq!(watcher.ticks.take(), [0, 1]);
    });
}

#[test]
fn an_owner_with_no_echo_closes_cleanly_while_a_wildcard_listens() {
    run(async {
        let server = Server::start();
        for (wildcard, shares_client) in [("signals.>", false), (">", false), ("signals.>", true)] {
            let client = options().no_echo().connect(server.url()).await.unwrap();
            let listener = if shares_client { client.clone() } else { server.client().await };
            let _subscription = listener.subscribe(wildcard).await.unwrap();
            if !shares_client {
                settle(&listener).await;
            }
            let owner = Owner::start(&client, "").await;
            let faults = owner.faults.clone();
            owner.close().await;
            assert_eq!(faults.take(), [""; 0], "with {wildcard}");
        }
    });
}

#[test]
fn the_server_can_keep_mirrors_from_posing_as_the_owner() {
    run(async {
        let server = Server::with_config(
            r#"authorization { timeout: 60, users: [
                { user: owner, password: one }
                { user: mirror, password: two, permissions: { publish: "signals.link.meter.mirror" } }
            ] }"#,
        );
        let log_in = |user: &str, password: &str| {
            options().user_and_password(user.into(), password.into()).connect(server.url())
        };
        let owner = Owner::start(&log_in("owner", "one").await.unwrap(), "").await;
        let client = log_in("mirror", "two").await.unwrap();
        let watcher = Watcher::join(&client).await;
        watcher.mirror.polled().connect(|_| 7);

        publish(&client, "signals.link.meter.owner", "", r#"{"signal":"ticked","args":[9]}"#).await;
        assert_eq!(owner.meter.ask(&owner.link).polled(String::new()).await.unwrap(), [7]);
        owner.tick(0..1).await;
        owner.close().await;
        watcher.link.closed().await.unwrap();
        assert_eq!(watcher.ticks.take(), [0]);
    });
}

#[test]
fn a_port_is_made_in_tokio_and_runs_on_any_executor() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let owner = Owner::start(&client, "far").await;
        let port = NatsPort::mirror(&client, "meter").await.unwrap();

        let outside_tokio = thread::spawn(move || {
            let refusal = block_on(NatsPort::mirror(&client, "meter")).unwrap_err();
            let mirror: MeterMirror = block_on(Link::new(port).mirror()).unwrap();
            (refusal.to_string(), mirror.label().get())
        });
        let (refusal, label) = spawn_blocking(|| outside_tokio.join().unwrap()).await.unwrap();
        assert_eq!(refusal, "a NATS port must be made inside a tokio runtime");
        assert_eq!(label, "far");
        owner.close().await;
    });
}

#[signals(sync, remote, rang(u8))]
struct Bell {}

#[test]
fn a_sync_link_can_be_spawned_on_any_thread() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let bell = Bell { signals: Default::default() };
        let mut link =
            signals_bridge::sync::Link::new(NatsPort::owner(&client, "b").await.unwrap());
        link.export(&bell).unwrap();
        tokio::spawn(link.run());

        let joining = tokio::spawn(async move {
            let mut link = signals_bridge::sync::Link::new(NatsPort::mirror(&client, "b").await?);
            let rang = link.mirror::<BellMirror>().await?.rang().next();
            tokio::spawn(link.run());
            Ok::<_, Error>(rang)
        });
        let rang = joining.await.unwrap().unwrap();
        bell.emit().rang(3);
        assert_eq!(rang.await, Some(3));
    });
}

fn block_on<T>(future: impl Future<Output = T>) -> T {
    struct Unpark(Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }
    let (waker, mut future) = (Waker::from(Arc::new(Unpark(thread::current()))), pin!(future));
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(output) => return output,
            Poll::Pending => thread::park(),
        }
    }
}
