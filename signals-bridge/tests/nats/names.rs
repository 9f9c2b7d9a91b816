//! No name acts as a wildcard, as another name, or as a command to the server.

use std::{collections::BTreeSet, sync::atomic::Ordering};

use proptest::{
    collection::btree_set,
    prelude::*,
    test_runner::{Config, RngAlgorithm, TestRng, TestRunner},
};
use signals_bridge::{Channel, port::NatsPort};
use signals_runtime::Bus;
use tokio::{sync::mpsc::unbounded_channel, task::spawn_local};

use crate::{
    harness::*,
    support::{Faults, limits, run},
};

const AWKWARD: [&str; 14] = [
    "",
    "%",
    "%25",
    "*",
    "%2A",
    ">",
    "a",
    "A",
    "a.*",
    "a.owner",
    "a.event.a",
    "a b",
    "a 0\r\nPUB b 0\r\n",
    "\0",
];

fn check_sets_of_names(check: impl Fn(&Server, Vec<String>)) {
    let server = Server::start();
    let longest = ["*".repeat(512), "*".repeat(511)];
    check(&server, AWKWARD.map(String::from).into_iter().chain(longest).collect());

    let name = prop_oneof!["[a.*> %2AE\r\n\t]{0,4}", "(?s).{0,12}"];
    let config = Config { cases: 32, failure_persistence: None, ..Config::default() };
    let seeded = TestRng::from_seed(RngAlgorithm::ChaCha, &[5; 32]);
    let outcome = TestRunner::new_with_rng(config, seeded).run(&btree_set(name, 2..8), |names| {
        check(&server, names.into_iter().collect());
        Ok(())
    });
    outcome.unwrap();
}

/// Reads a token as the manual says that it is written.
fn unescape(token: &str) -> String {
    let mut parts = token.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts.filter(|_| token != "%") {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(&part.as_bytes()[2..]);
    }
    assert!(token.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"%_-".contains(&byte)));
    String::from_utf8(bytes).unwrap()
}

#[test]
fn links_of_any_names_keep_apart() {
    check_sets_of_names(|server, names| {
        run(async {
            let client = server.client().await;
            let mut claims = Tap::new(&client, "signals.link.*.claim").await;
            let mut owners = Vec::new();
            for name in &names {
                let port = NatsPort::owner(&client, name).await.unwrap();
                owners.push(Owner::on(port, name, Default::default()));
                assert_eq!(unescape(claims.next().await.subject.split('.').nth(2).unwrap()), *name);
            }
            let mut watchers = Vec::new();
            for name in &names {
                let port = NatsPort::mirror(&client, name).await.unwrap();
                watchers.push(Watcher::on(port, Default::default()).await);
            }
            for (owner, number) in owners.into_iter().zip(0..) {
                owner.tick(number..number + 1).await;
                owner.close().await;
            }
            for ((watcher, name), number) in watchers.iter().zip(&names).zip(0..) {
                watcher.link.closed().await.unwrap();
                assert_eq!(watcher.mirror.label().get(), *name);
                assert_eq!((watcher.ticks.take(), watcher.faults.take()), (vec![number], vec![]));
            }
            assert_eq!(client.statistics().connects.load(Ordering::Relaxed), 1);
        });
    });
}

#[test]
fn events_of_any_names_keep_apart() {
    check_sets_of_names(|server, names| {
        run(async {
            let client = server.client().await;
            let mut events = Tap::new(&client, "signals.channel.*.event.*").await;
            let (faults, roomy) = (Faults::default(), limits(|limits| limits.max_name_bytes = 512));
            let channel_name = names.last().unwrap();
            let [sender, receiver] = [(); 2].map(|()| Channel::with_limits(roomy));
            let (heard, mut hearings) = unbounded_channel();
            for name in &names {
                let (bus, heard, own_name) = (Bus::new(), heard.clone(), name.clone());
                bus.on::<String>(move |data, _| {
                    heard.send((own_name.clone(), data.clone())).unwrap()
                });
                receiver.share_as::<String>(&bus, name).unwrap();
            }
            for channel in [&sender, &receiver] {
                channel.on_fault(faults.handler());
                channel.add_port(NatsPort::channel(&client, channel_name).await.unwrap());
                spawn_local(channel.run());
            }

            let mut subjects = BTreeSet::new();
            for name in &names {
                sender.subscribed(name).await.unwrap();
                sender.emit_by_name(name, name).unwrap();
                assert_eq!(hearings.recv().await.unwrap(), (name.clone(), name.clone()));
                let subject = events.find("dataEvent").await.subject;
                assert_eq!(unescape(subject.rsplit('.').next().unwrap()), *name);
                assert!(subjects.insert(subject));
            }
            assert_eq!(faults.take(), [""; 0]);
        });
    });
}
