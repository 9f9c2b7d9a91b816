//! The subjects and the header, which other programs and other versions rely on.

use std::time::{SystemTime, UNIX_EPOCH};

use async_nats::Message;
use signals_bridge::{Link, port::NatsPort};
use signals_runtime::signals;
use tokio::task::spawn_local;

use crate::{
    harness::*,
    support::{limits, run},
};

/// A message's sender, and the rest as `SUBJECT SERIAL COUNT PAYLOAD`.
fn read(message: Message) -> (String, String) {
    let headers = message.headers.unwrap();
    assert_eq!((headers.len(), message.reply), (1, None));
    let (id, numbers) = headers.get("Signals-Stamp").unwrap().as_str().split_once(' ').unwrap();
    let payload = str::from_utf8(&message.payload).unwrap();
    (id.into(), format!("{} {numbers} {payload}", message.subject))
}

/// The next messages, up to an echo, all from one sender. Those of plain clients are left out.
async fn transcript(tap: &mut Tap) -> (String, Vec<String>) {
    let (mut sender, mut lines) = (None, Vec::new());
    loop {
        let message = tap.next().await;
        // A check of a subject, which a slow run has time for, has a number after the id.
        if message.subject.contains(".echo.") && !message.subject.contains('-') {
            assert_eq!((&message.headers, &*message.payload), (&None, &[][..]));
            let sender: String = sender.unwrap();
            lines.push(message.subject.replace(&sender, "ID"));
            return (sender, lines);
        }
        if message.headers.is_some() {
            let (id, line) = read(message);
            assert_eq!(*sender.get_or_insert(id.clone()), id);
            lines.push(line);
        }
    }
}

#[signals(remote, rang(u8))]
struct Bell {}

#[test]
fn an_owner_publishes_these_messages() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut tap = Tap::new(&client, "signals.>").await;
        let nanoseconds = || SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_nanos();
        let before = nanoseconds();
        let port = NatsPort::owner(&client, "eu.*").await.unwrap();
        let after = nanoseconds();
        let (claimant, claim) = read(tap.next().await);
        assert_eq!(claim, "signals.link.eu%2E%2A.claim 0 0 ");

        let bell = Bell { signals: Default::default() };
        let mut link = Link::new(port);
        link.export(&bell).unwrap();
        bell.emit().rang(7);
        link.handle().close();
        link.run().await.unwrap();

        let (id, lines) = transcript(&mut tap).await;
        assert_eq!(
            lines,
            [
                r#"signals.link.eu%2E%2A.owner 1 1 {"signal":"siginit","args":["rang"],"bridgeVersion":1,"shapes":["(u8)"]}"#,
                r#"signals.link.eu%2E%2A.owner 2 2 {"signal":"rang","args":[7]}"#,
                r#"signals.link.eu%2E%2A.owner 3 3 {"link":"bye"}"#,
                "signals.link.eu%2E%2A.echo.ID",
            ]
        );
        assert_eq!(id, claimant);
        assert!(id.len() == 32 && id.bytes().all(|digit| b"0123456789abcdef".contains(&digit)));
        assert!((before..=after).contains(&u128::from_str_radix(&id[..16], 16).unwrap()));
    });
}

#[test]
fn a_mirror_asks_until_it_is_answered_and_a_plain_client_can_be_its_owner() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut tap = Tap::new(&client, "signals.>").await;
        let mut link = Link::new(NatsPort::mirror(&client, "").await.unwrap());
        let rung = spawn_local(async move {
            let rang = link.mirror::<BellMirror>().await.unwrap().rang().next();
            spawn_local(link.run());
            rang.await
        });

        let ask = r#"{"signal":"siginit","args":[],"bridgeVersion":1,"shapes":[],"ask":true}"#;
        assert_eq!(read(tap.next().await).1, format!("signals.link.%.mirror 1 1 {ask}"));
        assert_eq!(read(tap.next().await).1, format!("signals.link.%.mirror 2 2 {ask}"));
        for frame in [r#"{"signal":"siginit","args":["rang"]}"#, r#"{"signal":"rang","args":[7]}"#]
        {
            publish(&client, "signals.link.%.owner", "", frame).await;
        }
        assert_eq!(rung.await.unwrap(), Some(7));
    });
}

#[test]
fn an_owner_answers_a_lesser_claim_and_yields_to_a_greater() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let subject = "signals.link.meter.claim";
        let mut claims = Tap::new(&client, subject).await;
        let owner = Owner::start(&client, "").await;
        let first = read(claims.next().await);

        publish(&client, subject, &format!("{} 0 0", "0".repeat(32)), "").await;
        claims.next().await;
        assert_eq!(read(claims.next().await), first);
        publish(&client, subject, &format!("{} 0 0", "f".repeat(32)), "").await;
        assert!(owner.task.await.unwrap().is_err());
    });
}

#[test]
fn a_channel_publishes_these_messages() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut tap = Tap::new(&client, "signals.>").await;
        let member = Member::join(&client, "me").await;
        let subscribe = r#"{"type":"subscribeEvent","name":"né >","source":"plain"}"#;
        publish(&client, "signals.channel.town.presence", "", subscribe).await;
        member.channel.subscribed("né >").await.unwrap();
        member.channel.emit_by_name("né >", &1).unwrap();
        member.channel.emit_by_name("né >", &2).unwrap();
        member.close().await;

        assert_eq!(
            transcript(&mut tap).await.1,
            [
                r#"signals.channel.town.presence 1 1 {"type":"startEvent","bridgeVersion":1,"source":"me"}"#,
                r#"signals.channel.town.presence 2 2 {"type":"subscribeEvent","name":[],"source":"me"}"#,
                r#"signals.channel.town.event.n%C3%A9%20%3E 3 1 {"type":"dataEvent","name":"né >","data":1,"source":"me"}"#,
                r#"signals.channel.town.event.n%C3%A9%20%3E 4 2 {"type":"dataEvent","name":"né >","data":2,"source":"me"}"#,
                "signals.channel.town.event.n%C3%A9%20%3E 5 2 ",
                "signals.channel.town.presence 6 2 ",
                r#"signals.channel.town.presence 7 3 {"type":"closeEvent","source":"me"}"#,
                "signals.channel.town.echo.ID",
            ]
        );
    });
}

#[test]
fn an_idle_channel_marks_its_presence() {
    run(async {
        let server = Server::start();
        let client = server.client().await;
        let mut tap = Tap::new(&client, "signals.>").await;
        let brisk = limits(|limits| limits.stall_timeout /= 30);
        let _member = Member::with_limits(&client, "me", brisk).await;
        tap.find("subscribeEvent").await;
        for serial in 3..6 {
            assert_eq!(
                read(tap.next().await).1,
                format!("signals.channel.town.presence {serial} 2 ")
            );
        }
    });
}
